format: 1
id: $server/standing/http-syntax
title: Every HTTP response is well-formed
labels: [$server]
cases: [{server: cms, by: cms/authorization/http/forged-token/mcptt-service-config}, {server: gms, by: gms/xcap/absent/mcptt-group}]
every: http-response
exercised-by: $by
expect: {requirement: rfc7230/3/message-syntax, holds: well-formed}
---
format: 1
id: $server/standing/success-status
title: Success is 200, or 201 to a PUT
labels: [$server]
cases: [{server: cms, by: cms/xcap/update/mcptt-service-config}, {server: gms, by: gms/xcap/replace/mcptt-group}]
every: http-response
exercised-by: $by
expect:
  - {requirement: rfc4825/8.2.7/success-status, when: {method: PUT, status: 2xx}, status: [200, 201]}
  - {requirement: rfc4825/8.2.7/success-status, when: {method: [GET, DELETE], status: 2xx}, status: 200}
---
format: 1
id: $server/standing/etag-present
title: A successful GET or PUT has an ETag
labels: [$server]
cases: [{server: cms, by: cms/xcap/update/mcptt-service-config}, {server: gms, by: gms/xcap/replace/mcptt-group}]
every: http-response
exercised-by: $by
expect: {requirement: rfc4825/8.5/etag-present, when: {method: [GET, PUT], status: 2xx}, header: {ETag: {present: true}}}
---
format: 1
id: $server/standing/etag-quoted
title: An ETag is quoted
labels: [$server]
cases: [{server: cms, by: cms/xcap/update/mcptt-service-config}, {server: gms, by: gms/xcap/replace/mcptt-group}]
every: http-response
exercised-by: $by
expect:
  requirement: rfc7232/2.3/etag-quoted
  when: {header: {ETag: {present: true}}}
  header: {ETag: {matches: '^(W/)?"[^"]*"$', means: in quotes}}
---
format: 1
id: $server/standing/error-report
title: The body of a 409 is an XCAP error report
labels: [$server]
cases: [{server: cms, by: cms/service-config/alias-length}, {server: gms, by: gms/xcap/not-well-formed/mcptt-group}]
every: http-response
exercised-by: $by
expect:
  requirement: rfc4825/11/error-report
  when: {status: 409, body: {present: true}}
  media-type: application/xcap-error+xml
  holds: error-report
---
format: 1
id: $server/standing/empty-200
title: A 200 to a PUT has no body
labels: [$server]
cases: [{server: cms, by: cms/xcap/update/mcptt-service-config}, {server: gms, by: gms/xcap/replace/mcptt-group}]
every: http-response
exercised-by: $by
expect: {requirement: rfc4825/8.2.7/empty-200, when: {method: PUT, status: [2xx, not 201]}, body: {present: false}}
---
format: 1
id: $server/standing/error-report-uris
title: The URIs in an error report are percent-encoded
labels: [$server]
cases: [{server: cms, by: cms/xcap/uniqueness}, {server: gms, by: gms/xcap/element-no-parent/mcptt-group}]
every: http-response
exercised-by: $by
expect:
  - requirement: rfc4825/11.1/encoded-uris
    when: {status: 409, xpath: {"//err:ancestor": {present: true}}}
    xpath: {"//err:ancestor": {matches: &encoded '^(https?://[^/]+)?([-\w.~!&''()*+,;=:@/?$$]|%[[:xdigit:]]{2})*$$', means: in percent-encoded form}}
  - requirement: rfc4825/11.1/encoded-uris
    when: {status: 409, xpath: {"//err:exists/@field": {present: true}}}
    xpath: {"//err:exists/@field": {matches: *encoded, means: in percent-encoded form}}
---
format: 1
id: $server/standing/no-cleartext-basic
title: No answer without TLS asks for a password in clear
labels: [$server]
cases: [{server: cms}, {server: gms}]
needs: plain-http
every: http-response
exercised-by: $server/xcap/no-cleartext-basic
expect:
  - {requirement: rfc4825/14/no-cleartext-basic, when: {header: {WWW-Authenticate: {present: true}}}, header: {WWW-Authenticate: {not: {token: Basic}}}}
---
format: 1
id: $server/standing/challenge
title: A 401 has a challenge
labels: [$server]
cases: [{server: cms, by: cms/authorization/http/forged-token/mcptt-service-config}, {server: gms, by: gms/policy/identity/forged-token}]
every: http-response
exercised-by: $by
expect: {requirement: rfc7235/3.1/challenge, when: {status: 401}, header: {WWW-Authenticate: {matches: '\S', means: with a challenge}}}
---
format: 1
id: $server/standing/allow
title: A 405 says what is allowed
labels: [$server]
cases: [{server: cms, by: cms/xcap/post}, {server: gms, by: gms/xcap/namespace-write/mcptt-group}]
every: http-response
exercised-by: $by
expect: {requirement: rfc7231/6.5.5/allow, when: {status: 405}, header: {Allow: {present: true}}}
