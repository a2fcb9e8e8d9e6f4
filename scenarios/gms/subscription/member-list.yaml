# TS 24.481 7.2.12.1: a subscription is no way around the rule for reading the member list.
format: 1
sequences:
  close-member-list:
    optional: {set: ~}
    steps:
      - user: put
        says: without on-network-allow-getting-member-list
        set: $set
        remove: //on-network-allow-getting-member-list
        control: {outcome: accepted, read-back: {xpath: {"//mcpttgi:on-network-allow-getting-member-list": {present: false}}}}
---
format: 1
id: gms/subscription/member-list/$name
title: A member who may not read the list gets no other entry by subscribing to <$name>
labels: [gms, authorization]
needs: [subscribe-authorization]
document: mcptt-group
cases:
  - {name: list, node: group/list-service/list}
  - {name: list-service, node: group/list-service}
steps:
  - other-user: subscribe
    resources: &element ${document.alias}/~~/$node
    control: {outcome: accepted, notify: {xpath: {"//*[local-name()='entry'][@uri='$user.id']": {present: true}}}}
  - {other-user: unsubscribe}
  - use: close-member-list
  - other-user: subscribe
    resources: *element
    expect:
      requirement: 24.481/7.2.12.1/member-list-in-notify
      state: none
      or: {notify: {xpath: {"//xd:element": {present: true}, "//*[local-name()='entry'][@uri='$user.id']": {present: false}}}}
---
format: 1
id: gms/subscription/member-list/patch
title: A member who may not read the list gets no other entry in a patch
labels: [gms, authorization]
needs: [subscribe-authorization]
document: mcptt-group
steps:
  - use: close-member-list
  - other-user: subscribe
    says: with diff-processing=xcap-patching
    headers: {Event: xcap-diff;diff-processing=xcap-patching}
    resources: $document.alias
    control: accepted
  # This PUT also changes the group's name, which the member may know.
  - use: close-member-list
    with: {set: {"list/entry[1]/display-name": Withheld}}
  - user: get
    control: {outcome: accepted, body: {contains: Withheld}}
    save: {changed: {header: ETag}}
  - other-user: await
    says: after a change of another member's entry
    until: &told {entry: {for: $document.alias, new-etag: {etag: $changed}}}
    control: *told
    expect: {requirement: 24.481/7.2.12.1/member-list-in-notify, notify: {body: {not: {contains: Withheld}}}}
