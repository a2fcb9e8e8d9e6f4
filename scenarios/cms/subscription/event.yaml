format: 1
id: cms/subscription/unknown-event
title: A SUBSCRIBE for an unknown event package gets 489
labels: [cms]
document: any
steps:
  - use: subscribe-for-a-while
  - reader: subscribe
    says: "with Event: no-such-package"
    headers: {Event: no-such-package}
    expect: {requirement: rfc6665/4.2.1.1/bad-event, status: 489}
---
format: 1
id: $server/subscription/event-id
title: A SUBSCRIBE whose Event has an id is accepted
labels: [$server]
cases: [{server: cms}, {server: gms}]
document: any
steps:
  - use: subscribe-for-a-while
  # The standing check notify-event looks for the id in the NOTIFYs.
  - reader: subscribe
    says: "with Event: xcap-diff;id=7"
    headers: {Event: xcap-diff;id=7}
    expect:
      requirement: rfc6665/8.2.1/event-id
      status: 2xx
      or: {status: not 489, verdict: warn, because: "the parameter is deprecated, but older subscribers send it"}
---
format: 1
id: cms/subscription/options
title: The answer to OPTIONS lists the event packages
labels: [cms]
document: any
steps:
  - reader: sip
    method: OPTIONS
    expect: {requirement: rfc6665/4.4.4/allow-events, when: {status: 2xx}, header: {Allow-Events: {present: true}}}
