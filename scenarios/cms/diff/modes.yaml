format: 1
id: cms/diff/burst/$mode
title: Under $mode, quick changes are reported in order, up to the latest, with patches that apply
labels: [cms]
document: any
cases:
  - mode: xcap-patching
    ceiling: {requirement: rfc5875/4.7/mode-ceiling, when: {holds: patched, entry: {previous-etag: {present: true}}}, stepwise: [$first, $etag1, $etag2]}
  - {mode: aggregate, ceiling: ~}
steps:
  # After this change no content comes twice, nor does an entity tag that is a hash of it.
  - operator: change
    control: accepted
  - {use: diff-first-version, with: {mode: $mode}}
  - operator: change
    control: accepted
  - reader: get
    control: accepted
    save: {etag1: {header: ETag}, body1: {body: true}}
  - operator: change
    control: accepted
  - reader: get
    control: accepted
    save: {etag2: {header: ETag}, body2: {body: true}}
  - reader: await
    says: after two changes
    until: &latest {entry: {new-etag: {etag: $etag2}}}
    expect:
      - {requirement: rfc5875/4.7/notify-on-change, reports: [document]}
      - {requirement: rfc5875/4.7/time-order, when: {reports: [document]}, in-order: &etags [$first, $etag1, $etag2]}
      - {requirement: rfc5874/6/latest-version, when: {in-order: *etags}, <<: *latest}
      - {requirement: rfc5874/6/etag-chain, when: {in-order: *etags}, holds: etag-chain}
      - $ceiling
      - requirement: rfc5874/3/patch-applies
        when: {in-order: *etags, entry: {previous-etag: {present: true}}, holds: [patched, etag-chain]}
        patches: [{etag: $first, body: $body0}, {etag: $etag1, body: $body1}, {etag: $etag2, body: $body2}]
---
format: 1
id: cms/diff/element-write/$mode
title: Under $mode, the write of an element comes as a patch
labels: [cms]
document: any
cases: [{mode: xcap-patching}, {mode: aggregate}]
steps:
  - operator: change
    control: accepted
  - {use: diff-first-version, with: {mode: $mode}}
  - writer: put
    node: $document.leaf
    body: <${document.leaf-name} xmlns="$document.namespace">7</${document.leaf-name}>
    control: accepted
  - reader: get
    control: accepted
    save: {etag1: {header: ETag}, body1: {body: true}}
  - reader: await
    says: after the write
    until: &changed {entry: {new-etag: {etag: $etag1}}}
    expect:
      - {requirement: rfc5875/4.7/notify-on-change, <<: *changed}
      - {requirement: rfc5875/4.3/patching-modes, when: *changed, holds: patched}
      - requirement: rfc5874/3/patch-applies
        when: {entry: {previous-etag: {etag: $first}}, holds: patched}
        patches: [{etag: $first, body: $body0}, {etag: $etag1, body: $body1}]
---
format: 1
id: cms/diff/no-patching/$name
title: No patch comes once $request has asked for no-patching
labels: [cms]
document: any
cases:
  - {name: initial, request: the SUBSCRIBE, mode: no-patching, refresh: ~}
  - name: refresh
    request: a refresh
    mode: aggregate
    refresh:
      reader: resubscribe
      headers: {Event: xcap-diff;diff-processing=no-patching}
      control: {status: 2xx}
steps:
  - {use: diff-subscribed-in-mode, with: {mode: $mode, save: {first: {reported: new-etag, otherwise: (the one reported before)}}}}
  - $refresh
  - operator: change
    control: accepted
  - reader: await
    says: after the change
    until: &changed {entry: {new-etag: {present: true, not: {etag: $first}}}}
    expect:
      - {requirement: rfc5875/4.7/notify-on-change, <<: *changed}
      - {requirement: rfc5875/4.7/mode-ceiling, when: *changed, holds: unpatched}
