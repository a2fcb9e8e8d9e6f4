# These give the standing checks of a dialog each kind of NOTIFY, and each kind of route.
format: 1
id: $server/subscription/whole-life
title: The NOTIFYs after a SUBSCRIBE, a change, a refresh and the end all give the entity tag of a GET
labels: [$server]
cases: [{server: cms}, {server: gms}]
document: any
steps:
  - use: diff-subscribed
  - operator: change
    control: accepted
  - reader: get
    control: {status: 2xx, header: {ETag: {present: true}}}
    save: {current: {header: ETag}}
  - reader: await
    says: after the change
    until: &changed {entry: {new-etag: {present: true, not: {etag: $first}}}}
    expect:
      - {requirement: rfc5875/4.7/notify-on-change, <<: *changed}
      - &current
        requirement: rfc5874/3/etag-matches
        when: {entry: {new-etag: {present: true}}}
        entry: {new-etag: {etag: $current}}
  - reader: resubscribe
    expect:
      - {requirement: rfc6665/4.2.1.4/refresh, status: 2xx}
      - {requirement: rfc5875/4.7/refresh-state, when: {status: 2xx, notified: true}, entry: {new-etag: {present: true}}}
      - *current
    finish-if: {status: not 2xx}
  - reader: unsubscribe
    until: {notify: {header: {Subscription-State: {token: terminated}}}}
    expect:
      - {requirement: rfc6665/4.2.1.4/unsubscribe, status: 2xx, notify: {header: {Subscription-State: {token: terminated}}}}
      - *current
---
format: 1
id: $server/subscription/no-route-set
title: A NOTIFY has no Route when no proxy stays in its dialog
labels: [$server]
cases: [{server: cms}, {server: gms}]
document: any
steps:
  - {reader: subscribe, transport: udp, control: {status: 2xx, notified: true}}
  # The Via is then the core's, and the Contact has another port.
  - reader: subscribe
    says: that the core does not record-route
    transport: udp
    headers: {Record-Route: ~, Mcxspec-No-Record-Route: 1} # an external core cannot be asked this
    # A firewall of ours may keep a NOTIFY from that port.
    control: {status: 2xx, notified: true}
    expect:
      requirement: rfc3261/12.2.1.1/route-set
      when: {header: {Record-Route: {present: false}}}
      notify: {header: {Route: {present: false}}}
