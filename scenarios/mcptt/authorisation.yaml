# TS 24.379 7.3.2 and 7.3.3. Each scenario first shows that the user has no binding.
format: 1
id: mcptt/register/binds
title: A third-party REGISTER with a valid token binds the user
labels: [mcptt, authorization]
steps:
  - {user: binding, control: {bound: false}}
  - user: register
    expect: {requirement: 24.379/7.3.2/third-party-register, status: 2xx}
    finish-if: {status: not 2xx}
  - user: binding
    expect: {requirement: 24.379/7.3.2/bind, bound: true}
---
format: 1
id: mcptt/register/public-identity
title: The identity of the third-party REGISTER is bound, and not that of the client's own
labels: [mcptt, authorization]
steps:
  - use: binds-another-user
    with: {action: register}
  - {user: binding, control: {bound: false}}
  - user: register
    registered-as: sip:mcxspec-$unique@$domain
    says: whose client has registered a temporary identity
    control: accepted
  - user: binding
    expect: {requirement: 24.379/7.3.2/public-identity, bound: true}
---
format: 1
id: mcptt/register/${token}-token
title: A third-party REGISTER with $what binds nothing
labels: [mcptt, authorization]
cases:
  - {token: forged, what: a forged token, rule: authorise}
  - {token: unsigned, what: an unsigned token, rule: authorise}
  - {token: expired, what: an expired token, rule: authorise}
  - {token: wrong-scope, what: a token for another service, rule: scope}
steps:
  - {user: binding, control: {bound: false}}
  - {user: register, token: $token}
  - user: binding
    expect: {requirement: 24.379/7.3.2/$rule, bound: false}
    finish-if: {bound: true}
  - {user: register, control: accepted}
  - {user: binding, control: {bound: true}}
---
format: 1
id: mcptt/publish/binds
title: A PUBLISH with a valid token binds the user
labels: [mcptt, authorization]
needs: [publish-authorization]
steps:
  - {user: binding, control: {bound: false}}
  - {user: publish, control: accepted}
  - user: binding
    expect: {requirement: 24.379/7.3.3/bind, bound: true}
---
format: 1
id: mcptt/publish/asserted-identity
title: The identity in P-Asserted-Identity is bound, whatever From says
labels: [mcptt, authorization]
needs: [publish-authorization]
steps:
  - use: binds-another-user
    with: {action: publish}
  - {user: binding, control: {bound: false}}
  - user: publish
    headers: {From: '"Anonymous" <sip:anonymous@anonymous.invalid>;tag=$unique'}
  - user: binding
    expect: {requirement: 24.379/7.3.3/asserted-identity, bound: true}
---
format: 1
id: mcptt/publish/two-identities/$name
title: A PUBLISH does not bind another user whom its $field names
labels: [mcptt, authorization]
needs: [publish-authorization, $need]
cases:
  - name: from-and-to
    field: From or To
    headers: {From: "<$other-user.sip-uri>;tag=$unique", To: "<$other-user.sip-uri>"}
  - {name: request-uri, field: Request-URI, uri: $other-user.sip-uri, need: publish-to-user}
steps:
  - {other-user: binding, control: {bound: false}}
  - {user: publish, uri: $uri, headers: $headers, says: with other-user in its $field}
  - other-user: binding
    expect: {requirement: 24.379/7.3.3/asserted-identity, bound: false}
    finish-if: {bound: true}
  - {other-user: publish, control: accepted}
  - {other-user: binding, control: {bound: true}}
---
format: 1
id: mcptt/publish/${token}-token
title: A PUBLISH with $what binds nothing
labels: [mcptt, authorization]
needs: [publish-authorization]
cases:
  - {token: forged, what: a forged token, rule: authorise}
  - {token: unsigned, what: an unsigned token, rule: authorise}
  - {token: expired, what: an expired token, rule: authorise}
  - {token: wrong-scope, what: a token for another service, rule: scope}
steps:
  - {user: binding, control: {bound: false}}
  - {user: publish, token: $token}
  - user: binding
    expect: {requirement: 24.379/7.3.3/$rule, bound: false}
    finish-if: {bound: true}
  - {user: publish, control: accepted}
  - {user: binding, control: {bound: true}}
---
format: 1
id: mcptt/publish/refusal
title: A PUBLISH with a forged token is told that authorisation failed
labels: [mcptt, authorization]
needs: [publish-authorization]
steps:
  - {user: publish, control: accepted}
  - {user: publish, operation: remove}
  - user: publish
    token: forged
    expect: {requirement: 24.379/7.3.3/refusal, status: 403, header: {Warning: {matches: '"\s*101\b', means: with the code 101}}}
---
format: 1
sequences:
  # The control for a request that should bind: the plain one binds another user.
  binds-another-user:
    parameters: [action]
    steps:
      - {other-user: binding, control: {bound: false}}
      - {other-user: $action, control: accepted}
      - {other-user: binding, control: {bound: true}}
