format: 1
id: client/sip/request-syntax
title: Every SIP request is well-formed
every: client-request
expect:
  - {requirement: rfc3261/7/client-syntax, holds: well-formed}
  - {requirement: rfc3261/7.4.1/client-multipart, holds: readable-body}
  - {requirement: rfc3261/18.3/client-content-length, holds: framed}
---
format: 1
id: client/sip/response-syntax
title: Every SIP response is well-formed
every: client-response
expect:
  - {requirement: rfc3261/7/client-syntax, when: {holds: is-response}, holds: well-formed}
  - {requirement: rfc3261/18.3/client-content-length, holds: framed}
---
format: 1
id: client/sip/via
title: A request has a Via of its own
every: client-request
expect:
  - {requirement: rfc3261/8.1.1.7/client-branch, holds: fresh-branch}
  - {requirement: rfc3261/18.1.1/client-via-transport, holds: via-transport}
---
format: 1
id: client/sip/max-forwards
title: A request sets out with Max-Forwards 70
every: client-request
expect:
  - {requirement: rfc3261/8.1.1.6/client-max-forwards, holds: seventy-hops}
---
format: 1
id: client/sip/contact
title: A SUBSCRIBE has a Contact
every: client-request
expect:
  - {requirement: rfc3261/8.1.1.8/client-contact, holds: reachable}
---
format: 1
id: client/sip/response-fields
title: A response repeats the fields of its NOTIFY
every: client-response
expect:
  - {requirement: rfc3261/8.2.6.2/client-response, holds: echoes-notify}
---
format: 1
id: client/sip/dialog
title: A refresh keeps the tags, URIs and sequence of its dialog
every: client-request
expect:
  - {requirement: rfc3261/12.2.1.1/client-tags, holds: keeps-tags}
  - {requirement: rfc3261/12.2.1.1/client-uris, holds: keeps-uris}
  - {requirement: rfc3261/12.2.1.1/client-cseq, holds: counts-up}
---
format: 1
id: client/sip/routing
title: A refresh follows the route set to the remote target
every: client-request
expect:
  - {requirement: rfc3261/12.2.1.1/client-route-set, holds: keeps-route}
  - {requirement: rfc3261/12.2.1.1/client-remote-target, holds: keeps-target}
