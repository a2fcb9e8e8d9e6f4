format: 1
sequences:
  # A refusal is judged first, since that needs no NOTIFY. Only the state shows that the request was understood.
  served-alike:
    parameters: [actor, requirement]
    optional: {says: ~, plain: ~, spelling: ~}
    steps:
      - {$actor: subscribe, spelling: $plain, control: {status: 2xx}}
      - $actor: subscribe
        <<: &unusual {says: $says, spelling: $spelling}
        expect: {requirement: $requirement, when: {status: not 2xx}, status: 2xx}
        finish-if: {status: not 2xx}
      - {$actor: subscribe, spelling: $plain, control: accepted}
      - $actor: subscribe
        <<: *unusual
        expect: {requirement: $requirement, outcome: accepted}
---
format: 1
id: cms/subscription/tcp
title: A SUBSCRIBE that is accepted over UDP is accepted over TCP
labels: [cms]
document: any
steps:
  - {reader: subscribe, transport: udp, control: {status: 2xx}}
  - reader: subscribe
    transport: tcp
    expect: {requirement: rfc3261/18/tcp, status: 2xx}
  - {reader: subscribe, transport: udp, control: {status: 2xx, notified: true}}
  - reader: subscribe
    transport: tcp
    expect: {requirement: rfc3261/18/tcp, when: {status: 2xx}, notified: true}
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
  - use: served-alike
    with: {actor: reader, says: with $what, plain: plain, spelling: $spelling, requirement: $requirement}
---
format: 1
id: cms/subscription/spelling/quoted-boundary
title: A SUBSCRIBE with a quoted multipart boundary is accepted
labels: [cms]
# Only a client's SUBSCRIBE has two parts.
needs: [user may read document]
document: any
steps:
  - use: served-alike
    with: {actor: user, says: with a quoted multipart boundary, plain: plain, spelling: quoted-boundary, requirement: rfc3261/7.4.1/quoted-boundary}
---
format: 1
id: $server/subscription/sent-twice
title: A SUBSCRIBE that comes twice over UDP makes one dialog
labels: [$server]
cases: [{server: cms}, {server: gms}]
document: any
steps:
  - reader: subscribe
    says: sent again after its answer
    transport: udp
    twice: true
    # A second dialog cannot be ended, so it should run out soon.
    lifetime: 1m
    control: {status: 2xx}
    expect: {requirement: rfc3261/17.2.2/request-copy, holds: same-answer}
