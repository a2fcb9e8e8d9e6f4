format: 1
id: gms/documents/create
title: A PUT creates a group document
labels: [gms]
documents: {group: {usage: mcptt-group, absent: true}}
steps:
  - user: put
    says: a valid document, where there is none
    expect:
      - {requirement: 24.481/6.3.2.3/create, outcome: accepted, read-back: {document: own}}
      - {requirement: rfc4825/8.2.7/document-created, when: {outcome: accepted}, status: 201}
---
format: 1
id: gms/documents/by-group-id/$who
title: $name finds each group by its ID, as it stands in the users tree
labels: [gms]
cases: [{who: user, name: Its owner}, {who: server, name: An MCPTT server}]
needs: $who may read group
documents: {group: mcptt-group, second: {usage: mcptt-group, owner: other-user}}
steps:
  - $who: get
    control: accepted
    save: {elements: {xpath: "count(//*)"}, shown: {xpath: "/*/*/d:display-name"}, member: {xpath: "//d:entry[2]/@uri"}}
  - $who: get
    path: $group.alias
    expect:
      requirement: 24.481/A.2.3/by-group-id
      outcome: accepted
      xpath: {"count(//*)": $elements, "/*/*/d:display-name": $shown, "//d:entry[2]/@uri": $member}
    finish-if: {status: not 2xx}
  - $who: get
    path: $second.alias
    says: for another owner's group
    expect: {requirement: 24.481/A.2.3/by-group-id, outcome: accepted}
  - {writer: put, control: accepted}
  - $who: get
    path: $group.alias
    says: after a change in the users tree
    expect: {requirement: 24.481/A.2.3/by-group-id, document: written}
---
format: 1
id: gms/documents/unknown-id
title: No group is served under an ID that nobody has created
labels: [gms]
needs: server may read group
documents: {group: mcptt-group, unknown: {usage: mcptt-group, absent: true}}
steps:
  # Any 2xx will do here: a server that invents its groups must fail below, and not at the control.
  - for-each: [{who: user}, {who: server}]
    $who: get
    path: $group.alias
    control: {status: 2xx}
  - for-each: [{who: user}, {who: server}]
    use: no-such-group
    with: {who: $who, path: $unknown.alias}
sequences:
  no-such-group:
    parameters: [who, path]
    steps:
      - $who: get
        says: for a group that does not exist
        path: $path
        expect:
          requirement: 24.481/A.2.3/no-other-group
          status: [404, 410]
          or: {status: 403, because: the server may hide whether a group exists}
---
format: 1
id: gms/documents/deleted-id
title: A deleted group is no longer served under its ID
labels: [gms]
needs: server may read group
documents: {group: mcptt-group}
steps:
  - {user: get, path: $group.alias, control: accepted}
  - {server: get, path: $group.alias, control: accepted}
  - {user: delete, control: accepted}
  - for-each: [{who: user}, {who: server}]
    use: no-such-group
    with: {who: $who, path: $group.alias}
