format: 1
id: $server/standing/notify-expires
title: A NOTIFY tells how long its subscription has left
labels: [$server]
cases: [{server: cms}, {server: gms}]
every: notify
exercised-by: $server/subscription/refresh-and-unsubscribe
expect:
  - requirement: rfc6665/4.2.2/expires-parameter
    when: &running {header: {Subscription-State: {token: [active, pending]}}}
    header: {Subscription-State;expires: {matches: '^\d+$$', means: in whole seconds}}
  - requirement: rfc6665/4.2.2/expires-not-lengthened
    when: *running
    holds: within-grant
---
format: 1
id: $server/standing/notify-terminated
title: A last NOTIFY gives a reason and no time
labels: [$server]
cases: [{server: cms}, {server: gms}]
every: notify
exercised-by: $server/subscription/refresh-and-unsubscribe
expect:
  - requirement: rfc6665/4.2.2/reason
    when: &terminated {header: {Subscription-State: {token: terminated}}}
    header: {Subscription-State;reason: {matches: ., means: with a value}}
  - requirement: rfc6665/4.2.1.4/timeout-reason
    when: *terminated
    holds: timeout-reason
  - requirement: rfc6665/4.1.3/terminated-without-expires
    when: *terminated
    header: {Subscription-State;expires: {present: false}}
---
format: 1
id: $server/standing/notify-cseq
title: The CSeq rises from NOTIFY to NOTIFY
labels: [$server]
cases: [{server: cms}, {server: gms}]
every: notify
exercised-by: $server/subscription/refresh-and-unsubscribe
expect:
  requirement: rfc3261/12.2.1.1/cseq
  holds: cseq-increases
---
format: 1
id: $server/standing/notify-solicited
title: No NOTIFY follows a SUBSCRIBE that was refused
labels: [$server]
cases: [{server: cms}, {server: gms}]
every: notify
exercised-by: $server/subscription/too-brief
expect:
  requirement: rfc6665/4.2.1/no-unsolicited-notify
  holds: solicited
---
format: 1
id: $server/standing/subscribe-423
title: A 423 is for a brief subscription, and names the minimum
labels: [$server]
cases: [{server: cms}, {server: gms}]
every: sip-response
exercised-by: $server/subscription/too-brief
expect:
  - requirement: rfc6665/4.2.1.1/min-expires
    when: {method: SUBSCRIBE, status: 423}
    holds: names-minimum
  - requirement: rfc6665/4.2.1.1/423-only-if-brief
    when: {method: SUBSCRIBE, status: 423, holds: initial-request}
    holds: brief-expiry
---
format: 1
id: $server/standing/subscribe-no-407
title: A SUBSCRIBE is not challenged with 407
labels: [$server]
cases: [{server: cms, by: cms/authorization/psi/unlisted-server}, {server: gms, by: gms/subscription/too-brief}]
every: sip-response
exercised-by: $by
expect:
  requirement: rfc6665/4.2.1.3/no-407
  when: {method: SUBSCRIBE, status: 4xx}
  status: not 407
---
format: 1
id: $server/standing/allow-events
title: A 2xx to a SUBSCRIBE lists xcap-diff in Allow-Events
labels: [$server]
cases: [{server: cms}, {server: gms}]
every: sip-response
exercised-by: $server/subscription/refresh-and-unsubscribe
expect:
  - requirement: rfc6665/4.4.4/allow-events
    when: {method: SUBSCRIBE, status: 2xx, holds: initial-request}
    header: {Allow-Events: {present: true}}
  - requirement: rfc6665/4.4.4/allow-events-complete
    when: {method: SUBSCRIBE, status: 2xx, header: {Allow-Events: {present: true}}}
    header: {Allow-Events: {token: xcap-diff}}
---
format: 1
id: $server/standing/gruu
title: The notifier's Contact is a GRUU
labels: [$server]
cases: [{server: cms}, {server: gms}]
every: sip-message
exercised-by: $server/subscription/refresh-and-unsubscribe
expect:
  - requirement: rfc6665/4.5.1/gruu
    when: {method: SUBSCRIBE, status: 2xx, header: {Contact: {present: true}}}
    holds: gruu
  - requirement: rfc6665/4.5.1/gruu
    when: {header: {Subscription-State: {present: true}, Contact: {present: true}}}
    holds: gruu
---
format: 1
id: $server/standing/response-without-event
title: No response has an Event or a Subscription-State
labels: [$server]
cases: [{server: cms}, {server: gms}]
every: sip-response
exercised-by: $server/subscription/refresh-and-unsubscribe
expect:
  requirement: rfc6665/8.2/not-in-responses
  header: {Event: {present: false}, Subscription-State: {present: false}}
---
format: 1
id: cms/standing/response-source
title: A Response-Source names the role cms
labels: [cms]
every: sip-response
exercised-by: cms/subscription/unknown-event
expect:
  requirement: 24.484/6.2.4.2/response-source
  when:
    status: [4xx, 5xx, 6xx]
    header: {Response-Source: {present: true, not: {matches: '(?i)urn:3gpp:fe:([^a]|a[^s])', means: naming another entity than an application server}}}
  header: {Response-Source: {matches: '(?i)(role\s*=\s*"?|urn:3gpp:fe:[^>;]*\.)cms\b', means: naming the role cms}}
