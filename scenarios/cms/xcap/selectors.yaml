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
      - {reader: get, node: $document.leaf, control: {status: 2xx}}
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
    # A 400 counts only further down, once the server has shown that it takes prefixes at all.
    expect: {requirement: rfc4825/8/unbound-prefix, when: {status: not 400}, status: 400}
  - reader: get
    node: $document.leaf-xpath
    query: xmlns(d=$document.namespace)
    expect: {requirement: rfc4825/6.4/prefixes, part: &leaf {of: $whole, element: $document.leaf-xpath}}
    finish-if: {status: not 2xx}
  - for-each: [{says: with no query, query: ~}, {says: with a query that binds another prefix, query: "xmlns(e=$document.namespace)"}]
    reader: get
    node: $document.leaf-xpath
    query: $query
    says: $says
    expect: {requirement: rfc4825/8/unbound-prefix, status: 400}
  - reader: get
    node: $document.leaf-xpath
    query: xmlns(d=urn:example:other)
    says: with the prefix bound to another namespace
    expect: {requirement: rfc4825/6.4/prefixes, status: 404}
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
    expect: {requirement: rfc4825/6.3/predicates, status: 404}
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
---
# These take whatever the served document holds, so they need neither a write nor the sample's nodes.
format: 1
id: $server/xcap/selector-served/$usage
title: Positions, predicates, prefixes and percent-encoding work on the document as it is served
labels: [$server]
each-usage: all
document: $usage
steps:
  - reader: get
    control: {status: 2xx, xpath: {"count(/d:$document.root)": 1}}
    save: {whole: {body: true}, children: {xpath: count(/*/*)}, beyond: {xpath: count(/*/*) + 1}, value: {xpath: $document.attribute-xpath}}
    finish-if: {xpath: {count(/*/*): 0}}
  - {reader: get, node: $document.root, control: {status: 2xx}}
  - for-each: [{node: "$document.root/*[1]", element: "/*/*[1]"}, {node: "*/*[$children]", element: "/*/*[last()]"}]
    reader: get
    node: $node
    expect: {requirement: rfc4825/6.3/steps, part: {of: $whole, element: $element}}
  - for-each: [{node: "$document.root/*[$beyond]"}, {node: $document.root/absent}, {node: $document.root/@absent}, {node: absent}]
    use: no-match
    with: {node: $node}
  - reader: get
    node: $document.root/%2A%5b1%5d
    says: with a percent-encoded * and lower-case hexadecimal digits
    expect: {requirement: rfc4825/6/encoded-selector, part: {of: $whole, element: "/*/*[1]"}}
  - reader: get
    node: p:$document.root
    query: xmlns(p=$document.namespace)
    expect: {requirement: rfc4825/6.4/prefixes, part: {of: $whole, element: /*}}
  - reader: get
    control: {status: 2xx}
    finish-if: {xpath: {count($document.attribute-parent-xpath) * count($document.attribute-xpath): {not: "1"}}}
  - for-each: [{test: '[@$document.attribute-name="$value"]'}, {test: "[1][@$document.attribute-name='$value']"}]
    reader: get
    node: $document.attribute-parent$test
    expect: {requirement: rfc4825/6.3/predicates, part: {of: $whole, element: $document.attribute-parent-xpath}}
  - use: no-match
    with: {requirement: rfc4825/6.3/predicates, node: '$document.attribute-parent[@$document.attribute-name="${value}x"]'}
  - reader: get
    node: $document.attribute-parent/%40$document.attribute-name
    says: with a percent-encoded @
    expect: {requirement: rfc4825/6/encoded-selector, part: {of: $whole, attribute: $document.attribute-xpath}}
  - {reader: get, control: {status: 2xx}, finish-if: {xpath: {count(/*/*/*): {at-most: 1}}}}
  - {use: no-match, with: {node: "$document.root/*/*"}}
