format: 1
sequences:
  # A subscription that brings no state is blamed once, and ends a scenario that is about the state.
  diff-subscribed:
    steps:
      - use: diff-watching
        with: {finish-if: {state: missing}}
  # This goes on without a first state, since a change must be notified all the same.
  diff-watching:
    optional: {finish-if: ~}
    steps:
      - reader: subscribe
        resources: [document]
        control: {status: 2xx}
        expect:
          - {requirement: rfc6665/4.2.1.2/immediate-notify, notified: true}
          - {requirement: rfc5875/4.7/initial-state, when: {notified: true}, entry: {new-etag: {present: true}}}
        save: {first: {reported: new-etag, otherwise: (the one reported before)}}
        finish-if: $finish-if
  diff-subscribed-in-mode:
    parameters: [mode]
    optional: {save: ~, also: ~, finish-if: {status: not 2xx}}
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
          - $also
        save: $save
        finish-if: $finish-if
  # Versions are told apart by the entity tags of HTTP, so the notifier's must be the same.
  diff-first-version:
    parameters: [mode]
    steps:
      - reader: get
        control: accepted
        save: {first: {header: ETag}, body0: {body: true}}
      - use: diff-subscribed-in-mode
        with:
          mode: $mode
          also: {requirement: rfc5874/3/etag-matches, when: {entry: {new-etag: {present: true}}}, entry: {new-etag: {etag: $first}}}
          finish-if: {entry: {new-etag: {not: {etag: $first}}}}
