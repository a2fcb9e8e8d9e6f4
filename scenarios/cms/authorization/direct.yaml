# TS 24.484 6.3.13.2.2 a: a CMC names one document by the auid parameter of the Request-URI.
format: 1
id: cms/authorization/direct/allowed
title: A user subscribes directly to its profile
labels: [cms, authorization]
needs: [user may read document]
document: mcptt-user-profile
steps:
  - use: subscribe-by-right
    with: {actor: user, to: direct, requirement: 24.484/6.3.13.2.2/direct}
---
format: 1
id: cms/authorization/direct/bad-token
title: A direct SUBSCRIBE without a valid token gets no state
labels: [cms, authorization]
needs: [subscribe-authorization, user may read document, anonymous may not read document]
document: mcptt-user-profile
steps:
  - {user: subscribe, to: direct, control: {status: 2xx}}
  - use: subscribe-in-vain
    for-each: [{token: none}, {token: forged}, {token: expired}]
    with: {actor: user, to: direct, token: $token, requirement: 24.484/6.3.13.2.2/direct-identity}
