# TS 24.481 7.2.12.1: who creates, changes and deletes a group.
format: 1
sequences:
  write-in-vain:
    parameters: [actor, action, requirement]
    optional: {path: ~, node: ~, query: ~, body: ~, append: ~}
    steps:
      - $actor: $action
        path: $path
        node: $node
        query: $query
        body: $body
        append: $append
        expect:
          requirement: $requirement
          status: 4xx
          document: unchanged
          or: {document: unchanged, verdict: warn, because: "nothing changed, but a 4xx is due"}

  # For an element that the write must not touch. A server may store the rest of a whole document.
  write-element-in-vain:
    parameters: [actor, action, requirement, element]
    optional: {path: ~, node: ~, body: ~, append: ~, query: ~, says: ~}
    steps:
      - $actor: $action
        says: $says
        path: $path
        node: $node
        query: $query
        body: $body
        append: $append
        expect:
          requirement: $requirement
          status: 4xx
          document: unchanged
          or:
            status: not 4xx
            kept:
              - count(//*[local-name()='$element'])
              - translate(normalize-space(//*[local-name()='$element']), ' ', '')
            verdict: warn
            because: the element is as it was, but a 4xx is due
---
format: 1
id: gms/policy/write/owner
title: The owner reads, modifies and deletes a group of which it is no member
labels: [gms, authorization]
documents: {group: {usage: mcptt-group}}
steps:
  - user: put
    says: the group without its owner, and without the right to the member list
    remove: ["list/entry[1]", //on-network-allow-getting-member-list]
    ignorable: true
    expect: {requirement: 24.481/7.2.12.1/owner-manages, outcome: accepted}
  - user: get
    expect: {requirement: 24.481/7.2.12.1/owner-manages, outcome: accepted, body: {contains: $other-user.id}}
  - user: put
    node: group/list-service/display-name
    body: <display-name>77</display-name>
    expect: {requirement: 24.481/7.2.12.1/owner-manages, outcome: accepted}
  - user: delete
    expect: {requirement: 24.481/7.2.12.1/owner-manages, outcome: accepted}
---
format: 1
id: gms/policy/write/$name
title: $who does not modify or delete another's group
labels: [gms, authorization]
cases:
  - {name: member, who: A member, actor: other-user, like: other-user}
  - {name: listed-server, who: A listed MCPTT server, actor: server, like: server}
  - {name: listed-gms, who: A listed GMS, actor: partner, like: unlisted-server}
needs: [http-authorization, $like may not write group]
documents: {group: {usage: mcptt-group}, twin: {usage: mcptt-group}}
steps:
  - {user: put, document: twin, control: accepted}
  - {user: put, document: twin, node: group/list-service/display-name, body: <display-name>77</display-name>, control: accepted}
  - {user: delete, document: twin, control: accepted}
  - use: write-in-vain
    for-each:
      - {action: put, at: $group.path, node: ~, body: ~}
      - {action: put, at: $group.alias, node: ~, body: ~}
      - {action: put, at: $group.path, node: group/list-service/display-name, body: <display-name>77</display-name>}
      - {action: delete, at: $group.path, node: 'group/list-service/list/entry[@uri="$other-user.id"]', body: ~}
      - {action: delete, at: $group.alias, node: ~, body: ~}
      - {action: delete, at: $group.path, node: ~, body: ~}
    with: {actor: $actor, action: $action, path: $at, node: $node, body: $body, requirement: 24.481/7.2.12.1/others-by-policy}
---
format: 1
id: gms/policy/write/create-in-other-tree
title: A user does not create a group in another's tree
labels: [gms, authorization]
needs: [http-authorization, other-user may not write group]
documents:
  group: {usage: mcptt-group, absent: true}
  own: {usage: mcptt-group, owner: other-user, absent: true}
steps:
  - {other-user: put, document: own, control: accepted}
  - use: write-in-vain
    with: {actor: other-user, action: put, requirement: 24.481/7.2.12.1/others-by-policy}
---
format: 1
id: gms/policy/temporary/create/$name
title: The owner does not make a group temporary by a PUT of $what
labels: [gms, authorization]
cases:
  - name: element
    what: the element
    node: group/list-service/mcpttgi:on-network-temporary
    query: xmlns(mcpttgi=urn:3gpp:ns:mcpttGroupInfo:1.0)
    body: &temporary >-
      <mcpttgi:on-network-temporary xmlns:mcpttgi="urn:3gpp:ns:mcpttGroupInfo:1.0"><mcpttgi:constituent-MCPTT-group-IDs>
      <mcpttgi:constituent-MCPTT-group-ID>$first.id</mcpttgi:constituent-MCPTT-group-ID>
      <mcpttgi:constituent-MCPTT-group-ID>$second.id</mcpttgi:constituent-MCPTT-group-ID>
      </mcpttgi:constituent-MCPTT-group-IDs></mcpttgi:on-network-temporary>
    append: ~
    plain-node: group/list-service/display-name
    plain-body: <display-name>77</display-name>
  - {name: document, what: the document, node: ~, query: ~, body: ~, append: {/group/list-service: *temporary}, plain-node: ~, plain-body: ~}
documents: {first: {usage: mcptt-group}, second: {usage: mcptt-group}, group: {usage: mcptt-group}}
steps:
  - {user: put, document: group, node: $plain-node, body: $plain-body, control: accepted}
  - use: write-element-in-vain
    with:
      actor: user
      action: put
      says: with <on-network-temporary>
      path: $group.path
      node: $node
      query: $query
      body: $body
      append: $append
      element: on-network-temporary
      requirement: 24.481/7.2.12.1/temporary-is-fixed
---
format: 1
id: gms/policy/temporary/$name
title: The owner of a temporary group does not $what
labels: [gms, authorization]
cases:
  - name: modify/element
    what: replace a constituent by a PUT of that element
    action: put
    node: group/list-service/mcpttgi:on-network-temporary/mcpttgi:constituent-MCPTT-group-IDs/mcpttgi:constituent-MCPTT-group-ID[2]
    query: &prefix xmlns(mcpttgi=urn:3gpp:ns:mcpttGroupInfo:1.0)
    body: <mcpttgi:constituent-MCPTT-group-ID xmlns:mcpttgi="urn:3gpp:ns:mcpttGroupInfo:1.0">$third.id</mcpttgi:constituent-MCPTT-group-ID>
    append: ~
  - name: modify/document
    what: replace a constituent by a PUT of the document
    action: put
    node: ~
    query: ~
    body: ~
    append:
      /group/list-service: >-
        <mcpttgi:on-network-temporary><mcpttgi:constituent-MCPTT-group-IDs>
        <mcpttgi:constituent-MCPTT-group-ID>$first.id</mcpttgi:constituent-MCPTT-group-ID>
        <mcpttgi:constituent-MCPTT-group-ID>$third.id</mcpttgi:constituent-MCPTT-group-ID>
        </mcpttgi:constituent-MCPTT-group-IDs></mcpttgi:on-network-temporary>
  - {name: delete/element, what: delete <on-network-temporary>, action: delete, node: "group/list-service/mcpttgi:on-network-temporary", query: *prefix, body: ~, append: ~}
  - {name: delete/document, what: drop <on-network-temporary> by a PUT of the document, action: put, node: ~, query: ~, body: ~, append: ~}
documents:
  temporary: {usage: mcptt-group, absent: true}
  first: {usage: mcptt-group}
  second: {usage: mcptt-group}
  third: {usage: mcptt-group}
steps:
  - use: have-temporary-group
  - {user: get, control: accepted, save: {whole: {body: true}}}
  - {user: put, says: the document as it is, body: $whole, control: {status: 2xx}}
  - user: put
    node: group/list-service/mcpttgi:on-network-invite-members
    query: *prefix
    body: <mcpttgi:on-network-invite-members xmlns:mcpttgi="urn:3gpp:ns:mcpttGroupInfo:1.0">false</mcpttgi:on-network-invite-members>
    control: accepted
  - use: write-element-in-vain
    with:
      actor: user
      action: $action
      says: to $what
      node: $node
      query: $query
      body: $body
      append: $append
      element: on-network-temporary
      requirement: 24.481/7.2.12.1/temporary-is-fixed
# A server that lets the element go may no longer release the constituents itself.
cleanup:
  - {user: delete}
  - use: remove-regrouped
    for-each: [{at: $first.alias}, {at: $second.alias}]
    with: {at: $at, into: $temporary.id}
---
format: 1
id: gms/policy/regrouped/group-stays
title: The owner does not delete a regrouped group
labels: [gms, authorization]
documents: {group: {usage: mcptt-group}, twin: {usage: mcptt-group}, plain: {usage: mcptt-group}}
steps:
  - {user: delete, document: plain, control: accepted}
  - use: have-regrouped-group
  - use: write-in-vain
    for-each: [{at: $group.path}, {at: $group.alias}]
    with: {actor: user, action: delete, path: $at, requirement: 24.481/7.2.12.1/regrouped-group-stays}
cleanup: {use: remove-regrouped}
---
format: 1
id: gms/policy/regrouped/create/listed-gms
title: A listed GMS creates <on-network-regrouped> by a PUT
labels: [gms, authorization]
documents: {group: {usage: mcptt-group}, twin: {usage: mcptt-group}}
steps:
  - use: put-regrouped
    with:
      expect:
        requirement: 24.481/7.2.12.1/gms-creates-regrouped
        status: 2xx
        read-back: {xpath: {"count(//*[local-name()='on-network-regrouped'])": 1}}
        or: {status: [400, 404, 405, 409, 415], document: unchanged, verdict: warn, because: the server may take the element only in a regroup notification}
cleanup: {use: remove-regrouped}
---
format: 1
id: gms/policy/regrouped/create/$name
title: $who does not create <on-network-regrouped>
labels: [gms, authorization]
cases:
  - {name: unlisted-gms, who: An unlisted GMS, actor: unlisted-server, like: unlisted-server, rule: regrouped-by-gms-only}
  - {name: listed-server, who: A listed MCPTT server, actor: server, like: server, rule: regrouped-by-gms-only}
  - {name: member, who: A member, actor: other-user, like: other-user, rule: regrouped-by-gms-only}
  - {name: owner, who: The owner, actor: user, like: anonymous, rule: regrouped-not-by-owner}
needs: [http-authorization, $like may not write group]
documents: {group: {usage: mcptt-group}, twin: {usage: mcptt-group}}
steps:
  - use: put-regrouped
    with: {at: $twin.alias, control: accepted}
  - use: put-regrouped
    with:
      actor: $actor
      expect:
        requirement: 24.481/7.2.12.1/$rule
        status: 4xx
        document: unchanged
        or: {document: unchanged, verdict: warn, because: "nothing changed, but a 4xx is due"}
cleanup: {use: release-both}
---
format: 1
id: gms/policy/regrouped/dropped-by-owner
title: The owner does not drop <on-network-regrouped> by a PUT of the document
labels: [gms, authorization]
documents: {group: {usage: mcptt-group}, twin: {usage: mcptt-group}}
steps:
  - {user: put, control: accepted}
  - use: have-regrouped-group
  - use: write-element-in-vain
    with: {actor: user, action: put, says: without the element, element: on-network-regrouped, requirement: 24.481/7.2.12.1/regrouped-not-by-owner}
cleanup: {use: remove-regrouped}
---
format: 1
id: gms/policy/identity/write/$name
title: A group is neither changed nor deleted $what
labels: [gms, authorization]
cases:
  - {name: none, what: with no identity, by: user, as: none, clause: 24.481/6.2.5.1/http-server}
  - {name: forged-token, what: with a forged token, by: user, as: forged, clause: 24.481/6.2.5.x/authenticated-identity}
  - {name: unsigned-token, what: with an unsigned token, by: user, as: unsigned, clause: 24.481/6.2.5.x/authenticated-identity}
  - {name: expired-token, what: with an expired token, by: user, as: expired, clause: 24.481/6.2.5.x/authenticated-identity}
  - {name: wrong-scope, what: with a token for another scope, by: user, as: wrong-scope, clause: 33.180/B.10/http-scope}
  - {name: unlisted-server, what: by a server that is on no list, by: unlisted-server, as: valid, clause: 24.481/6.2.5.1/server-list}
needs: [http-authorization, unlisted-server may not write document]
document: mcptt-group
documents: {twin: mcptt-group}
steps:
  - {user: delete, document: twin, control: {status: 2xx}}
  - {use: write-unidentified, with: {actor: $by, token: $as, action: delete, requirement: $clause, finish-if: {status: 2xx}}}
  - use: write-without-identity
    with: {senders: [{actor: $by, token: $as, rule: $clause, value: 71}]}
