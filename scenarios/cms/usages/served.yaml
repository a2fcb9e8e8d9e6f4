# The flow of Annex A.2.3 checks the MCPTT service configuration.
format: 1
id: cms/served/$kind
title: The $kind that the server hands out is valid
labels: [cms]
document: $kind
cases:
  - {kind: mcptt-ue-init-config, clause: 7.2.2.6}
  - {kind: mcptt-ue-config, clause: 8.2.2.6}
  - {kind: mcptt-user-profile, clause: 8.3.2.6}
  - {kind: mcvideo-ue-config, clause: 9.2.2.6}
  - {kind: mcvideo-user-profile, clause: 9.3.2.6}
  - {kind: mcvideo-service-config, clause: 9.4.2.6}
  - {kind: mcdata-user-profile, clause: 10.3.2.6}
  - {kind: mcdata-service-config, clause: 10.4.2.6}
steps:
  - reader: get
    control: {status: 2xx}
    expect: {requirement: 24.484/$clause/served-valid, valid: true}
