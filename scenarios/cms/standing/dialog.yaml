# These hold each message against the model of its dialog and subscription.
format: 1
id: $server/standing/dialog-tag
title: The notifier keeps its tag
labels: [$server]
cases: [{server: cms}, {server: gms}]
every: sip-message
exercised-by: $server/subscription/whole-life
expect:
  - {requirement: rfc3261/12.2.1.1/local-tag, holds: steady-tag}
---
format: 1
id: $server/standing/notify-addresses
title: A NOTIFY has the From and To of its dialog
labels: [$server]
cases: [{server: cms}, {server: gms}]
every: notify
exercised-by: $server/subscription/whole-life
expect:
  - {requirement: rfc3261/12.2.1.1/dialog-uris, holds: dialog-uris}
---
format: 1
id: $server/standing/notify-contact
title: A NOTIFY has a Contact
labels: [$server]
cases: [{server: cms}, {server: gms}]
every: notify
exercised-by: $server/subscription/whole-life
expect:
  - {requirement: rfc3261/8.1.1.8/contact, holds: first-contact}
  - {requirement: rfc3261/12.2.1.1/contact, holds: later-contact}
---
format: 1
id: $server/standing/notify-route
title: A NOTIFY has the route set of its dialog
labels: [$server]
cases: [{server: cms}, {server: gms}]
every: notify
exercised-by: $server/subscription/whole-life
expect:
  - {requirement: rfc3261/12.2.1.1/route-set, holds: route-set}
---
format: 1
id: $server/standing/notify-target
title: A NOTIFY is addressed to the subscriber's Contact
labels: [$server]
cases: [{server: cms}, {server: gms}]
every: notify
exercised-by: $server/subscription/whole-life
expect:
  - {requirement: rfc3261/12.2.1.1/remote-target, holds: remote-target}
---
format: 1
id: $server/standing/notify-next-hop
title: A NOTIFY goes to its first route or its target, and not to the Via
labels: [$server]
cases: [{server: cms}, {server: gms}]
every: notify
exercised-by: $server/subscription/no-route-set
expect:
  - {requirement: rfc3261/8.1.2/next-hop, holds: next-hop}
---
format: 1
id: $server/standing/request-hops
title: A request has a branch of its own, and 70 hops to go
labels: [$server]
cases: [{server: cms}, {server: gms}]
every: sip-message
exercised-by: $server/subscription/whole-life
expect:
  - {requirement: rfc3261/8.1.1.7/unique-branch, holds: fresh-branch}
  - {requirement: rfc3261/8.1.1.6/max-forwards, holds: seventy-hops}
---
format: 1
id: $server/standing/notify-after-end
title: No NOTIFY revives a subscription that has ended
labels: [$server]
cases: [{server: cms}, {server: gms}]
every: notify
exercised-by: $server/subscription/whole-life
expect:
  - {requirement: rfc6665/4.4.1/stays-terminated, holds: stays-ended}
---
format: 1
id: $server/standing/notify-subscribed
title: A NOTIFY tells only of what was subscribed to
labels: [$server]
cases: [{server: cms}, {server: gms}]
every: notify
exercised-by: $server/subscription/whole-life
expect:
  - {requirement: rfc5875/4.6/subscribed-only, holds: subscribed-only}
---
format: 1
id: $server/standing/notify-etag-chain
title: Each change carries on from the entity tag last reported
labels: [$server]
cases: [{server: cms}, {server: gms}]
every: notify
exercised-by: $server/subscription/whole-life
expect:
  - {requirement: rfc5874/6/etag-chain, holds: unbroken-chain}
  - {requirement: rfc5874/3/change-etags, holds: marks-changes}
---
format: 1
id: $server/standing/notify-only-changes
title: A NOTIFY of changes lists no unchanged or absent document
labels: [$server]
cases: [{server: cms}, {server: gms}]
every: notify
exercised-by: $server/subscription/whole-life
expect:
  - {requirement: rfc5874/3/only-changes, holds: only-changes}
