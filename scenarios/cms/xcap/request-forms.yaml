# What ordinary HTTP clients send, and a server must take.
format: 1
id: $server/xcap/get-forms/$part
title: A GET of $what is served with the header fields that clients add
labels: [$server]
cases:
  - {server: cms, part: document, what: a document, type: $document.media-type}
  - {server: cms, part: element, what: an element, type: application/xcap-el+xml, node: $document.root}
  - {server: gms, part: document, what: a document, type: $document.media-type}
  - {server: gms, part: element, what: an element, type: application/xcap-el+xml, node: $document.root}
document: any
steps:
  - {reader: get, node: $node, control: {status: 2xx}}
  - for-each: [{accept: $type}, {accept: "*/*"}, {accept: "application/*"}, {accept: "text/html, application/xcap-error+xml;q=0.5, $type ; q=0.9"}]
    reader: get
    node: $node
    says: "with Accept: $accept"
    headers: {Accept: $accept}
    expect: {requirement: rfc7231/5.3.2/accept, status: 2xx, body: &served {contains: $document.root}}
  - for-each:
      - {says: on a connection that is to stay, headers: {Connection: keep-alive}}
      - {says: on a connection that is to close, headers: {Connection: close}}
      - {says: with a length of 0 and a host in lower case, headers: {content-length: "0", host: $xcap-host}}
      - {says: with fields that the server need not know, headers: {User-Agent: mcxspec, Accept-Encoding: identity, X-Unknown: ""}}
    reader: get
    node: $node
    says: $says
    headers: $headers
    expect: {requirement: rfc7230/3.2/field-forms, status: 2xx, body: *served}
---
format: 1
id: $server/xcap/absolute-form
title: A GET may name the whole URI, and spell its credentials in any case
labels: [$server]
cases: [{server: cms}, {server: gms}]
needs: user may read document
document: any
steps:
  - {user: get, control: {status: 2xx}}
  - user: get
    says: with the field and the scheme of its token in lower case
    headers: {authorization: bearer $user.token}
    expect: {requirement: rfc7230/3.2/field-forms, status: 2xx}
  - user: get
    says: with an absolute URI as its target
    raw: |+
      GET $xcap-root/$document.path HTTP/1.1
      Host: $xcap-host
      Authorization: Bearer $user.token

    expect: {requirement: rfc7230/5.3.2/absolute-form, status: 2xx, body: {contains: $document.root}}
---
format: 1
id: $server/xcap/type-forms/$part
title: The media type of $what is compared as a whole, case and parameters aside
labels: [$server]
cases:
  - {server: cms, part: document, what: a document, type: $document.media-type, other: application/xcap-el+xml, rule: document-type}
  - {server: gms, part: document, what: a document, type: $document.media-type, other: application/xcap-el+xml, rule: document-type}
  - server: cms
    part: element
    what: an element
    type: application/xcap-el+xml
    other: $document.media-type
    rule: node-type
    node: $document.leaf
    body: <$document.leaf-name>$value</$document.leaf-name>
  - server: cms
    part: attribute
    what: an attribute
    type: application/xcap-att+xml
    other: application/xcap-el+xml
    rule: node-type
    node: $document.free-attribute
    body: '"$value"'
document: any
steps:
  - use: store-sample
  - reader: get
    control: {status: 2xx}
    save: {upper: {xpath: "translate('$type', 'abcdefghijklmnopqrstuvwxyz', 'ABCDEFGHIJKLMNOPQRSTUVWXYZ')"}}
  - {for-each: [{value: 50}], writer: put, node: $node, body: $body, control: accepted}
  - for-each:
      - {value: 51, sent: "$type;charset=utf-8", requirement: rfc4825/8.2.2/type-parameter}
      - {value: 52, sent: $upper, requirement: rfc7231/3.1.1.1/type-forms}
      - {value: 53, sent: "$type ; Charset=UTF-8", requirement: rfc7231/3.1.1.1/type-forms}
      - {value: 54, sent: '$type; charset="UTF-8"', requirement: rfc7231/3.1.1.1/type-forms}
    writer: put
    node: $node
    body: $body
    says: as $sent
    headers: {Content-Type: $sent}
    expect: {requirement: $requirement, outcome: accepted}
  - for-each: [{value: 55, sent: $other}, {value: 56, sent: "${type}-patch"}, {value: 57, sent: 'text/plain; was="$type"'}]
    writer: put
    node: $node
    body: $body
    says: as $sent
    headers: {Content-Type: $sent}
    regardless: true
    expect: {requirement: rfc4825/8.2.2/$rule, status: 415}
---
# Some servers hang on these, hence the label last.
format: 1
id: $server/xcap/framing/$name
title: A PUT $what is carried out
labels: [$server, $late]
cases:
  - &chunked
    server: cms
    name: chunked
    what: in chunks
    late: last
    headers: {Transfer-Encoding: chunked}
    requirement: rfc7230/4.1/chunked
    # A write that hangs may still land, so a request that changes nothing tries the framing first.
    first:
      reader: get
      says: with a body in chunks
      headers: {Transfer-Encoding: chunked}
      body: ignored
      must-answer: true
      expect: {requirement: rfc7230/4.1/chunked, status: [2xx, 3xx, 4xx, 5xx]}
    or: {status: 411, verdict: warn, because: "a server may ask for a length, but a client that streams has none"}
  - &continue
    server: cms
    name: continue
    what: that expects 100 Continue
    first: ~
    headers: {Expect: 100-continue}
    requirement: rfc7231/5.1.1/continue
    or: {status: 417, verdict: warn, because: the client must send it again without the expectation}
  - {<<: *chunked, server: gms}
  - {<<: *continue, server: gms}
document: any
steps:
  - use: store-sample
  - $first
  - {writer: put, says: $what, headers: $headers, must-answer: true, expect: &done {requirement: $requirement, outcome: accepted, or: $or}}
  - use: need-element-writes
  - {writer: put, says: $what, node: $document.leaf, body: <$document.leaf-name>71</$document.leaf-name>, headers: $headers, expect: *done}
---
format: 1
id: $server/xcap/framing/large
title: A large document is read to its end
# A server that hangs on it leaves a write in doubt, which takes a minute to rule out.
labels: [$server, last, slow]
cases: [{server: cms, step: &x32 xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx}, {server: gms, step: *x32}]
document: any
steps:
  - use: store-sample
  - reader: get
    control: {status: 2xx}
    save: {filler: {xpath: "replace(replace('$step$step$step', 'x', '$step'), 'x', '$step')"}}
  - writer: put
    says: with a comment of 96 kB
    replace: {"<${document.root}": "<!-- $filler --><${document.root}"}
    ignorable: true
    expect: {requirement: rfc7230/3.3/whole-body, when: {status: not 413}, outcome: accepted}
