format: 1
id: cms/subscription/tcp
title: A SUBSCRIBE that is accepted over UDP is accepted over TCP
labels: [cms]
document: mcptt-service-config
steps:
  - {server: subscribe, transport: udp, control: {status: 2xx, notified: true}}
  - server: subscribe
    transport: tcp
    expect: {requirement: rfc3261/18/tcp, status: 2xx, notified: true}
