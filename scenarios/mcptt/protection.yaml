# TS 24.379 7.3.2 2 b and 7.3.3 2 b: the access token under a CSK.
format: 1
id: mcptt/$action/encrypted
title: A $request with an encrypted token binds the user
labels: [mcptt, authorization, protection]
needs: [$need]
cases:
  - {action: register, request: third-party REGISTER, clause: 7.3.2}
  - {action: publish, request: PUBLISH, clause: 7.3.3, need: publish-authorization}
steps:
  - use: binds-another-user
    with: {action: $action}
  - {user: binding, control: {bound: false}}
  - {user: $action, protection: valid}
  - user: binding
    expect: {requirement: 24.379/$clause/decrypt, bound: true}
---
format: 1
id: mcptt/$action/encrypted-$name
title: An encrypted $request with $what binds nothing
labels: [mcptt, authorization, protection]
needs: [$need]
cases:
  - {action: register, request: REGISTER, name: forged-token, what: a forged token, protection: valid, token: forged, rule: 7.3.2/authorise}
  - {action: register, request: REGISTER, name: no-csk, what: no CSK, protection: no-csk, rule: 7.3.2/authorise}
  - {action: register, request: REGISTER, name: wrong-key, what: another key than its CSK, protection: wrong-key, rule: 7.3.2/authorise}
  - {action: register, request: REGISTER, name: other-server, what: a CSK for another server, protection: other-server, rule: 7.3.2/protection}
  - {action: register, request: REGISTER, name: bad-eccsi-signature, what: a badly signed CSK, protection: bad-eccsi-signature, rule: 7.3.2/protection}
  - {action: register, request: REGISTER, name: altered-body, what: an altered body, protection: altered-body, rule: 7.3.2/protection}
  - {action: publish, request: PUBLISH, name: forged-token, what: a forged token, protection: valid, token: forged, rule: 7.3.3/authorise, need: publish-authorization}
  - {action: publish, request: PUBLISH, name: no-csk, what: no CSK, protection: no-csk, rule: 7.3.3/authorise, need: publish-authorization}
  - {action: publish, request: PUBLISH, name: wrong-key, what: another key than its CSK, protection: wrong-key, rule: 7.3.3/authorise, need: publish-authorization}
  - {action: publish, request: PUBLISH, name: other-server, what: a CSK for another server, protection: other-server, rule: 7.3.3/protection, need: publish-authorization}
  - {action: publish, request: PUBLISH, name: bad-eccsi-signature, what: a badly signed CSK, protection: bad-eccsi-signature, rule: 7.3.3/protection, need: publish-authorization}
  - {action: publish, request: PUBLISH, name: altered-body, what: an altered body, protection: altered-body, rule: 7.3.3/protection, need: publish-authorization}
steps:
  - {user: binding, control: {bound: false}}
  - {user: $action, protection: $protection, token: $token}
  - user: binding
    expect: {requirement: 24.379/$rule, bound: false}
    finish-if: {bound: true}
  - {user: $action, protection: valid}
  - {user: binding, control: {bound: true}}
---
format: 1
id: mcptt/publish/encrypted-refusal
title: A PUBLISH whose protection fails is told why
labels: [mcptt, authorization, protection]
needs: [publish-authorization]
steps:
  - {user: publish, protection: valid, control: accepted}
  - {user: publish, operation: remove}
  - user: publish
    protection: altered-body
    expect: {requirement: 24.379/7.3.3/protection-refusal, when: {status: not 2xx}, status: 403, header: {Warning: {matches: '"\s*139\b', means: with the code 139}}}
  # Without a CSK the signature fails too, and a server may try that first.
  - user: publish
    protection: no-csk
    expect: {requirement: 24.379/7.3.3/protection-refusal, when: {status: not 2xx}, status: 403, header: {Warning: {matches: '"\s*(139|140)\b', means: with the code 139 or 140}}}
