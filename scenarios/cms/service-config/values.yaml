format: 1
id: cms/service-config/alias-length
title: A minimum alias length above 255 is refused
labels: [cms, constraints]
document: mcptt-service-config
steps:
  - use: store-sample
  - for-each: [{length: 0}, {length: 255}]
    use: accept
    with: {requirement: 24.484/8.4.2.6/alias-length, set: {common/min-length-alias: $length}}
  - use: refuse
    with: {requirement: 24.484/8.4.2.6/alias-length, set: {common/min-length-alias: 256}, phrase: element value out of range}
---
format: 1
id: cms/service-config/semantic-value/$element
title: A <$element> that is no count is refused
labels: [cms, constraints]
document: mcptt-service-config
cases:
  - {element: min-length-alias}
  - {element: num-levels-group-hierarchy}
  - {element: num-levels-user-hierarchy}
  - {element: depth}
steps:
  - use: store-sample
  - use: accept
    with: {requirement: 24.484/8.4.2.6/semantic-value, set: {//$element: 2}}
  - for-each: [{value: -1}, {value: many}]
    use: refuse-by-rule-or-schema
    with: {requirement: 24.484/8.4.2.6/semantic-value, set: {//$element: $value}, phrase: semantic error}
---
format: 1
id: cms/service-config/domain/syntax
title: A domain that is no domain name is refused
labels: [cms, constraints]
document: mcptt-service-config
steps:
  - use: store-sample
  # Both fit xs:anyURI, so the schema does not catch them.
  - for-each: [{value: "two..dots.$domain"}, {value: "not!a!name"}]
    use: refuse
    with: {requirement: 24.484/8.4.2.6/domain-syntax, set: {"@domain": $value}, phrase: syntactically incorrect domain name}
---
format: 1
id: cms/service-config/domain/unknown
title: A domain that the server does not know is refused
labels: [cms, constraints]
document: mcptt-service-config
steps:
  - use: store-sample
  - use: refuse
    with: {requirement: 24.484/8.4.2.6/domain-unknown, set: {"@domain": unknown.mcxspec.invalid}, phrase: unknown domain name}
---
format: 1
id: cms/service-config/prose-priority/$name
title: The ProSe priority of $name is held between 1 and 8
labels: [cms, constraints]
document: mcptt-service-config
cases:
  - {name: private-call-signalling}
  - {name: private-call-media}
  - {name: emergency-private-call-signalling}
  - {name: emergency-private-call-media}
steps:
  - use: store-sample
  - for-each: [{value: 1}, {value: 8}]
    use: accept
    with:
      requirement: 24.484/8.4.2.6/prose-priority
      set: &priority {off-network/default-prose-per-packet-priority/mcptt-$name: $value}
  - for-each: [{value: 0}, {value: 9}]
    use: refuse
    with: {requirement: 24.484/8.4.2.6/prose-priority, set: *priority, phrase: element value out of range}
---
format: 1
id: cms/service-config/pqi
title: A default PQI is held within its three ranges
labels: [cms, constraints]
needs: edition 19.6.0
document: mcptt-service-config
steps:
  - use: store-sample
  - for-each: [{value: 21}, {value: 26}, {value: 55}, {value: 61}, {value: 90}, {value: 93}]
    use: accept
    with:
      requirement: 24.484/8.4.2.6/pqi-range
      set: &pqi {off-network/default-pqi/mcptt-private-call-media: $value}
  - for-each: [{value: 20}, {value: 27}, {value: 54}, {value: 62}, {value: 89}, {value: 94}]
    use: refuse
    with: {requirement: 24.484/8.4.2.6/pqi-range, set: *pqi, phrase: element value out of range}
