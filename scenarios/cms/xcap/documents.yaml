format: 1
id: $server/xcap/retrieve/$who/$usage
title: $name retrieves a document
labels: [$server]
each-usage: all
cases: [{who: user, name: A CMC}, {who: server, name: An MCS server}]
needs: $who may read document
document: $usage
steps:
  - $who: get
    expect:
      - requirement: 24.484/6.3.3.3/retrieve
        outcome: accepted
      - requirement: rfc4825/8.3/media-type
        when: {outcome: accepted}
        media-type: [$document.media-type, application/org.3gpp.mcptt-service-config+xml]
---
format: 1
id: $server/xcap/update/$usage
title: A PUT replaces a document
labels: [$server]
each-usage: all
document: $usage
steps:
  - writer: put
    says: a valid document
    expect: {requirement: 24.484/6.3.4.3/update, outcome: accepted}
