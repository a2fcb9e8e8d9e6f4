format: 1
id: cms/diff/changes
title: Changes are reported without patches, in a chain, and five seconds apart
labels: [cms]
document: any
steps:
  - use: diff-watching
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
      - {requirement: rfc5875/4.10/rate, when: *again, holds: throttled}
---
format: 1
id: cms/diff/deletion-and-creation
title: A deletion is reported, and a subscription to a missing document waits for its creation
labels: [cms]
document: any
steps:
  - use: diff-watching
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
  - use: diff-watching
  - reader: resubscribe
    control: {status: 2xx}
    expect:
      - {requirement: rfc6665/4.2.1.2/immediate-notify, notified: true}
      - {requirement: rfc5875/4.7/refresh-state, when: {notified: true}, entry: {new-etag: {present: true}}}
    finish-if: {state: missing}
  - reader: resubscribe
    says: with a Suppress-If-Match that matches nothing
    headers: {Suppress-If-Match: $unique}
    expect: {requirement: rfc5875/4.7/unmatched-condition, status: 2xx, entry: {new-etag: {present: true}}}
---
format: 1
id: cms/diff/absent-document
title: A listed document that does not exist is not reported as if it did
labels: [cms]
document: any
steps:
  - use: diff-watching
  - reader: subscribe
    resources: [document, &absent '${document.folder}missing-$unique']
    until: {state: some}
    expect:
      - requirement: rfc5875/4.7/missing-resource
        status: 2xx
        or: {status: 403, verdict: warn, because: the server does not let a reader of the document subscribe to another in its folder}
      - requirement: rfc5875/4.7/existing-only
        when: {state: some}
        omits: [*absent]
        or: {entry: {for: *absent, new-etag: {present: false}}, because: an entry without new-etag says that the document is gone}
---
format: 1
id: cms/diff/no-change/$name
title: No change is reported after $what
labels: [cms]
document: any
documents: $documents
needs: $needs
cases:
  - name: refused-write
    what: a write that was refused
    write: {writer: put, says: with a body that is not well-formed, body: <unclosed, control: {status: 4xx}}
  - name: other-document
    what: a write to a document that is not listed
    documents: {foreign: {usage: any, owner: other-user}}
    needs: [document is per-user]
    write: {operator: change, document: foreign, control: accepted}
steps:
  - use: diff-subscribed
  - $write
  # Silence is scored in the last step, once a true change is known to bring a NOTIFY.
  - reader: await
    says: after $what
    expect:
      requirement: rfc5875/4.7/no-false-change
      when: {state: some}
      state: none
      or: {entry: {new-etag: {etag: $first}}, verdict: warn, because: "that NOTIFY has the entity tag from before, so it misleads nobody"}
  - operator: change
    control: accepted
  - reader: await
    says: after a change of the document
    until: &changed {entry: {new-etag: {present: true, not: {etag: $first}}}}
    expect:
      - {requirement: rfc5875/4.7/notify-on-change, <<: *changed}
      - {requirement: rfc5875/4.7/no-false-change, when: *changed, notified: true}
