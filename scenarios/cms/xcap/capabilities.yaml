format: 1
id: $server/xcap/capabilities
title: The server describes itself in one global document
labels: [$server]
cases: [{server: cms}, {server: gms}]
document: any
steps:
  - reader: get
    says: the capabilities
    path: xcap-caps/global/index
    expect:
      - {requirement: rfc4825/12/served, status: 2xx}
      - {requirement: rfc4825/12.4/media-type, when: {status: 2xx}, media-type: application/xcap-caps+xml}
      - requirement: rfc4825/12.2/structure
        when: {status: 2xx}
        xpath:
          count(/caps:xcap-caps/caps:auids): "1"
          count(/caps:xcap-caps/caps:auids/following-sibling::caps:namespaces): "1"
          count(/*/caps:extensions/following-sibling::caps:auids | /*/caps:namespaces/following-sibling::caps:extensions): "0"
      - requirement: rfc4825/12/lists-itself
        when: {status: 2xx, xpath: {"/caps:xcap-caps/caps:auids": {present: true}, "/caps:xcap-caps/caps:namespaces": {present: true}}}
        xpath:
          "/*/caps:auids/caps:auid[normalize-space(.) = 'xcap-caps']": {present: true}
          "/*/caps:namespaces/caps:namespace[normalize-space(.) = 'urn:ietf:params:xml:ns:xcap-caps']": {present: true}
    finish-if: {status: not 2xx}
  - {reader: get, path: xcap-caps/global/index, control: {status: 2xx}}
  - reader: get
    says: the capabilities, in a user's tree
    path: xcap-caps/users/${user.id}/index
    expect:
      requirement: rfc4825/12.7/global-only
      status: 404
      or: {status: 403, because: authorisation comes before the search for the document}
---
format: 1
id: $server/xcap/capabilities/read-only
title: A user cannot write the server's capabilities
labels: [$server]
cases: [{server: cms}, {server: gms}]
needs: http-authorization
document: any
steps:
  - use: store-sample
  - user: get
    path: xcap-caps/global/index
    save: {served: {body: true}}
    finish-if: {status: not 2xx}
  - user: put
    says: the capabilities as they were served
    path: xcap-caps/global/index
    headers: {Content-Type: application/xcap-caps+xml}
    body: $served
    expect: {requirement: rfc4825/12.9/read-only, outcome: refused}
---
format: 1
id: $server/xcap/capabilities/lists/$usage
title: The capabilities name a usage that is served
labels: [$server]
each-usage: all
document: $usage
steps:
  - {reader: get, control: {status: 2xx}}
  - reader: get
    path: xcap-caps/global/index
    expect:
      requirement: rfc4825/12/lists-usages
      when: {status: 2xx, xpath: {"/caps:xcap-caps": {present: true}}}
      xpath:
        "/*/caps:auids/caps:auid[normalize-space(.) = '$document.auid']": {present: true}
        "/*/caps:namespaces/caps:namespace[normalize-space(.) = '$document.namespace']": {present: true}
