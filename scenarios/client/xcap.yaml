format: 1
id: client/xcap/tls
title: A CMC uses TLS
every: client-http-request
expect:
  - {requirement: 24.484/6.2.2/client-tls, holds: over-tls}
---
format: 1
id: client/xcap/identity
title: An XCAP request says who sends it
every: client-http-request
expect:
  - {requirement: 24.484/6.2.2/client-identity, holds: identified}
---
format: 1
id: client/xcap/root-and-auid
title: A URI begins with the XCAP root and an AUID
every: client-http-request
expect:
  - {requirement: 24.484/6.3.3.2/client-uri, when: {method: GET, uri: {not: {contains: /~~/}, means: of a document}}, holds: root-and-auid}
  - {requirement: 24.484/6.3.4.2/client-uri, when: {method: PUT, uri: {not: {contains: /~~/}, means: of a document}}, holds: root-and-auid}
  - {requirement: 24.484/6.3.5.2/client-uri, when: {method: DELETE, uri: {not: {contains: /~~/}, means: of a document}}, holds: root-and-auid}
  - {requirement: 24.484/6.3.6.2/client-uri, when: {method: PUT, uri: {contains: /~~/, not: {matches: '/(@[^/]+|namespace::[*])([?].*)?$$'}, means: of an element}}, holds: root-and-auid}
  - {requirement: 24.484/6.3.7.2/client-uri, when: {method: DELETE, uri: {contains: /~~/, not: {matches: '/(@[^/]+|namespace::[*])([?].*)?$$'}, means: of an element}}, holds: root-and-auid}
  - {requirement: 24.484/6.3.8.2/client-uri, when: {method: GET, uri: {contains: /~~/, not: {matches: '/(@[^/]+|namespace::[*])([?].*)?$$'}, means: of an element}}, holds: root-and-auid}
  - {requirement: 24.484/6.3.9.2/client-uri, when: {method: PUT, uri: {matches: '/~~/.*/@[^/]+([?].*)?$$', means: of an attribute}}, holds: root-and-auid}
  - {requirement: 24.484/6.3.10.2/client-uri, when: {method: DELETE, uri: {matches: '/~~/.*/@[^/]+([?].*)?$$', means: of an attribute}}, holds: root-and-auid}
  - {requirement: 24.484/6.3.11.2/client-uri, when: {method: GET, uri: {matches: '/~~/.*/@[^/]+([?].*)?$$', means: of an attribute}}, holds: root-and-auid}
  - {requirement: 24.484/6.3.12.2/client-uri, when: {method: GET, uri: {contains: '/namespace::*', means: of namespace bindings}}, holds: root-and-auid}
---
format: 1
id: client/xcap/uri
title: A URI keeps the syntax of XCAP
every: client-http-request
expect:
  - {requirement: rfc4825/6/client-escapes, holds: escaped-uri}
  - {requirement: rfc4825/6.2/client-tree, holds: in-a-tree}
  - {requirement: rfc4825/6.4/client-prefixes, holds: bound-prefixes}
  - {requirement: rfc4825/7.10/client-bindings, holds: leaves-bindings}
---
format: 1
id: client/xcap/media-type
title: A PUT has the media type of what it writes
every: client-http-request
expect:
  - {requirement: rfc4825/7.1/client-media-type, holds: typed-body}
---
format: 1
id: client/xcap/body
title: A PUT has a well-formed and valid body
every: client-http-request
expect:
  - {requirement: rfc4825/7.4/client-body, holds: sound-body}
  - {requirement: rfc4825/7/client-valid, holds: valid-body}
