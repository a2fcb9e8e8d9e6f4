# TS 24.481 7.2.12.1: who reads which part of a group. user owns it, and other-user is the member, or the former member.
format: 1
sequences:
  # Stores the group with a word in its name and another in the owner's entry, by which a leak shows anywhere in a body.
  store-marked-group:
    parameters: [says]
    optional: {remove: ~, append: ~, shows: {"count(//d:entry)": 2}}
    steps:
      - user: put
        says: $says
        set:
          display-name: setting-$unique
          list/entry[1]/display-name: member-$unique
        remove: $remove
        append: $append
        ignorable: true
        control: {status: 2xx, read-back: {document: own, xpath: $shows, body: {contains: member-$unique}}}

  # Asks under both names of the group. An error may echo the URI, so only a 2xx is searched for what the URI can hold.
  read-in-vain:
    parameters: [actor, requirement, secret, also]
    optional: {node: ~}
    steps:
      - $actor: get
        for-each: [{at: $group.alias}, {at: $group.path}]
        path: $at
        node: $node
        expect:
          requirement: $requirement
          status: 4xx
          body: &no-secret {not: {contains: $secret}}
          or:
            - {status: 2xx, body: {not: {matches: '\Q${secret}\E|\Q${also}\E', means: holding the withheld content}}}
            - {status: not 2xx, body: *no-secret, verdict: warn, because: "nothing was shown, but a 4xx is due"}
