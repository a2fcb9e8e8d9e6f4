# A server without usable tags fails the checks of those. So what needs no tag of its own comes first.
format: 1
id: $server/xcap/if-match/$usage
title: If-Match lets only the current version be read or replaced
labels: [$server]
each-usage: all
document: $usage
steps:
  - use: store-sample
  - writer: put
    says: with an If-Match of *
    headers: {If-Match: "*"}
    expect: {requirement: rfc7232/3.1/any, outcome: accepted}
  - writer: put
    says: with a tag in If-Match that the document never had
    headers: {If-Match: '"$unique"'}
    regardless: true
    expect: {requirement: rfc7232/3.1/no-match, status: 412}
  - writer: put
    control: accepted
    save: {stale: {header: ETag}}
    finish-if: {header: {ETag: {not: {matches: '^([^W]|W[^/])'}, means: weak or missing}}}
  - writer: put
    control: accepted
    save: {current: {header: ETag}}
    finish-if: {header: {ETag: {etag: $stale}}}
  - {reader: get, control: accepted}
  - reader: get
    says: with the current tag in If-Match
    headers: {If-Match: $current}
    expect: {requirement: rfc7232/3.1/match, outcome: accepted}
  - writer: put
    says: with the current tag in If-Match
    headers: {If-Match: $current}
    expect: {requirement: rfc7232/3.1/match, outcome: accepted}
  - for-each: [{action: get, who: reader}, {action: put, who: writer}]
    $who: $action
    says: with an earlier tag in If-Match
    headers: {If-Match: $stale}
    expect: {requirement: rfc7232/3.1/no-match, status: 412}
---
format: 1
id: $server/xcap/if-none-match/$usage
title: If-None-Match spares a GET the current version, and keeps a PUT from replacing it
labels: [$server]
each-usage: all
document: $usage
steps:
  - use: store-sample
  - writer: put
    says: with an If-None-Match of *
    headers: {If-None-Match: "*"}
    expect: {requirement: rfc7232/3.2/write, status: 412}
  - writer: put
    control: accepted
    save: {stale: {header: ETag}}
    finish-if: {header: {ETag: {present: false}}}
  - writer: put
    control: accepted
    save: {current: {header: ETag}}
    finish-if: {header: {ETag: {etag: $stale}}}
  - {reader: get, control: accepted}
  - reader: get
    says: with an earlier tag in If-None-Match
    headers: {If-None-Match: $stale}
    expect: {requirement: rfc7232/3.2/no-match, outcome: accepted}
  - writer: put
    says: with the current tag in If-None-Match
    headers: {If-None-Match: $current}
    expect: {requirement: rfc7232/3.2/write, status: 412}
---
format: 1
id: $server/xcap/not-modified/$usage
title: A GET of the version that the client holds gets 304
labels: [$server]
each-usage: all
document: $usage
steps:
  - reader: get
    control: {status: 2xx}
    save: {current: {header: ETag}}
    finish-if: {header: {ETag: {present: false}}}
  - for-each:
      - {what: the current tag, tags: $current}
      - {what: a list with the current tag, tags: '"$unique", $current'}
      - {what: "*", tags: "*"}
    reader: get
    says: with $what in If-None-Match
    headers: {If-None-Match: $tags}
    expect:
      - {requirement: rfc7232/3.2/not-modified, status: 304}
      - {requirement: rfc7232/4.1/etag, when: {status: 304}, header: {ETag: {etag: $current}}}
  - reader: get
    says: with another tag in If-None-Match
    headers: {If-None-Match: '"$unique"'}
    expect: {requirement: rfc7232/3.2/no-match, outcome: accepted}
---
format: 1
id: $server/xcap/conditional-delete-and-create
title: Preconditions hold for deleting and creating a document
labels: [$server]
cases: [{server: cms}, {server: gms}]
needs: document is deletable
document: any
steps:
  - writer: put
    control: accepted
    save: {former: {header: ETag, otherwise: '"none"'}}
  - {writer: delete, control: accepted}
  - for-each: [{what: its former tag, tag: $former}, {what: "*", tag: "*"}]
    writer: put
    says: of a deleted document, with $what in If-Match
    headers: {If-Match: $tag}
    expect: {requirement: rfc7232/3.1/no-match, status: 412}
    finish-if: {status: 2xx}
  - writer: put
    says: of a deleted document, with an If-None-Match of *
    headers: {If-None-Match: "*"}
    expect: {requirement: rfc7232/3.2/no-match, status: 2xx}
  - writer: put
    control: accepted
  # A former tag may be current again, if versions are counted from the creation.
  - writer: delete
    says: with another tag in If-Match
    headers: {If-Match: '"$unique"'}
    expect: {requirement: rfc7232/3.1/no-match, status: 412}
    finish-if: {status: 2xx}
  - writer: delete
    says: with an If-None-Match of *
    headers: {If-None-Match: "*"}
    expect: {requirement: rfc7232/3.2/write, status: 412}
    finish-if: {status: 2xx}
  - writer: delete
    says: with an If-Match of *
    headers: {If-Match: "*"}
    expect: {requirement: rfc7232/3.1/any, outcome: accepted}
  - writer: put
    control: accepted
    save: {current: {header: ETag}}
    finish-if: {header: {ETag: {not: {matches: '^([^W]|W[^/])'}, means: weak or missing}}}
  - writer: delete
    says: with the current tag in If-Match
    headers: {If-Match: $current}
    expect: {requirement: rfc7232/3.1/match, outcome: accepted}
