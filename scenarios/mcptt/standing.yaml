format: 1
id: mcptt/standing/sip-syntax
title: Every SIP message is well-formed
labels: [mcptt]
every: sip-message
exercised-by: mcptt/settings/multipart
expect:
  - {requirement: rfc3261/7/message-syntax, holds: well-formed}
  - {requirement: rfc3261/18.3/content-length, holds: framed}
---
format: 1
id: mcptt/standing/response-fields
title: A response repeats the fields of its request
labels: [mcptt]
every: sip-response
exercised-by: [mcptt/settings/multipart, mcptt/register/binds]
expect:
  - {requirement: rfc3261/8.2.6.2/response-fields, holds: echoes-request}
  - {requirement: rfc3261/8.2.6.2/response-fields, holds: one-answer}
---
format: 1
id: mcptt/standing/publish-200
title: A PUBLISH that succeeds gets 200
labels: [mcptt]
every: sip-response
exercised-by: mcptt/settings/multipart
expect:
  requirement: 24.379/7.3.4/ok
  when: {method: PUBLISH, status: 2xx}
  status: 200
---
format: 1
id: mcptt/standing/publish-expires
title: A 2xx to a PUBLISH has an Expires, no longer than was asked
labels: [mcptt]
every: sip-response
exercised-by: mcptt/settings/multipart
expect:
  - requirement: rfc3903/6/expires-present
    when: {method: PUBLISH, status: 2xx}
    header: {Expires: {at-least: 0}}
  - requirement: rfc3903/4.2/expires-not-longer
    when: {method: PUBLISH, status: 2xx, header: {Expires: {at-least: 0}}}
    holds: expires-not-longer
---
format: 1
id: mcptt/standing/publish-tag
title: A 2xx to a PUBLISH has one SIP-ETag, which is a token
labels: [mcptt]
every: sip-response
exercised-by: mcptt/settings/multipart
expect:
  - requirement: rfc3903/6/tag-present
    when: {method: PUBLISH, status: 2xx}
    header: {SIP-ETag: {present: true}}
    or: {header: {Expires: 0}, verdict: warn, because: "after a removal a tag names nothing, but the text makes no exception"}
  - requirement: rfc3903/12/tag-form
    when: {method: PUBLISH, status: 2xx, header: {SIP-ETag: {present: true}}}
    header: {SIP-ETag: {matches: "^[A-Za-z0-9.!%*_+`'~-]+$", means: in the form of a SIP token}}
---
format: 1
id: mcptt/standing/publish-423
title: A 423 is for a brief publication, and names the minimum
labels: [mcptt]
every: sip-response
exercised-by: mcptt/refusal/too-brief
expect:
  requirement: rfc3903/6/min-expires
  when: {method: PUBLISH, status: 423}
  holds: names-minimum
---
format: 1
id: mcptt/standing/publish-tag-history
title: Each tag of a publication is new, and replaces the one before
labels: [mcptt]
every: sip-response
exercised-by: mcptt/publication/refresh
expect:
  - {requirement: rfc3903/6/fresh-tag, holds: fresh-tag}
  - {requirement: rfc3903/6/tag-replaced, holds: current-tag}