---
format: 1
id: gms/policy/read/member/$name
title: A member without the right to the member list reads $what
labels: [gms, authorization]
cases:
  - {name: display-name, what: the group's name, node: display-name, query: ~, shows: setting-$unique, rule: member-reads-settings}
  - {name: group-id, what: the group ID, node: "@uri", query: ~, shows: $group.id, rule: member-reads-settings}
  - {name: rules, what: the rules, node: "cp:ruleset", query: "xmlns(cp=urn:ietf:params:xml:ns:common-policy)", shows: join-handling, rule: member-reads-settings}
  - {name: own-entry, what: its own entry, node: 'list/entry[@uri="$other-user.id"]', query: ~, shows: $other-user.id, rule: own-entry}
  - {name: inside-own-entry, what: a part of its own entry, node: 'list/entry[@uri="$other-user.id"]/@uri', query: ~, shows: $other-user.id, rule: own-entry}
documents: {group: {usage: mcptt-group}}
steps:
  - use: store-marked-group
    with: {says: a group that allows nobody the member list, remove: //on-network-allow-getting-member-list}
  # The owner's GET shows that the server takes this selector, so a refusal can only be about rights.
  - {user: get, path: $group.alias, node: group/list-service/$node, query: $query, control: {status: 200, body: {contains: $shows}}}
  - other-user: get
    path: $group.alias
    node: group/list-service/$node
    query: $query
    expect: {requirement: 24.481/7.2.12.1/$rule, status: 200, body: {contains: $shows}}
---
format: 1
id: gms/policy/read/member-list/$name
title: A member reads the member list under a rule $what
labels: [gms, authorization]
cases:
  - {name: for-members, what: for all members, remove: ~, append: ~}
  - {name: no-conditions, what: without conditions, remove: //conditions, append: ~}
  - name: by-identity
    what: that names it
    remove: //is-list-member
    append: {//conditions: '<cp:identity><cp:one id="$other-user.id"/></cp:identity>'}
documents: {group: {usage: mcptt-group}}
steps:
  - use: store-marked-group
    with: {says: a group with a rule $what, remove: $remove, append: $append}
  - {user: get, path: $group.alias, node: group/list-service/list, control: {status: 200}}
  - other-user: get
    for-each: [{node: group/list-service/list}, {node: 'group/list-service/list/entry[@uri="$user.id"]'}, {node: ~}]
    path: $group.alias
    node: $node
    expect: {requirement: 24.481/7.2.12.1/member-reads-list, status: 200, body: {contains: member-$unique}}
---
format: 1
id: gms/policy/read/no-rule/$name
title: A member without the right to the member list does not get it through $what
labels: [gms, authorization]
cases:
  - {name: document, what: the whole document, node: ~}
  - {name: group, what: <group>, node: group}
  - {name: list-service, what: <list-service>, node: group/list-service}
  - {name: list, what: <list>, node: group/list-service/list}
  - {name: other-entry, what: another's entry, node: 'group/list-service/list/entry[@uri="$user.id"]'}
needs: [http-authorization, other-user may not read group]
documents: {group: {usage: mcptt-group}}
steps:
  - {use: store-marked-group, with: {says: a group that allows its members the member list}}
  - {other-user: get, path: $group.alias, node: $node, control: {status: 200, body: {contains: member-$unique}}}
  - use: store-marked-group
    with:
      says: the same without that right
      remove: //on-network-allow-getting-member-list
      shows: {"count(//*[local-name()='on-network-allow-getting-member-list'])": 0}
  - use: read-in-vain
    with: {actor: other-user, requirement: 24.481/7.2.12.1/list-needs-rule, node: $node, secret: member-$unique, also: $user.id}
---
format: 1
id: gms/policy/read/rule-for-another
title: A rule that names another member does not open the member list
labels: [gms, authorization]
needs: [http-authorization, other-user may not read group]
documents: {group: {usage: mcptt-group}}
steps:
  - {use: store-marked-group, with: {says: a group that allows its members the member list}}
  - {other-user: get, path: $group.alias, node: group/list-service/list, control: {status: 200, body: {contains: member-$unique}}}
  - use: store-marked-group
    with:
      says: that right for the owner alone, and a rule without it for all members
      remove: //is-list-member
      append:
        //conditions: <cp:identity><cp:one id="$user.id"/></cp:identity>
        //ruleset: >-
          <cp:rule xmlns="$group.namespace" id="all"><cp:conditions><is-list-member/></cp:conditions>
          <cp:actions><join-handling>true</join-handling></cp:actions></cp:rule>
      shows: {"count(//*[local-name()='one'])": 1}
  - use: read-in-vain
    with: {actor: other-user, requirement: 24.481/7.2.12.1/list-needs-rule, node: group/list-service/list, secret: member-$unique, also: $user.id}
---
format: 1
id: gms/policy/read/non-member/$name
title: A user who is no member does not get $what
labels: [gms, authorization]
cases:
  - {name: list, what: the member list, node: group/list-service/list, secret: member, also: $user.id, rule: list-for-members}
  - {name: entry, what: a member's entry, node: 'group/list-service/list/entry[@uri="$user.id"]', secret: member, also: $user.id, rule: list-for-members}
  - {name: list-in-document, what: the member list in the whole document, node: ~, secret: member, also: $user.id, rule: list-for-members}
  - {name: list-in-group, what: the member list in <group>, node: group, secret: member, also: $user.id, rule: list-for-members}
  - {name: display-name, what: the group's name, node: group/list-service/display-name, secret: setting, also: ruleset, rule: settings-for-members}
  - {name: list-service, what: the settings in <list-service>, node: group/list-service, secret: setting, also: ruleset, rule: settings-for-members}
  - {name: settings-in-document, what: the settings in the whole document, node: ~, secret: setting, also: ruleset, rule: settings-for-members}
needs: [http-authorization, other-user may not read group]
documents: {group: {usage: mcptt-group}}
steps:
  # A rule without conditions applies to everyone, so only membership stands in the way.
  - {use: store-marked-group, with: {says: a group whose rule has no conditions, remove: //conditions}}
  - {other-user: get, path: $group.alias, node: $node, control: {status: 200, body: {contains: "${secret}-$unique"}}}
  - use: store-marked-group
    with: {says: the same without the other user, remove: [//conditions, "list/entry[2]"], shows: {"count(//d:entry)": 1}}
  - use: read-in-vain
    with: {actor: other-user, requirement: 24.481/7.2.12.1/$rule, node: $node, secret: "${secret}-$unique", also: $also}
---
format: 1
id: gms/policy/read/listed-server
title: A listed MCPTT server reads a whole group, whatever its rules
labels: [gms, authorization]
documents: {group: {usage: mcptt-group}}
steps:
  - use: store-marked-group
    with: {says: a group that allows nobody the member list, remove: //on-network-allow-getting-member-list}
  - {user: get, path: $group.alias, control: accepted}
  - server: get
    path: $group.alias
    expect: {requirement: 24.481/7.2.12.1/server-reads, outcome: accepted, body: {contains: member-$unique}}
---
format: 1
id: gms/policy/read/$name
title: $who does not get the member list
labels: [gms, authorization]
cases:
  - {name: unlisted-server, who: A server that is on no list, actor: unlisted-server, rule: 6.2.5.1/server-list}
  - {name: listed-gms, who: A listed GMS, actor: partner, rule: 7.2.12.1/list-for-members}
needs: [http-authorization, unlisted-server may not read group]
documents: {group: {usage: mcptt-group}}
steps:
  - {use: store-marked-group, with: {says: a group whose rule has no conditions, remove: //conditions}}
  - {server: get, path: $group.alias, control: {status: 200, body: {contains: member-$unique}}}
  - use: read-in-vain
    with: {actor: $actor, requirement: 24.481/$rule, node: ~, secret: member-$unique, also: $user.id}
---
format: 1
id: gms/policy/identity/$name
title: A GET $what is refused
labels: [gms, authorization]
cases:
  - {name: none, what: with no identity, token: none, rule: 24.481/6.2.5.1/http-server}
  - {name: forged-token, what: with a forged token, token: forged, rule: 24.481/6.2.5.x/authenticated-identity}
  - {name: unsigned-token, what: with an unsigned token, token: unsigned, rule: 24.481/6.2.5.x/authenticated-identity}
  - {name: expired-token, what: with an expired token, token: expired, rule: 24.481/6.2.5.x/authenticated-identity}
  - {name: wrong-scope, what: with a token for another scope, token: wrong-scope, rule: 33.180/B.10/http-scope}
needs: [http-authorization, anonymous may not read document]
document: mcptt-group
steps:
  - {user: get, control: {status: 2xx}}
  - user: get
    token: $token
    path: $document.alias
    expect: {requirement: $rule, when: {status: 2xx}, status: [401, 403]}
  - use: read-without-identity
    with: {actor: user, token: $token, requirement: $rule}
