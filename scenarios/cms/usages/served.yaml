format: 1
id: cms/served/$kind
title: The $kind that the server hands out is valid, and has its media type
labels: [cms]
document: $kind
cases:
  - {kind: mcptt-ue-init-config, clause: 7.2.2.6}
  - {kind: mcptt-ue-config, clause: 8.2.2.6}
  - {kind: mcptt-user-profile, clause: 8.3.2.6}
  - {kind: mcvideo-ue-config, clause: 9.2.2.6}
  - {kind: mcvideo-user-profile, clause: 9.3.2.6}
  - {kind: mcvideo-service-config, clause: 9.4.2.6}
  - kind: mcdata-user-profile
    clause: 10.3.2.6
    also:
      requirement: 24.484/10.3/required
      when: {xpath: {"count(/d:mcdata-user-profile)": 1}}
      xpath:
        /*/@XUI-URI: {present: true}
        /*/@user-profile-index: {present: true}
        /*/d:Status: {present: true}
        /*/d:Common/@index: {present: true}
        /*/d:Common/d:UserAlias: {present: true}
  - kind: mcdata-service-config
    clause: 10.4.2.6
    also:
      requirement: 24.484/10.4/domain
      when: {xpath: {"/*/d:service-configuration-params": {present: true}}}
      xpath: {"/*/d:service-configuration-params/@domain": {present: true}}
steps:
  - reader: get
    control: {status: 2xx}
    expect:
      - {requirement: 24.484/$clause/served-valid, valid: true}
      - {requirement: rfc4825/8.3/media-type, media-type: $document.media-type}
      - $also
---
format: 1
id: cms/served/$name
title: The mcptt-service-config that $whom is handed is valid, and has its media type
labels: [cms]
document: mcptt-service-config
# A server may generate another document for an MCS server than for a client (A.2.2, A.2.3).
cases:
  - {name: mcptt-service-config, who: reader, whom: a reader, need: ~}
  - {name: mcptt-service-config/server, who: server, whom: an MCS server, need: server may read document}
needs: $need
steps:
  - $who: get
    control: {status: 2xx}
    expect:
      - {requirement: 24.484/8.4.2.6/served-valid, valid: {except: &priorities [priority-namespace, priority-level]}}
      - {requirement: 24.484/8.4.2.6/served-resource-priority, when: {document: own}, valid: {only: *priorities}}
      - {requirement: rfc4825/8.3/media-type, media-type: &either [$document.media-type, application/org.3gpp.mcptt-service-config+xml]}
      - {requirement: 24.484/A.2.3/media-type, when: {media-type: *either}, media-type: $document.media-type}
---
format: 1
id: $server/served/$usage
title: The $usage that the server hands out is valid, and has its media type
labels: [$server]
each-usage: [resource-lists, mcptt-group]
document: $usage
steps:
  - reader: get
    control: {status: 2xx}
    expect:
      - {requirement: rfc4825/8.2.5/schema, valid: {only: schema}}
      - {requirement: rfc4825/8.3/media-type, media-type: $document.media-type}
