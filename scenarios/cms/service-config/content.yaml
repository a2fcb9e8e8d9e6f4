format: 1
id: cms/service-config/schema/missing-$name
title: A document without $what is refused
labels: [cms, constraints]
document: mcptt-service-config
cases:
  - {name: domain, what: the domain attribute, rule: domain, paths: [{path: "@domain"}]}
  - name: timer
    what: a required timer or counter
    rule: timers-and-counters
    paths: [{path: //fc-timers-counters}, {path: //T1-end-of-rtp-media}, {path: //C56-disconnect}]
  - name: priority
    what: a required resource priority
    rule: resource-priorities
    paths:
      - {path: //emergency-resource-priority}
      - {path: //imminent-peril-resource-priority}
      - {path: //normal-resource-priority}
      - {path: //emergency-resource-priority/resource-priority-namespace}
      - {path: //normal-resource-priority/resource-priority-priority}
steps:
  - use: store-sample
  - for-each: $paths
    use: refuse-with-409
    with: {requirement: 24.484/8.4.2.1/$rule, remove: $path}
---
format: 1
id: cms/service-config/optional/$part
title: Each optional element of <$part> may be left out
labels: [cms, constraints]
document: mcptt-service-config
cases:
  - {part: common, elements: [{element: min-length-alias}, {element: broadcast-group}]}
  - part: on-network
    elements:
      - {element: emergency-call}
      - {element: private-call}
      - {element: num-levels-priority-hierarchy}
      - {element: transmit-time}
      - {element: hang-time-warning}
      - {element: floor-control-queue}
      - {element: signalling-protection}
      - {element: protection-between-mcptt-servers}
      - {element: anyExt}
  - part: off-network
    elements:
      - {element: emergency-call}
      - {element: private-call}
      - {element: num-levels-priority-hierarchy}
      - {element: transmit-time}
      - {element: hang-time-warning}
      - {element: default-prose-per-packet-priority}
      - {element: allow-log-metadata}
steps:
  - use: store-sample
  - for-each: $elements
    use: accept
    with: {requirement: 24.484/8.4.2.1/optional-elements, remove: $part/$element, ignorable: true}
---
format: 1
id: cms/service-config/extensions
title: Functional aliases and the limits in <anyExt> are accepted
labels: [cms, constraints]
document: mcptt-service-config
steps:
  - use: store-sample
  - for-each:
      - xml: >-
          <functional-alias-list><functional-alias-entry><functional-alias>sip:duty-officer@$domain</functional-alias>
          <max-simultaneous-activations>2</max-simultaneous-activations><allow-takeover>true</allow-takeover>
          <mcptt-user-list><entry><uri-entry>$user.id</uri-entry></entry></mcptt-user-list>
          <anyExt><functional-alias-priority>3</functional-alias-priority></anyExt></functional-alias-entry></functional-alias-list>
      - xml: <max-simultaneous-authorizations>2</max-simultaneous-authorizations>
      - xml: <max-immediate-forwardings>2</max-immediate-forwardings>
    use: accept
    with: {requirement: 24.484/8.4.2.1/extensions, append: {on-network/anyExt: $xml}, ignorable: true}
