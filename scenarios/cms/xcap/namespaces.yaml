# A GET of the bindings of any element that exists can crash Kamailio 5.6.3, hence the label last.
format: 1
id: $server/xcap/namespace-fetch/$who/$usage
title: $name fetches namespace bindings
labels: [$server, last]
each-usage: cms
cases: [{who: user, name: A CMC}, {who: server, name: An MCS server}]
needs: $who may read document
document: $usage
steps:
  - {$who: get, control: {status: 2xx, xpath: {"count(/d:$document.root)": 1}}, save: {whole: {body: true}}}
  - $who: get
    node: $document.root/namespace::*
    expect:
      - {requirement: 24.484/6.3.12.3/fetch-bindings, status: 2xx, body: {contains: $document.namespace}}
      - {requirement: rfc4825/10/bindings, when: {status: 2xx, body: {contains: $document.namespace}}, part: {of: $whole, bindings: /*}}
      - {requirement: rfc4825/8.3/node-media-type, when: {status: 2xx}, media-type: application/xcap-ns+xml}
    finish-if: {status: not 2xx}
  - $who: get
    node: $document.root/*[1]/namespace::*
    expect: {requirement: rfc4825/10/bindings, when: {status: 2xx}, part: {of: $whole, bindings: "/*/*[1]"}}
---
format: 1
id: $server/xcap/namespace-inherited/$usage
title: The bindings of an element include those of its ancestors
labels: [$server, last]
each-usage: all
document: $usage
steps:
  - writer: put
    set: {"/$document.root/@xmlns:outer": "urn:example:outer", "/$document.leaf-parent/@xmlns:inner": "urn:example:inner"}
    ignorable: true
    control: accepted
  - {use: read-whole-with, with: {xpath: $document.leaf-xpath}}
  - reader: get
    node: $document.leaf/namespace::*
    control: {status: 2xx}
    expect: {requirement: rfc4825/10/bindings, part: {of: $whole, bindings: $document.leaf-xpath}}
---
format: 1
id: $server/xcap/namespace-write/$usage
title: Namespace bindings cannot be written
labels: [$server]
each-usage: all
document: $usage
steps:
  - use: store-sample
  - use: replace-leaf
  - for-each:
      - {action: put, body: '<$document.leaf-name xmlns="$document.namespace"/>', headers: {Content-Type: application/xcap-ns+xml}}
      - {action: delete}
    writer: $action
    says: to its namespace bindings
    node: $document.leaf/namespace::*
    body: $body
    headers: $headers
    regardless: true
    expect: {requirement: rfc4825/8.2/bindings-read-only, status: 405, header: {Allow: {token: GET}}}
