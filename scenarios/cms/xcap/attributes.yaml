format: 1
id: $server/xcap/attribute-fetch/$who/$usage
title: $name fetches an attribute
labels: [$server]
each-usage: cms
cases: [{who: user, name: A CMC}, {who: server, name: An MCS server}]
needs: $who may read document
document: $usage
steps:
  - $who: get
    control: accepted
    save: {whole: {body: true}}
    finish-if: {xpath: {count($document.attribute-parent-xpath) * count($document.attribute-xpath): {not: "1"}}}
  - $who: get
    node: $document.attribute
    expect:
      - {requirement: 24.484/6.3.11.3/fetch-attribute, part: {of: $whole, attribute: $document.attribute-xpath}}
      - {requirement: rfc4825/8.3/attribute-quoted, when: {status: 2xx}, holds: att-value}
      - {requirement: rfc4825/8.3/node-media-type, when: {status: 2xx}, media-type: application/xcap-att+xml}
---
format: 1
id: $server/xcap/attribute-write/$usage
title: A PUT adds and replaces an attribute, and a DELETE removes it
labels: [$server]
each-usage: cms
document: $usage
steps:
  - use: store-sample
  - writer: put
    node: $document.free-attribute
    body: '"5"'
    expect:
      - {requirement: 24.484/6.3.9.3/create-attribute, status: 2xx, read-back: {xpath: {$document.free-attribute-xpath: 5}}}
      - {requirement: rfc4825/8.2.7/node-status, when: {status: 2xx}, status: 201}
  - &with-attribute {writer: put, set: {/$document.free-attribute: 5}, control: accepted}
  - writer: put
    node: $document.free-attribute
    says: as a character reference in single quotes
    body: "'&#54;'"
    expect:
      - {requirement: 24.484/6.3.9.3/replace-attribute, status: 2xx, read-back: {xpath: {$document.free-attribute-xpath: 6}}}
      - {requirement: rfc4825/8.2.7/node-status, when: {status: 2xx}, status: not 201}
  - *with-attribute
  - writer: delete
    node: $document.free-attribute
    expect:
      - requirement: 24.484/6.3.10.3/delete-attribute
        status: 2xx
        read-back: {xpath: {count($document.free-attribute-xpath): 0}}
        kept: [count(//*), count(//@*) - count($document.free-attribute-xpath)]
      - {requirement: rfc4825/8.4/delete-etag, when: {status: 2xx}, header: {ETag: {present: true}}}
---
format: 1
id: $server/xcap/attribute-body/$usage
title: An attribute is refused unless it is a quoted value in UTF-8, with its media type
labels: [$server]
each-usage: all
document: $usage
steps:
  - use: store-sample
  - {writer: put, node: $document.free-attribute, body: '"5"', control: {status: 2xx}}
  - writer: put
    node: $document.free-attribute
    says: as text/plain
    body: '"6"'
    headers: {Content-Type: text/plain}
    regardless: true
    expect: {requirement: rfc4825/8.2.2/node-type, status: 415}
  - for-each: [{says: without quotes, body: "7"}, {says: with a bare <, body: '"8<9"'}]
    use: node-conflict
    with: {requirement: rfc4825/8.2.2/att-value, node: $document.free-attribute, says: $says, body: $body, error: not-xml-att-value, regardless: true}
  - use: node-conflict
    with: {requirement: rfc4825/8.2.2/node-encoding, node: $document.free-attribute, says: '"é" in ISO 8859-1', body-base64: Iuki, error: not-utf-8, regardless: true}
---
format: 1
id: $server/xcap/attribute-key/$usage
title: The attribute that a selector relies on cannot be changed through it
labels: [$server]
each-usage: all
document: $usage
steps:
  - use: store-sample
  - {writer: put, node: "$document.item[1]/@$document.key", body: '"9"', control: {status: 2xx}}
  - use: cannot-insert
    with: {node: '$document.item[@$document.key="1"]/@$document.key', says: with the value 9, body: '"9"', regardless: true}
