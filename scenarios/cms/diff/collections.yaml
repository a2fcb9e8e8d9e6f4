format: 1
id: cms/diff/collection
title: A collection reports its documents once, and new ones too
labels: [cms]
document: any
steps:
  - use: diff-subscribed
  - reader: subscribe
    resources: [$document.folder]
    expect:
      requirement: rfc5875/4.1/collection
      status: 2xx
      reports: [document]
      or: {status: 403, verdict: warn, because: the server does not let a reader of the document subscribe to its folder}
    finish-if: {state: missing}
  - reader: subscribe
    resources: [$document.folder, document]
    control: {status: 2xx, reports: [document]}
    expect: {requirement: rfc5875/4.7/no-overlap, holds: once-each}
  - writer: delete
    control: accepted
  - reader: subscribe
    says: now that the document is gone
    resources: [$document.folder]
    expect: {requirement: rfc5875/4.7/new-in-collection, status: 2xx}
    finish-if: {status: not 2xx}
  - writer: put
    control: accepted
  - reader: await
    says: after the creation
    until: &created {entry: {new-etag: {present: true}}}
    expect:
      - {requirement: rfc5875/4.7/notify-on-change, notified: true}
      - {requirement: rfc5875/4.7/new-in-collection, when: {notified: true}, <<: *created}
---
format: 1
id: cms/diff/subcollections
title: The collection of all users reports a user's own profile, and no other
labels: [cms]
document: mcptt-user-profile
documents: {foreign: {usage: mcptt-user-profile, owner: other-user}}
needs: [subscribe-authorization, user may read document, user may not read foreign]
steps:
  - use: diff-subscribed
  - user: subscribe
    resources: [$document.folder]
    expect:
      requirement: rfc5875/4.1/collection
      status: 2xx
      reports: [document]
      or: {status: 403, verdict: warn, because: the server does not let a reader of the document subscribe to its folder}
    finish-if: {state: missing}
  - user: subscribe
    resources: [$document.auid/users/]
    expect:
      - requirement: rfc5875/4.1/subcollections
        status: 2xx
        reports: [document]
        or: {status: 403, because: the collection also holds what the user may not read}
      - {requirement: rfc5875/4.7/unreadable-left-out, omits: [foreign]}
