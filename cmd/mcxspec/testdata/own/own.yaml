format: 1
id: cms/own/raw-http
title: Saved values go into raw bytes and into header fields
labels: [cms]
document: mcptt-service-config
steps:
  - admin: get
    control: accepted
    save: {etag: {header: ETag}, alias: {xpath: "//*[local-name()='min-length-alias']"}}
  - admin: get
    raw: |
      GET $xcap-path/$document.path HTTP/1.1
      hOsT:   $xcap-host
      Authorization: Bearer $admin.token
      X-Saved: $etag
    expect: {requirement: 24.484/6.3.3.3/retrieve, status: 200, header: {ETag: {etag: $etag}}}
  - admin: get
    headers: {X-Alias: $alias, Authorization: ~}
    expect: {requirement: 24.484/6.3.3.3/retrieve, status: [401, 403]}
---
format: 1
id: cms/own/raw-sip
title: A SUBSCRIBE for another event package is refused, however it is made
labels: [cms]
document: mcptt-service-config
steps:
  - server: subscribe
    headers: {Subject: overridden}
    control: accepted
  - server: subscribe
    raw: |
      SUBSCRIBE sip:$organisation@$domain SIP/2.0
      v: $sip.via
      Max-Forwards: 70
      f: <$server.id>;tag=$sip.tag
      t: <sip:$organisation@$domain>
      i: $sip.call-id
      CSeq:   1 SUBSCRIBE
      m: $sip.contact
      o: no-such-package
      l: 0
    expect: {requirement: 24.484/6.3.13.3.2.4/notifier, status: 4xx}
---
format: 1
id: cms/own/failed-control
title: The clean-up runs after a control has failed
labels: [cms]
document: mcptt-service-config
steps:
  - {admin: get, path: no-such-auid/global/index, control: accepted}
  - admin: get
    headers: {X-Step: after-the-control}
    expect: {requirement: 24.484/6.3.3.3/retrieve, status: 200}
cleanup:
  - {admin: get, headers: {X-Step: clean-up}}
