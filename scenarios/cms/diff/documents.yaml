format: 1
id: cms/diff/changes
title: Changes are reported without patches, in a chain, and five seconds apart
labels: [cms]
document: any
steps:
  # It goes on without a first state, since a change must be notified all the same.
  - reader: subscribe
    resources: [document]
    control: {status: 2xx}
    expect:
      - {requirement: rfc6665/4.2.1.2/immediate-notify, notified: true}
      - {requirement: rfc5875/4.7/initial-state, when: {notified: true}, entry: {new-etag: {present: true}}}
    save: {first: {reported: new-etag, otherwise: never-reported}}
  - operator: change
    control: accepted
  - reader: await
    says: after the change
    until: &changed {entry: {new-etag: {present: true, not: {etag: $first}}}}
    expect:
      - {requirement: rfc5875/4.7/notify-on-change, <<: *changed}
      - {requirement: rfc5874/3/change-etags, when: *changed, entry: {previous-etag: {present: true}}}
      - {requirement: rfc5875/4.3/default-mode, when: *changed, holds: unpatched}
    save: {second: {reported: new-etag}}
    finish-if: {state: missing}
  - operator: change
    control: accepted
  - reader: await
    says: after a second change
    until: &again {entry: {new-etag: {present: true, not: {etag: $second}}}}
    expect:
      - {requirement: rfc5875/4.7/notify-on-change, <<: *again}
      - {requirement: rfc5874/6/etag-chain, when: *again, holds: etag-chain}
      - {requirement: rfc5875/4.10/rate, when: {entry: {previous-etag: {etag: $second}}}, holds: throttled}
---
format: 1
id: cms/diff/deletion-and-creation
title: A deletion is reported, and a subscription to a missing document waits for its creation
labels: [cms]
document: any
steps:
  - use: diff-subscribed
  - writer: delete
    control: accepted
  - reader: await
    says: after the deletion
    until: &removed {entry: {previous-etag: {present: true}, new-etag: {present: false}}}
    expect:
      - {requirement: rfc5875/4.7/notify-on-change, reports: [document]}
      - {requirement: rfc5874/3/removal, when: {reports: [document]}, <<: *removed}
      - {requirement: rfc5874/6/etag-chain, when: *removed, holds: etag-chain}
    finish-if: {state: missing}
  - reader: subscribe
    says: for the deleted document
    resources: [document]
    expect: {requirement: rfc5875/4.7/missing-resource, status: 2xx}
    finish-if: {status: not 2xx}
  - writer: put
    control: accepted
  - reader: await
    says: after the creation
    until: &created {entry: {new-etag: {present: true}}}
    expect:
      - {requirement: rfc5875/4.7/missing-resource, <<: *created}
      - {requirement: rfc5874/3/initial-etags, when: *created, holds: initial-etags}
---
format: 1
id: cms/diff/refresh
title: A refresh brings the full state again
labels: [cms]
document: any
steps:
  - use: diff-subscribed
  - reader: resubscribe
    control: {status: 2xx, notified: true}
    expect: {requirement: rfc5875/4.7/refresh-state, entry: {new-etag: {present: true}}}
    finish-if: {state: missing}
  - reader: resubscribe
    says: with a Suppress-If-Match that matches nothing
    headers: {Suppress-If-Match: $unique}
    expect: {requirement: rfc5875/4.7/unmatched-condition, status: 2xx, entry: {new-etag: {present: true}}}
