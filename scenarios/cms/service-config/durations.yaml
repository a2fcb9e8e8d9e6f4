format: 1
id: cms/service-config/duration/$part/$element
title: The $part <$element> takes a number of seconds only
labels: [cms, constraints]
needs: $needs
document: mcptt-service-config
cases:
  - {part: on-network, element: private-cancel-timeout}
  - {part: on-network, element: group-time-limit}
  - {part: on-network, element: hang-time}
  - {part: on-network, element: max-duration-with-floor-control}
  - {part: on-network, element: max-duration-without-floor-control}
  - {part: on-network, element: time-limit}
  - {part: on-network, element: time-warning}
  - {part: on-network, element: hang-time-warning}
  - {part: on-network, element: max-user-request-time}
  - {part: on-network, element: T1-end-of-rtp-media}
  - {part: on-network, element: T3-stop-talking-grace}
  - {part: on-network, element: T7-floor-idle}
  - {part: on-network, element: T8-floor-revoke}
  - {part: on-network, element: T11-end-of-RTP-dual}
  - {part: on-network, element: T12-stop-talking-dual}
  - {part: on-network, element: T15-conversation}
  - {part: on-network, element: T16-map-group-to-bearer}
  - {part: on-network, element: T17-unmap-group-to-bearer}
  - {part: on-network, element: T20-floor-granted}
  - {part: on-network, element: T25-mbs-conversation, needs: edition not 18.1.0}
  - {part: on-network, element: T26-map-group-to-session-stream, needs: edition not 18.1.0}
  - {part: on-network, element: T27-unmap-group-from-session-stream, needs: edition not 18.1.0}
  - {part: on-network, element: T55-connect}
  - {part: on-network, element: T56-disconnect}
  - {part: off-network, element: private-cancel-timeout}
  - {part: off-network, element: group-time-limit}
  - {part: off-network, element: hang-time}
  - {part: off-network, element: max-duration-with-floor-control}
  - {part: off-network, element: time-limit}
  - {part: off-network, element: time-warning}
  - {part: off-network, element: hang-time-warning}
steps:
  - use: store-sample
  - for-each: [{value: PT13S}, {value: PT0.3S}]
    use: accept
    with:
      requirement: 24.484/8.4.2.6/duration-format
      set: &duration {$part//$element: $value}
  # These two are valid as xs:duration, so only the clause's own rule can catch them.
  - for-each: [{value: P1D}, {value: PT5M}]
    use: refuse
    with: {requirement: 24.484/8.4.2.6/duration-format, set: *duration, phrase: invalid format for duration}
  - for-each: [{value: 13}]
    use: refuse-by-rule-or-schema
    with: {requirement: 24.484/8.4.2.6/duration-format, set: *duration, phrase: invalid format for duration}
  - for-each: [{value: PTxS}, {value: PT-5S}]
    use: refuse-by-rule-or-schema
    with:
      requirement: 24.484/8.4.2.6/duration-value
      set: *duration
      phrase: [invalid value for duration, invalid format for duration]
---
format: 1
id: cms/service-config/duration/off-network/max-duration-without-floor-control
title: An off-network <max-duration-without-floor-control> is ignored
labels: [cms, constraints]
document: mcptt-service-config
steps:
  - use: store-sample
  - use: accept
    with:
      requirement: 24.484/8.4.2.6/off-network-duration-ignored
      set: {off-network/private-call/max-duration-without-floor-control: PT30S}
      ignorable: true
