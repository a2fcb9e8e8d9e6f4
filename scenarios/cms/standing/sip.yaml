format: 1
id: $server/standing/sip-syntax
title: Every SIP message is well-formed
labels: [$server]
cases: [{server: cms, by: [cms/annex-a/service-config/udp, cms/annex-a/service-config/tcp]}, {server: gms, by: gms/subscription/event-id}]
every: sip-message
exercised-by: $by
expect:
  - {requirement: rfc3261/7/message-syntax, holds: well-formed}
  - {requirement: rfc3261/18.3/content-length, holds: framed}
  - {requirement: rfc3261/18.1.1/via-transport, holds: via-transport}
---
format: 1
id: $server/standing/response-fields
title: A response repeats the fields of its request
labels: [$server]
cases: [{server: cms, by: cms/annex-a/service-config/udp}, {server: gms, by: gms/subscription/event-id}]
every: sip-response
exercised-by: $by
expect:
  - {requirement: rfc3261/8.2.6.2/response-fields, holds: echoes-request}
  - {requirement: rfc3261/8.2.6.2/response-fields, holds: one-answer}
---
format: 1
id: $server/standing/subscribe-contact
title: A 2xx to a SUBSCRIBE has a Contact
labels: [$server]
cases: [{server: cms, by: cms/annex-a/service-config/udp}, {server: gms, by: gms/subscription/event-id}]
every: sip-response
exercised-by: $by
expect:
  requirement: rfc3261/12.1.1/contact
  when: {method: SUBSCRIBE, status: 2xx, holds: initial-request}
  holds: one-contact
---
format: 1
id: $server/standing/subscribe-record-route
title: A 2xx to a SUBSCRIBE repeats its Record-Route
labels: [$server]
cases: [{server: cms, by: cms/annex-a/service-config/udp}, {server: gms, by: gms/subscription/event-id}]
every: sip-response
exercised-by: $by
expect:
  requirement: rfc3261/12.1.1/record-route
  when: {method: SUBSCRIBE, status: 2xx, holds: [initial-request, record-routed]}
  holds: copies-record-route
---
format: 1
id: $server/standing/subscribe-expires
title: A 2xx to a SUBSCRIBE has an Expires
labels: [$server]
cases: [{server: cms, by: cms/annex-a/service-config/udp}, {server: gms, by: gms/subscription/event-id}]
every: sip-response
exercised-by: $by
expect:
  requirement: rfc6665/3.1.1/expires-present
  when: {method: SUBSCRIBE, status: 2xx}
  header: {Expires: {present: true}}
---
format: 1
id: $server/standing/subscribe-expires-not-longer
title: No subscription is granted for longer than was asked
labels: [$server]
cases: [{server: cms, by: cms/annex-a/service-config/udp}, {server: gms, by: gms/subscription/event-id}]
every: sip-response
exercised-by: $by
expect:
  requirement: rfc6665/4.2.1.1/expires-not-longer
  when: {method: SUBSCRIBE, status: 2xx, header: {Expires: {present: true}}}
  holds: expires-not-longer
---
format: 1
id: $server/standing/subscribe-no-202
title: A SUBSCRIBE is not answered with 202
labels: [$server]
cases: [{server: cms, by: cms/annex-a/service-config/udp}, {server: gms, by: gms/subscription/event-id}]
every: sip-response
exercised-by: $by
expect:
  requirement: rfc6665/8.3.1/no-202
  when: {method: SUBSCRIBE, status: 2xx}
  status: not 202
---
format: 1
id: $server/standing/notify-dialog
title: A NOTIFY is in the dialog of its SUBSCRIBE
labels: [$server]
cases: [{server: cms, by: cms/annex-a/service-config/udp}, {server: gms, by: gms/subscription/event-id}]
every: notify
exercised-by: $by
expect:
  requirement: rfc6665/4.4.1/notify-dialog
  holds: in-dialog
---
format: 1
id: $server/standing/notify-event
title: A NOTIFY names the event of its SUBSCRIBE
labels: [$server]
cases: [{server: cms}, {server: gms}]
every: notify
exercised-by: $server/subscription/event-id
expect:
  requirement: rfc6665/3.2.1/notify-event
  holds: same-event
---
format: 1
id: $server/standing/notify-state
title: A NOTIFY has a Subscription-State
labels: [$server]
cases: [{server: cms, by: cms/annex-a/service-config/udp}, {server: gms, by: gms/subscription/event-id}]
every: notify
exercised-by: $by
expect:
  requirement: rfc6665/4.2.2/subscription-state
  header: {Subscription-State: {token: [active, pending, terminated]}}
---
format: 1
id: $server/standing/notify-media-type
title: The body of a NOTIFY has an accepted media type
labels: [$server]
cases: [{server: cms, by: cms/annex-a/service-config/udp}, {server: gms, by: gms/subscription/event-id}]
every: notify
exercised-by: $by
expect:
  requirement: rfc6665/3.2.1/notify-media-type
  when: {body: {present: true}}
  holds: accepted-type
---
format: 1
id: $server/standing/diff-well-formed
title: Every diff is an <xcap-diff> document
labels: [$server]
cases: [{server: cms, by: cms/annex-a/service-config/udp}, {server: gms, by: gms/subscription/event-id}]
every: diff
exercised-by: $by
expect:
  requirement: rfc5874/3/well-formed
  holds: diff-document
---
format: 1
id: $server/standing/diff-xcap-root
title: Every diff names the XCAP root
labels: [$server]
cases: [{server: cms, by: cms/annex-a/service-config/udp}, {server: gms, by: gms/subscription/event-id}]
every: diff
exercised-by: $by
expect:
  requirement: rfc5874/3/xcap-root
  when: {xpath: {'/xd:xcap-diff': {present: true}}}
  holds: target-root
  or:
    xpath: {'/xd:xcap-diff/@xcap-root': {matches: '^https?://.', means: as an HTTP or HTTPS URI}}
    verdict: warn
    because: it is not the root in the target; a client would fetch its documents from there
