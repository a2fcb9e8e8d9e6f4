# These need no write: each part is compared with the whole document as the same sender gets it.
format: 1
id: $server/xcap/element-fetch/$who/$usage
title: $name fetches an element
labels: [$server]
each-usage: cms
cases: [{who: user, name: A CMC}, {who: server, name: An MCS server}]
needs: $who may read document
document: $usage
steps:
  - {$who: get, control: accepted, save: {whole: {body: true}}}
  - $who: get
    node: $document.root
    expect:
      - {requirement: 24.484/6.3.8.3/fetch-element, part: {of: $whole, element: /*}}
      - {requirement: rfc4825/8.3/node-media-type, when: {status: 2xx}, media-type: application/xcap-el+xml}
  - $who: get
    control: accepted
    finish-if: {xpath: {count($document.leaf-xpath): {not: "1"}}}
  - $who: get
    node: $document.leaf
    expect:
      - {requirement: 24.484/6.3.8.3/fetch-element, part: {of: $whole, element: $document.leaf-xpath}}
      - requirement: rfc4825/8.3/no-added-declarations
        when: {part: {of: $whole, element: $document.leaf-xpath}}
        part: {of: $whole, declarations: $document.leaf-xpath}
---
format: 1
id: $server/xcap/element-shares-etag/$usage
title: An element has its document's ETag
labels: [$server]
each-usage: all
document: $usage
steps:
  - reader: get
    control: {status: 2xx}
    save: {tag: {header: ETag}}
    finish-if: {header: {ETag: {present: false}}}
  # A server that ignores the selector has the same ETag too, so the answer must be the node.
  - reader: get
    node: $document.attribute
    expect:
      requirement: rfc4825/8.5/shared-etag
      when: {status: 2xx, header: {ETag: {present: true}}, body: {present: true, not: {contains: "<"}}}
      header: {ETag: {etag: $tag}}
  - {use: read-whole-with, with: {xpath: $document.leaf-xpath}}
  - reader: get
    node: $document.leaf
    control: {status: 2xx}
    expect:
      requirement: rfc4825/8.5/shared-etag
      when: {header: {ETag: {present: true}}, part: {of: $whole, element: $document.leaf-xpath}}
      header: {ETag: {etag: $tag}}
