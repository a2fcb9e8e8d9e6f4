# A subscription that brings no state is blamed once, and ends the scenario.
format: 1
sequences:
  diff-subscribed:
    steps:
      - reader: subscribe
        resources: [document]
        control: {status: 2xx}
        expect:
          - {requirement: rfc6665/4.2.1.2/immediate-notify, notified: true}
          - {requirement: rfc5875/4.7/initial-state, when: {notified: true}, entry: {new-etag: {present: true}}}
        save: {first: {reported: new-etag}}
        finish-if: {state: missing}
  diff-subscribed-in-mode:
    parameters: [mode]
    steps:
      - reader: subscribe
        resources: [document]
        control: {status: 2xx}
      - reader: unsubscribe
      - reader: subscribe
        says: with diff-processing=$mode
        resources: [document]
        headers: {Event: xcap-diff;diff-processing=$mode}
        expect:
          - {requirement: rfc5875/4.3/mode-accepted, status: 2xx}
          - {requirement: rfc6665/4.2.1.2/immediate-notify, when: {status: 2xx}, notified: true}
          - {requirement: rfc5875/4.7/initial-state, when: {status: 2xx, notified: true}, entry: {new-etag: {present: true}}}
        save: {first: {reported: new-etag}}
        finish-if: {state: missing}
  # Versions are told apart by the entity tags of HTTP, so the notifier's must be the same.
  diff-first-version:
    steps:
      - reader: get
        control: accepted
        expect: {requirement: rfc5874/3/etag-matches, when: {header: {ETag: {present: true}}}, header: {ETag: {etag: $first}}}
        save: {body0: {body: true}}
        finish-if: {header: {ETag: {not: {etag: $first}}}}
