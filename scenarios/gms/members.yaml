# The generic scenarios on lists number their items. A member's key is an MCPTT ID, which a server may look up.
format: 1
id: gms/xcap/member-selectors
title: A selector finds a member by its ID, and a prefixed element by the query's binding
labels: [gms]
document: mcptt-group
steps:
  - {user: get, control: accepted, save: {whole: {body: true}}}
  - user: get
    node: group/list-service/list/entry[@uri="$other-user.id"]
    expect: {requirement: rfc4825/6.3/predicates, part: {of: $whole, element: '//d:entry[@uri="$other-user.id"]'}}
  - {use: no-match, with: {node: group/list-service/list/entry}}
  - {use: no-match, with: {node: 'group/list-service/list/entry[@uri="sip:nobody-$unique@$domain"]'}}
  - user: get
    node: group/list-service/x:on-network-invite-members
    query: xmlns(x=urn:3gpp:ns:mcpttGroupInfo:1.0)
    says: with another prefix than the document's
    expect: {requirement: rfc4825/6.4/prefixes, part: {of: $whole, element: "//mcpttgi:on-network-invite-members"}}
---
format: 1
id: gms/xcap/member-write
title: A member is added and removed as an element, under the document's ETag
labels: [gms]
document: mcptt-group
steps:
  - &alone {user: put, remove: "list/entry[2]", control: accepted}
  - user: put
    node: &member group/list-service/list/entry[@uri="$other-user.id"]
    body: &entry <entry uri="$other-user.id"/>
    control: {status: 2xx, read-back: {xpath: {"count(//d:entry)": 2}}}
    expect:
      - {requirement: rfc4825/8.2.7/node-status, status: 201}
      - {requirement: rfc4825/8.2.3/insert-after-namesakes, read-back: {xpath: {"//d:entry[2]/@uri": $other-user.id}}}
  - user: delete
    node: *member
    control: {status: 2xx, read-back: {xpath: {"count(//d:entry)": 1, "//d:entry/@uri": $user.id}}}
    expect: {requirement: rfc4825/8.4/delete-etag, header: {ETag: {present: true}}}
  - user: put
    node: *member
    body: *entry
    says: with a stale If-Match
    headers: {If-Match: '"stale-$unique"'}
    expect: {requirement: rfc7232/3.1/no-match, status: 412}
  - *alone
  - use: node-conflict
    with:
      requirement: rfc4825/8.2.3/cannot-insert
      node: group/list-service/list/entry[@uri="sip:nobody-$unique@$domain"]
      says: with another ID than the selector's
      body: *entry
      error: cannot-insert
      regardless: true
  - use: store-sample
  - use: node-conflict
    with: {requirement: rfc4825/8.4/cannot-delete, action: delete, node: "group/list-service/list/entry[1]", says: the first of two, error: cannot-delete}
