format: 1
id: client/subscription/event
title: A SUBSCRIBE names one event, and a refresh the same
every: client-request
expect:
  - {requirement: rfc6665/3.1.2/client-event, when: {method: SUBSCRIBE}, holds: one-event}
  - {requirement: rfc6665/4.5.2/client-event-id, holds: keeps-event}
---
format: 1
id: client/subscription/expires
title: A SUBSCRIBE has an Expires
every: client-request
expect:
  - {requirement: rfc6665/3.1.1/client-expires, when: {method: SUBSCRIBE}, header: {Expires: {present: true}}}
---
format: 1
id: client/subscription/refresh-in-time
title: A refresh comes within the time that was granted
every: client-request
expect:
  - {requirement: rfc6665/3.1.1/client-refresh, holds: in-time}
---
format: 1
id: client/subscription/ended
title: A dialog that has ended is not used again
every: client-request
expect:
  - {requirement: rfc6665/4.1.3/client-terminated, holds: still-running}
  - {requirement: rfc3261/8.1.1.4/client-call-id, holds: new-call}
---
format: 1
id: client/subscription/again
title: A new subscription heeds why the last one ended
every: client-request
expect:
  - {requirement: rfc6665/4.1.3/client-retry-after, holds: waits}
  - {requirement: rfc6665/4.1.3/client-gives-up, holds: gives-up}
---
format: 1
id: client/subscription/notify-answered
title: A NOTIFY is answered
every: client-response
expect:
  - {requirement: rfc6665/4.1.3/client-answers, holds: answers-notify}
---
format: 1
id: client/subscription/notify-accepted
title: A NOTIFY of a running subscription gets a 2xx
every: client-response
expect:
  - {requirement: rfc6665/4.1.3/client-accepts, holds: takes-notify}
  - {requirement: rfc6665/4.1.2.4/client-early-notify, holds: takes-early}
---
format: 1
id: client/subscription/list
title: A SUBSCRIBE has a flat list of XCAP resources
every: client-request
expect:
  - {requirement: rfc5875/4.4/client-list, when: {holds: from-plain-client}, holds: has-list}
  - {requirement: rfc5875/4.4/client-flat-list, holds: flat-list}
  - {requirement: rfc5875/4.1/client-entries, holds: sound-entries}
---
format: 1
id: client/subscription/accept
title: A SUBSCRIBE accepts xcap-diff
every: client-request
expect:
  - {requirement: rfc5875/4.4/client-accept, holds: accepts-diff}
