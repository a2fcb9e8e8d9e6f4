format: 1
id: $server/xcap/element-body/$usage
title: An element is refused unless it is one, with its media type
labels: [$server]
each-usage: all
document: $usage
steps:
  - use: store-sample
  - use: replace-leaf
  - writer: put
    node: $document.leaf
    says: as text/plain
    body: <$document.leaf-name>78</$document.leaf-name>
    headers: {Content-Type: text/plain}
    regardless: true
    expect: {requirement: rfc4825/8.2.2/node-type, status: 415}
  - for-each:
      - {says: with no end tag, body: <$document.leaf-name>79}
      - {says: with two elements, body: <$document.leaf-name>80</$document.leaf-name><$document.leaf-name>81</$document.leaf-name>}
      - {says: with text alone, body: "82"}
    use: node-conflict
    with: {requirement: rfc4825/8.2.2/fragment, node: $document.leaf, says: $says, body: $body, error: not-xml-frag, regardless: true}
  - use: node-conflict
    with:
      requirement: rfc4825/8.2.3/cannot-insert
      node: $document.leaf
      says: with an element of another name
      body: <x:other xmlns:x="urn:example:mcxspec">83</x:other>
      error: [cannot-insert, schema-validation-error, constraint-failure]
      regardless: true
---
format: 1
id: cms/xcap/element-encoding/$usage
title: An element that is not in UTF-8 is refused
labels: [cms]
document: $usage
# The control's body, in ISO 8859-1.
cases:
  - {usage: mcptt-service-config, latin: PEM3LWZsb29yLWlkbGU+Nzc8IS0t6S0tPjwvQzctZmxvb3ItaWRsZT4=}
  - {usage: resource-lists, latin: PGRpc3BsYXktbmFtZT43NzwhLS3pLS0+PC9kaXNwbGF5LW5hbWU+}
steps:
  - use: store-sample
  - writer: put
    node: $document.leaf
    body: <$document.leaf-name>77<!--é--></$document.leaf-name>
    control: {status: 2xx}
  - use: node-conflict
    with: {requirement: rfc4825/8.2.2/node-encoding, node: $document.leaf, says: in ISO 8859-1, body-base64: $latin, error: not-utf-8, regardless: true}
---
format: 1
id: $server/xcap/element-no-parent/$usage
title: An element needs a parent to be written in
labels: [$server]
each-usage: all
document: $usage
steps:
  - use: store-sample
  - use: replace-leaf
  - use: node-conflict
    with:
      requirement: rfc4825/8.2.1/no-parent
      node: $document.leaf-parent[2]/$document.leaf-name
      says: below an element that is not there
      regardless: true
      body: &leaf <$document.leaf-name>78</$document.leaf-name>
      error: no-parent
  - writer: put
    says: in a document that does not exist
    path: ${document.folder}absent-$unique
    node: $document.leaf
    body: *leaf
    expect:
      - {requirement: rfc4825/8.2.1/no-parent, when: {status: not 403}, status: 409}
      - {requirement: rfc4825/8.2/node-report, when: {status: 409}, xcap-error: no-parent}
---
format: 1
id: $server/xcap/element-cannot-insert/$usage
title: An element is refused if its URI would not select it
labels: [$server]
each-usage: all
document: $usage
steps:
  - use: store-sample
  - {writer: put, node: '$document.item[2][@$document.key="9"]', body: $document.item-9, control: {status: 2xx}}
  - for-each:
      - {says: with another key than the selector's, step: '[@$document.key="8"]', regardless: true}
      - {says: in place of an element with another key, step: '[@$document.key="1"]', regardless: true}
      - {says: past the end of the list, step: '[4][@$document.key="9"]'}
    use: cannot-insert
    with: {says: $says, node: $document.item$step, body: $document.item-9, regardless: $regardless}
  - use: store-two-items
  - use: node-conflict
    with:
      requirement: rfc4825/8.2.1/no-parent
      node: $document.item/@$document.key
      says: on two elements at once
      body: '"9"'
      error: no-parent
sequences:
  cannot-insert:
    parameters: [says, node, body]
    optional: {regardless: ~}
    steps:
      - use: store-sample
      - use: node-conflict
        with: {requirement: rfc4825/8.2.3/cannot-insert, node: $node, says: $says, body: $body, error: cannot-insert, regardless: $regardless}
---
format: 1
id: $server/xcap/element-cannot-delete/$usage
title: A DELETE needs a URI that selects one element, and none afterwards
labels: [$server]
each-usage: all
document: $usage
steps:
  - use: store-two-items
  - {writer: delete, node: "$document.item[2]", control: {status: 2xx}}
  - use: store-two-items
  - use: node-conflict
    with: {requirement: rfc4825/8.4/cannot-delete, action: delete, node: "$document.item[1]", says: the first of two, error: cannot-delete}
  - use: store-two-items
  - for-each: [{node: "$document.item[3]"}, {node: "$document.item[1]/@absent"}, {node: $document.item}]
    writer: delete
    says: with a selector that does not match exactly one node
    node: $node
    expect: {requirement: rfc4825/8.4/no-match, status: 404}
  - writer: delete
    says: in a document that does not exist
    path: ${document.folder}absent-$unique
    node: $document.item[2]
    expect: {requirement: rfc4825/8.4/no-match, when: {status: not 403}, status: 404}
---
format: 1
id: $server/xcap/element-schema/$usage
title: A write of a node is refused if the document would break its schema
labels: [$server]
each-usage: all
document: $usage
steps:
  - use: store-sample
  - use: replace-leaf
  - use: node-conflict
    with:
      requirement: rfc4825/8.2.5/schema
      report: rfc4825/8.2.5/schema-report
      node: $document.leaf
      says: with an element in place of its value
      regardless: true
      body: <$document.leaf-name><$document.leaf-name>78</$document.leaf-name></$document.leaf-name>
      # The usages of TS 24.484 have rules of their own that repeat the schema's.
      error: &invalid [schema-validation-error, constraint-failure]
  - use: store-sample
  - use: node-conflict
    with:
      requirement: rfc4825/8.4/result-valid
      report: rfc4825/8.2.5/schema-report
      action: delete
      node: $document.required
      says: which the schema requires
      error: *invalid
---
format: 1
id: cms/xcap/element-uniqueness
title: An element is refused if a sibling has its name
labels: [cms]
document: resource-lists
steps:
  - use: store-sample
  - {writer: put, node: "$document.item[2]", body: $document.item-7, control: {status: 2xx}}
  - use: store-sample
  - writer: put
    says: with the name of a sibling
    node: $document.item[2]
    body: $document.item-1
    expect:
      - {requirement: rfc4825/8.2.5/uniqueness, status: 409}
      - {requirement: rfc4825/8.2.5/uniqueness-report, when: {status: 409}, xcap-error: uniqueness-failure}
      - {requirement: rfc4825/11.1/field-prefixes, when: {xpath: {"//err:exists": {present: true}}}, holds: field-prefixes}
---
format: 1
id: cms/xcap/element-constraint
title: An element is refused if it breaks a rule of the service configuration
labels: [cms, constraints]
document: mcptt-service-config
steps:
  - use: store-sample
  - writer: put
    node: &alias $document.root/service-configuration-params/common/min-length-alias
    body: <min-length-alias>255</min-length-alias>
    control: {status: 2xx}
  - writer: put
    node: *alias
    says: with the value 256
    regardless: true
    body: <min-length-alias>256</min-length-alias>
    expect: {requirement: 24.484/8.4.2.6/alias-length, status: 409, xcap-error: constraint-failure}
