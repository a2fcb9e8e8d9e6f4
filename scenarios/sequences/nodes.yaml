# Steps for elements and attributes.
format: 1
sequences:
  # A provisioned document need not have the sample's nodes. Without this one, there is nothing to fetch.
  read-whole-with:
    parameters: [xpath]
    steps:
      - reader: get
        control: {status: 2xx}
        save: {whole: {body: true}}
        finish-if: {xpath: {count($xpath): {not: "1"}}}

  # The sample's item has the key 1. This stores it with a second one, whose key is 7.
  store-two-items:
    steps:
      - writer: put
        says: a list of two
        append: {/$document.item-parent: $document.item-7}
        ignorable: true
        control: {outcome: accepted, read-back: {xpath: {count($document.item-xpath): 2}}}

  replace-leaf:
    steps:
      - writer: put
        node: $document.leaf
        body: <$document.leaf-name>77</$document.leaf-name>
        control: {status: 2xx}

  no-match:
    parameters: [node]
    optional: {requirement: rfc4825/8.3/no-match, query: ~}
    steps:
      - {reader: get, says: with a selector that does not match exactly one node, node: $node, query: $query, expect: {requirement: $requirement, status: 404}}

  node-conflict:
    parameters: [requirement, node, error, says]
    optional: {action: put, body: ~, body-base64: ~, report: rfc4825/8.2/node-report, regardless: ~}
    steps:
      - writer: $action
        says: $says
        node: $node
        body: $body
        body-base64: $body-base64
        regardless: $regardless
        expect:
          - {requirement: $requirement, status: 409}
          - {requirement: $report, when: {status: 409}, xcap-error: $error}
