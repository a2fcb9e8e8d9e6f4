format: 1
id: cms/ue-config/range/$element
title: The <$element> of a UE is $range
labels: [cms, constraints]
document: mcptt-ue-config
cases:
  - {element: Max-Simul-Call-N10, range: 1 to 4, rule: n10-range, legal: [{value: 1}, {value: 4}], wrong: [{value: 0}, {value: 5}]}
  - {element: Max-Simul-Call-N4, range: at least 1, rule: n4-n5-range, legal: [{value: 2}, {value: 1}], wrong: [{value: 0}]}
  - {element: Max-Simul-Trans-N5, range: at least 1, rule: n4-n5-range, legal: [{value: 2}, {value: 1}], wrong: [{value: 0}]}
  - {element: group-priority-hierarchy, range: 0 to 7, rule: hierarchy-range, legal: [{value: 0}, {value: 7}], wrong: [{value: -1}, {value: 8}]}
steps:
  - use: store-sample
  - for-each: $legal
    use: accept
    with: {requirement: 24.484/8.2.2.6/$rule, set: {//$element: $value}}
  - for-each: $wrong
    use: refuse-with-any-phrase
    with: {requirement: 24.484/8.2.2.6/$rule, set: {//$element: $value}}
