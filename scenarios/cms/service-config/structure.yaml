format: 1
id: cms/service-config/auid
title: A service configuration sent under another AUID is refused
labels: [cms, constraints]
document: mcptt-service-config
steps:
  - use: store-sample
  - writer: put
    says: under the AUID org.3gpp.mcptt.no-such-usage
    path: org.3gpp.mcptt.no-such-usage/$document.below-auid
    expect:
      - requirement: 24.484/8.4.2.6/auid
        status: 409
        xcap-error: constraint-failure
        or: {status: [404, 415], verdict: warn, because: "the clause names 409, but RFC 4825 8 asks for this"}
      - {requirement: 24.484/8.4.2.6/phrase, when: {xcap-error: constraint-failure}, phrase: invalid application id used}
---
format: 1
id: cms/service-config/missing/$name
title: A document without $what is refused
labels: [cms, constraints]
document: mcptt-service-config
cases:
  - {name: params, what: <service-configuration-params>, remove: .}
  - {name: parts, what: any of the three parts, remove: [common, on-network, off-network]}
steps:
  - use: store-sample
  - use: refuse
    with: {requirement: "24.484/8.4.2.6/${name}-missing", remove: $remove, phrase: mandatory element is missing}
---
format: 1
id: cms/service-config/combination/$name
title: The combination $name is accepted
labels: [cms, constraints]
document: mcptt-service-config
cases:
  - {name: common, remove: [on-network, off-network]}
  - {name: common+on-network, remove: off-network}
  - {name: common+off-network, remove: on-network}
  - {name: on-network, remove: [common, off-network]}
  - {name: off-network, remove: [common, on-network]}
  - {name: on-network+off-network, remove: common}
  - {name: common+on-network+off-network}
steps:
  - use: store-sample
  - use: accept
    with: {requirement: 24.484/8.4.2.6/combination, remove: $remove}
---
format: 1
id: cms/service-config/combination/two-$part
title: A document with two <$part> elements is refused
labels: [cms, constraints]
document: mcptt-service-config
cases: [{part: common}, {part: on-network}, {part: off-network}]
steps:
  - use: store-sample
  - use: refuse
    with:
      requirement: 24.484/8.4.2.6/combination
      duplicate: $part
      phrase: [semantic error, duplicate attribute or element received]
---
format: 1
id: cms/service-config/duplicate/element
title: A duplicate element is refused
labels: [cms, constraints]
document: mcptt-service-config
steps:
  - use: store-sample
  - for-each:
      - {path: common/min-length-alias}
      - {path: on-network/fc-timers-counters/T1-end-of-rtp-media}
      - {path: off-network/private-call}
    use: refuse-by-rule-or-schema
    with: {requirement: 24.484/8.4.2.6/duplicate, duplicate: $path, phrase: duplicate attribute or element received}
---
format: 1
id: cms/service-config/duplicate/attribute
title: A duplicate attribute is refused
labels: [cms, constraints]
document: mcptt-service-config
steps:
  - use: store-sample
  - use: refuse
    with:
      requirement: 24.484/8.4.2.6/duplicate
      duplicate: "@domain"
      phrase: duplicate attribute or element received
      or:
        - {status: 409, xcap-error: not-well-formed, because: a duplicate attribute is not well-formed XML}
        - {status: 409, xcap-error: schema-validation-error, verdict: warn, because: the clause names <constraint-failure>}
---
format: 1
id: cms/service-config/unknown/$name
title: An unknown $what is ignored
labels: [cms, constraints]
document: mcptt-service-config
cases:
  - name: foreign-element
    what: element of another namespace
    append: {common: '<x:novelty xmlns:x="urn:example:mcxspec">1</x:novelty>'}
  - {name: element-in-anyext, what: element in <anyExt>, append: {common/anyExt: <novelty>1</novelty>}}
  - {name: attribute, what: attribute, set: {common/@novelty: 1}}
  - name: foreign-attribute
    what: attribute of another namespace
    replace: {<on-network>: '<on-network xmlns:x="urn:example:mcxspec" x:novelty="1">'}
steps:
  - use: store-sample
  - use: accept
    with: {requirement: 24.484/8.4.2.6/unknown-ignored, set: $set, append: $append, replace: $replace, ignorable: true}
