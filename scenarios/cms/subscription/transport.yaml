format: 1
id: cms/subscription/tcp
title: A SUBSCRIBE that is accepted over UDP is accepted over TCP
labels: [cms]
document: any
steps:
  - {reader: subscribe, transport: udp, control: {status: 2xx, notified: true}}
  - reader: subscribe
    transport: tcp
    expect: {requirement: rfc3261/18/tcp, status: 2xx, notified: true}
---
format: 1
id: cms/subscription/retransmission
title: A NOTIFY that gets no answer over UDP is sent again
labels: [cms]
document: any
steps:
  - reader: subscribe
    transport: udp
    answer: nothing
    control: {status: 2xx, notified: true}
    # A large NOTIFY may come over TCP (RFC 3261 18.1.1), where nothing is sent twice.
    expect: {requirement: rfc3261/17.1.2.2/retransmit, when: {holds: notified-over-udp}, holds: retransmitted}
---
format: 1
id: cms/subscription/spelling/$spelling
title: A SUBSCRIBE with $what is accepted
labels: [cms]
document: any
cases:
  - {spelling: compact, what: compact header names, requirement: rfc3261/7.3.3/compact-forms}
  - {spelling: upper-case, what: header names in upper case, requirement: rfc3261/7.3.1/header-forms}
  - {spelling: folded, what: folded header fields, requirement: rfc3261/7.3.1/header-forms}
steps:
  - {reader: subscribe, spelling: plain, control: {status: 2xx, notified: true}}
  - reader: subscribe
    says: with $what
    spelling: $spelling
    expect: {requirement: $requirement, status: 2xx, notified: true}
---
format: 1
id: cms/subscription/spelling/quoted-boundary
title: A SUBSCRIBE with a quoted multipart boundary is accepted
labels: [cms]
# Only a client's SUBSCRIBE has two parts.
needs: [user may read document]
document: any
steps:
  - {user: subscribe, spelling: plain, control: {status: 2xx, notified: true}}
  - user: subscribe
    says: with a quoted multipart boundary
    spelling: quoted-boundary
    expect: {requirement: rfc3261/7.4.1/quoted-boundary, status: 2xx, notified: true}
