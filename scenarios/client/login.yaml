format: 1
id: client/login/requests
title: A client logs in by the code flow with PKCE
every: client-http-request
expect:
  - {requirement: 33.180/B.4/code-flow, holds: code-flow}
  - {requirement: 33.180/B.4/pkce, holds: pkce}
  - {requirement: 33.180/B.4/profile, holds: login-profile}
