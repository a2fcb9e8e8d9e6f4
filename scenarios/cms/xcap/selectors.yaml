format: 1
id: $server/xcap/selector-steps/$usage
title: A selector finds an element by name, wildcard and position, or gets 404
labels: [$server]
each-usage: all
document: $usage
steps:
  - use: fetch-leaf
  - reader: get
    control: accepted
    save: {position: {xpath: "count($document.leaf-xpath/preceding-sibling::*) + 1"}}
  - for-each: [{node: "$document.leaf[1]"}, {node: "$document.leaf-parent/*[$position]"}]
    reader: get
    node: $node
    expect: {requirement: rfc4825/6.3/steps, part: &leaf {of: $whole, element: $document.leaf-xpath}}
  - reader: get
    path: $document.path/%7E%7E/$document.leaf
    says: with the separator as %7E%7E
    expect: {requirement: rfc4825/6/encoded-separator, part: *leaf}
  - for-each: [{node: $document.leaf-parent/absent}, {node: "$document.leaf[2]"}, {node: $document.leaf/@absent}]
    use: no-match
    with: {node: $node}
  - reader: get
    path: ${document.folder}absent-$unique
    node: $document.leaf
    expect: {requirement: rfc4825/8.3/no-match, when: {status: not 403}, status: 404}
  - {use: no-match, with: {requirement: rfc4825/8/unknown-selector, node: $document.leaf/unknown-extension()}}
  - {use: no-match, with: {requirement: rfc4825/6.3/no-declarations, node: '$document.root[@xmlns="$document.namespace"]'}}
sequences:
  fetch-leaf:
    steps:
      - {use: read-whole-with, with: {xpath: $document.leaf-xpath}}
      - {reader: get, node: $document.leaf, control: {part: {of: $whole, element: $document.leaf-xpath}}}
---
format: 1
id: $server/xcap/selector-prefixes/$usage
title: The query binds the prefixes of a selector
labels: [$server]
each-usage: all
document: $usage
steps:
  - use: fetch-leaf
  - reader: get
    node: $document.leaf-xpath
    says: with no query
    expect: {requirement: rfc4825/8/unbound-prefix, status: 400}
  - reader: get
    node: $document.leaf-xpath
    query: xmlns(d=$document.namespace)
    expect: {requirement: rfc4825/6.4/prefixes, part: &leaf {of: $whole, element: $document.leaf-xpath}}
    finish-if: {status: not 2xx}
  - reader: get
    node: $document.leaf-xpath
    query: xmlns(d=urn:example:other)
    says: with the prefix bound to another namespace
    expect: {requirement: rfc4825/6.4/prefixes, status: not 2xx}
  - reader: get
    node: $document.leaf-xpath
    query: other(a)xmlns(d=$document.namespace)
    says: with another scheme in the query
    expect: {requirement: rfc4825/6.4/other-schemes, part: *leaf}
---
format: 1
id: $server/xcap/selector-predicates/$usage
title: A selector finds one element of a list by its attribute
labels: [$server]
each-usage: all
document: $usage
steps:
  - use: store-two-items
  - use: fetch-leaf
  - for-each: [{test: '[@$document.key="7"]'}, {test: "[@$document.key='7']"}, {test: '[2][@$document.key="7"]'}]
    reader: get
    node: $document.item$test
    expect: {requirement: rfc4825/6.3/predicates, part: {of: $whole, element: '$document.item-xpath[@$document.key="7"]'}}
  - reader: get
    node: $document.item[1][@$document.key="7"]
    says: which asks the first element for the key of the second
    expect: {requirement: rfc4825/6.3/predicates, status: not 2xx}
  - {use: no-match, with: {node: $document.item}}
  - for-each: [{key: é, requirement: rfc4825/6.3/predicates}, {key: a~~b, requirement: rfc4825/8/first-separator}]
    use: fetch-by-key
    with: {key: $key, requirement: $requirement}
sequences:
  fetch-by-key:
    parameters: [key, requirement]
    steps:
      # A server may keep keys as numbers, and then has no such element to select.
      - writer: put
        set: {/$document.item/@$document.key: $key}
        finish-if: {read-back: {xpath: {$document.item-xpath/@$document.key: {not: $key}}}}
      - {use: read-whole-with, with: {xpath: $document.item-xpath}}
      - reader: get
        node: $document.item[@$document.key="$key"]
        expect: {requirement: $requirement, part: {of: $whole, element: $document.item-xpath}}
