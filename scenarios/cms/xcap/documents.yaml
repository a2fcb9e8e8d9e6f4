format: 1
id: $server/xcap/retrieve/$who/$usage
title: $name retrieves a document
labels: [$server]
each-usage: cms
cases: [{who: user, name: A CMC}, {who: server, name: An MCS server}]
needs: $who may read document
document: $usage
steps:
  - $who: get
    expect:
      - requirement: 24.484/6.3.3.3/retrieve
        outcome: accepted
      - requirement: rfc4825/8.3/media-type
        when: {status: 2xx}
        media-type: $document.media-type
        or:
          media-type: application/org.3gpp.mcptt-service-config+xml
          xpath: {"'$usage'": mcptt-service-config}
          because: Annex A.2.3 gives the service configuration this type
---
format: 1
id: $server/xcap/update/$usage
title: A PUT replaces a document
labels: [$server]
each-usage: cms
document: $usage
steps:
  - writer: put
    says: a valid document
    expect: {requirement: 24.484/6.3.4.3/update, outcome: accepted}
---
format: 1
id: $server/xcap/delete-and-create/$usage
title: A DELETE removes a document, and a PUT creates it
labels: [$server]
each-usage: cms
needs: document is deletable
document: $usage
steps:
  # Nothing is deleted on a server that takes no PUT, since it could not be put back.
  - use: store-sample
  - writer: delete
    expect:
      requirement: 24.484/6.3.5.3/delete
      outcome: accepted
      or:
        status: [403, 405, 409]
        verdict: inconclusive
        because: 'if these documents are not meant to be deleted, say "deletable: false" in the target'
    finish-if: {read-back: {status: [not 404, not 410]}}
  - writer: delete
    says: a second time
    expect: {requirement: rfc4825/8.4/absent-document, status: 404}
  - writer: put
    says: a valid document, where there is none
    expect:
      - {requirement: 24.484/6.3.2.3/create, outcome: accepted}
      - {requirement: rfc4825/8.2.7/document-created, when: {outcome: accepted}, status: 201}
---
format: 1
id: $server/xcap/replace/$usage
title: A replaced document has a new ETag, and is not reported as created
labels: [$server]
each-usage: all
document: $usage
steps:
  - use: store-sample
  - writer: put
    says: other content
    control: accepted
    expect: {requirement: rfc4825/8.2.7/document-replaced, status: [2xx, not 201]}
    save: {first: {header: ETag}}
    finish-if: {header: {ETag: {present: false}}}
  - writer: put
    says: other content
    control: accepted
    save: {second: {header: ETag}}
    expect:
      - {requirement: rfc4825/8.5/new-etag, when: {header: {ETag: {present: true}}}, header: {ETag: {not: {etag: $first}}}}
    finish-if: {header: {ETag: {present: false}}}
  - reader: get
    control: accepted
    expect: {requirement: rfc4825/8.5/etag-of-write, when: {header: {ETag: {present: true}}}, header: {ETag: {etag: $second}}}
---
format: 1
id: cms/xcap/post
title: A POST is not allowed
labels: [cms]
document: any
steps:
  - {reader: get, control: {status: 2xx}}
  - writer: post
    body: $document.sample
    expect: {requirement: rfc4825/8.1/post, status: 405}
---
format: 1
id: $server/xcap/no-cache
title: Caches are told not to keep a document
labels: [$server]
cases: [{server: cms}, {server: gms}]
document: any
steps:
  - reader: get
    control: {status: 2xx}
    expect:
      requirement: rfc4825/9/no-cache
      header: {Cache-Control: {token: [no-cache, no-store, max-age=0]}}
      or: {header: {Pragma: {token: no-cache}}}
---
format: 1
id: cms/xcap/tls
title: XCAP is served over a current version of TLS
labels: [cms]
steps:
  # Any answer will do.
  - anonymous: get
    path: xcap-caps/global/index
    expect:
      requirement: 24.484/6.2.2/tls
      tls: {at-least: "1.2"}
      or: {tls: {present: false}, verdict: warn, because: a conforming client cannot use an XCAP root without TLS}
---
format: 1
id: $server/xcap/interdependencies
title: A PUT of a document changes what the URIs of its nodes show
labels: [$server]
cases: [{server: cms}, {server: gms}]
document: any
steps:
  - {writer: put, set: {"/${document.leaf}": 41}, control: accepted}
  - {reader: get, node: $document.leaf, finish-if: {body: {not: {matches: '>\s*41\s*<', means: with the value 41}}}}
  - {writer: put, set: {"/${document.leaf}": 42}, control: accepted}
  - reader: get
    node: $document.leaf
    expect: {requirement: rfc4825/8.2.7/interdependencies, status: 2xx, body: {matches: '>\s*42\s*<', means: with the value 42}}
---
format: 1
id: $server/xcap/identical
title: A PUT of what is stored already succeeds
labels: [$server]
cases: [{server: cms}, {server: gms}]
document: any
steps:
  - use: store-sample
  - {writer: put, body: $document.sample, control: {status: 2xx}}
  - writer: put
    says: the same content again
    body: $document.sample
    expect:
      - {requirement: rfc4825/8.2.4/identical, status: 2xx, document: unchanged}
      - {requirement: rfc4825/8.2.7/document-replaced, when: {status: 2xx}, status: not 201}
    save: {tag: {header: ETag}}
    finish-if: {header: {ETag: {present: false}}}
  - reader: get
    expect: {requirement: rfc4825/8.5/etag-of-write, when: {status: 2xx, header: {ETag: {present: true}}}, header: {ETag: {etag: $tag}}}
  - use: need-element-writes
  - writer: put
    says: the same element again
    node: $document.leaf
    body: <$document.leaf-name>70</$document.leaf-name>
    expect:
      - {requirement: rfc4825/8.2.4/identical, status: 2xx, document: unchanged}
      - {requirement: rfc4825/8.2.7/node-status, when: {status: 2xx}, status: not 201}
