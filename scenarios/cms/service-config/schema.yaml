format: 1
id: cms/service-config/schema/$name
title: A document $what is refused
labels: [cms, constraints]
document: mcptt-service-config
cases:
  - {name: boolean, what: with a boolean that is neither true nor false, set: {//allow-log-metadata: maybe}}
  - name: order
    what: with elements out of order
    remove: [common/min-length-alias, common/anyExt]
    append: {common: <min-length-alias>3</min-length-alias>}
steps:
  - use: store-sample
  - use: refuse-with-409
    with: {requirement: 24.484/8.4.2.6/schema, set: $set, remove: $remove, append: $append}
---
format: 1
id: cms/service-config/schema/priority-hierarchy
title: A priority hierarchy of 4 to 256 levels is accepted, and no other
labels: [cms, constraints]
document: mcptt-service-config
steps:
  - use: store-sample
  - for-each: [{levels: 4}, {levels: 256}]
    use: accept
    with: {requirement: 24.484/8.4.2.6/schema, set: {on-network/num-levels-priority-hierarchy: $levels}}
  - for-each: [{levels: 3}, {levels: 257}]
    use: refuse-with-409
    with: {requirement: 24.484/8.4.2.6/schema, set: {on-network/num-levels-priority-hierarchy: $levels}}
---
format: 1
id: cms/service-config/edition/18.1.0
title: Edition 18.1.0 takes a document without the MBS timers
labels: [cms, constraints]
needs: edition 18.1.0
document: mcptt-service-config
steps:
  # Without <on-network> a document is the same in every edition.
  - {writer: put, remove: on-network, control: accepted}
  - use: accept
    with: {requirement: 24.484/8.4.2.6/schema}
---
format: 1
id: cms/service-config/edition/$name
title: Edition $name wants T25, T26, T27 and C27 $where
labels: [cms, constraints]
needs: edition $name
document: mcptt-service-config
cases:
  - {name: 18.1.0+cr0252, where: in <fc-timers-counters>, legal: ~}
  - {name: 19.6.0, where: all or not at all, legal: //R18-fc-timers-counters}
steps:
  - {writer: put, remove: on-network, control: accepted}
  - use: accept
    with: {requirement: 24.484/8.4.2.6/schema, remove: $legal}
  - use: store-sample
  - for-each:
      - {element: T25-mbs-conversation}
      - {element: T26-map-group-to-session-stream}
      - {element: T27-unmap-group-from-session-stream}
      - {element: C27-unmap-group-from-session-stream}
    use: refuse-with-409
    with: {requirement: 24.484/8.4.2.6/schema, remove: //$element}
