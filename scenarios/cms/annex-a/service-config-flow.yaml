format: 1
id: cms/annex-a/service-config/$transport
title: An MCPTT server subscribes over $transport and fetches the service configuration (A.2.3)
labels: [cms, annex-a]
document: mcptt-service-config
cases: [{transport: udp}, {transport: tcp}]
steps:
  # Steps 1 to 10: SUBSCRIBE, 200, NOTIFY and 200, each through the SIP core.
  - server: subscribe
    says: "with Event: xcap-diff;diff-processing=aggregate, as in table A.2.3-1"
    transport: $transport
    headers:
      Event: xcap-diff;diff-processing=aggregate
      Expires: 7200
      Accept: application/xcap-diff+xml, message/external-body
      Privacy: none
    expect:
      - {requirement: 24.484/6.3.13.3.2.4/notifier, status: 2xx}
      - {requirement: rfc6665/4.2.1.2/immediate-notify, when: {status: 2xx}, notified: true}
      - {requirement: rfc5875/4.7/initial-state, when: {status: 2xx, notified: true}, entry: {new-etag: {present: true}}}
      - {requirement: rfc5874/3/initial-etags, when: {entry: {new-etag: {present: true}}}, holds: initial-etags}
      - requirement: 24.484/A.2.3/notify-service
        when: {notified: true}
        notify: {header: {P-Asserted-Service: {token: "urn:urn-7:3gpp-service.ims.icsi.mcptt"}}}
    save: {sel: {reported: sel}, etag: {reported: new-etag}}
  # Steps 11 and 12.
  - server: get
    path: $sel
    expect:
      - {requirement: rfc5874/3/sel-resolves, outcome: accepted}
      - requirement: rfc5874/3/etag-matches
        when: {outcome: accepted, header: {ETag: {present: true}}}
        header: {ETag: {etag: $etag}}
      - requirement: rfc4825/8.3/media-type
        when: {outcome: accepted}
        media-type: [$document.media-type, application/org.3gpp.mcptt-service-config+xml]
      - requirement: 24.484/A.2.3/media-type
        when: {outcome: accepted, media-type: [$document.media-type, application/org.3gpp.mcptt-service-config+xml]}
        media-type: $document.media-type
      - requirement: 24.484/8.4.2.6/served-valid
        when: {outcome: accepted}
        valid: {except: [priority-namespace, priority-level]}
      - requirement: 24.484/8.4.2.6/served-resource-priority
        when: {outcome: accepted}
        valid: {only: [priority-namespace, priority-level]}
---
format: 1
id: cms/annex-a/service-config-change/$transport
title: A change of the service configuration reaches an MCPTT server over $transport
labels: [cms, annex-a]
document: mcptt-service-config
cases: [{transport: udp}, {transport: tcp}]
steps:
  - server: subscribe
    transport: $transport
    control: {status: 2xx}
    save: {first: {reported: new-etag, otherwise: (the one reported before)}}
  - operator: change
    control: accepted
  - server: await
    says: after the change
    until: &changed {entry: {new-etag: {present: true, not: {etag: $first}}}}
    expect:
      - {requirement: rfc5875/4.7/notify-on-change, <<: *changed}
      - {requirement: rfc5874/6/etag-chain, when: *changed, holds: etag-chain}
    save: {sel: {reported: sel}, second: {reported: new-etag}}
  - server: get
    path: $sel
    expect:
      - {requirement: rfc5874/3/sel-resolves, document: written}
      - requirement: rfc5874/3/etag-matches
        when: {document: written, header: {ETag: {present: true}}}
        header: {ETag: {etag: $second}}
