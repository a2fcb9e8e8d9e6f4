format: 1
id: cms/service-config/resource-priority/legal-values
title: Resource priorities take both namespaces, and the levels 0 and 15
labels: [cms, constraints]
document: mcptt-service-config
steps:
  # The sample is in mcpttq.
  - use: store-sample
  - use: accept
    with:
      requirement: rfc8101/3.1/namespaces
      set:
        //emergency-resource-priority/resource-priority-namespace: mcpttp
        //imminent-peril-resource-priority/resource-priority-namespace: mcpttp
        //normal-resource-priority/resource-priority-namespace: mcpttp
  - for-each: [{level: 0}, {level: 15}]
    use: set-priorities
    with: {then: accept, requirement: rfc8101/3.2/levels, emergency: $level, peril: $level, normal: $level}
---
format: 1
id: cms/service-config/resource-priority/${name}-namespace
title: The $name resource priority takes the namespaces mcpttp and mcpttq only
labels: [cms, constraints]
document: mcptt-service-config
cases: [{name: emergency}, {name: imminent-peril}, {name: normal}]
steps:
  - use: store-sample
  # ets is a registered namespace, but not of MCPTT.
  - for-each: [{value: ets}, {value: mcpttx}]
    use: refuse-with-409
    with:
      requirement: 24.484/8.4.2.6/priority-namespace
      set: {"//${name}-resource-priority/resource-priority-namespace": $value}
---
format: 1
id: cms/service-config/resource-priority/${name}-level
title: The $name resource priority takes the levels 0 to 15 only
labels: [cms, constraints]
document: mcptt-service-config
# Each wrong value keeps the order of the three, so that only its level can be the reason.
cases:
  - {name: emergency, wrong: [{value: 16}, {value: 12.5}]}
  - {name: imminent-peril, wrong: [{value: 10.5}, {value: ten}]}
  - {name: normal, wrong: [{value: -1}, {value: 6.5}]}
steps:
  - use: store-sample
  - for-each: $wrong
    use: refuse-with-409
    with:
      requirement: 24.484/8.4.2.6/priority-level
      set: {"//${name}-resource-priority/resource-priority-priority": $value}
---
format: 1
id: cms/service-config/resource-priority/order
title: Emergency ranks at least as high as imminent peril, and that as normal
labels: [cms, constraints]
document: mcptt-service-config
steps:
  # With one digit each, these are in order as numbers and as text.
  - writer: put
    set:
      //emergency-resource-priority/resource-priority-priority: 9
      //imminent-peril-resource-priority/resource-priority-priority: 8
    control: accepted
  - for-each:
      - {then: accept, e: 7, p: 7, n: 7}
      - {then: accept, e: 10, p: 9, n: 2}
      - {then: refuse-with-409, e: 8, p: 9, n: 7}
      - {then: refuse-with-409, e: 9, p: 7, n: 8}
      - {then: refuse-with-409, e: 9, p: 10, n: 1}
    use: set-priorities
    with: {then: $then, requirement: 24.484/8.4.2.6/priority-order, emergency: $e, peril: $p, normal: $n}
---
format: 1
sequences:
  set-priorities:
    parameters: [then, requirement, emergency, peril, normal]
    steps:
      - use: $then
        with:
          requirement: $requirement
          set:
            //emergency-resource-priority/resource-priority-priority: $emergency
            //imminent-peril-resource-priority/resource-priority-priority: $peril
            //normal-resource-priority/resource-priority-priority: $normal
