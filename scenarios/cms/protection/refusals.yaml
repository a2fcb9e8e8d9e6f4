# TS 24.484 6.3.13.3.2.2: a protected SUBSCRIBE with one defect, after the same without it.
format: 1
id: cms/protection/refused/$defect
title: A SUBSCRIBE that is encrypted $how gets no state
labels: [cms, protection]
needs: [subscribe-authorization, user may read document, anonymous may not read document]
document: mcptt-user-profile
cases:
  - {defect: no-csk, how: under a CSK that it does not bring}
  - {defect: wrong-key, how: under another key than its CSK}
steps:
  - {user: subscribe, protection: valid, control: accepted}
  - user: subscribe
    protection: $defect
    expect:
      - {requirement: 24.484/6.3.13.3.2.2/token-identity, state: none}
      - {requirement: 24.484/6.3.13.3.2.2/undecryptable, when: {state: none}, outcome: refused}
---
format: 1
id: cms/protection/refused/$defect
title: A SUBSCRIBE with $what is refused
labels: [cms, protection]
needs: [user may read document]
document: mcptt-user-profile
cases:
  - {defect: other-server, what: a CSK for another server, rule: csk-recipient}
  - {defect: bad-eccsi-signature, what: a bad ECCSI signature on its CSK, rule: csk-signature}
  - {defect: altered-body, what: a body that was altered after signing, rule: request-signature}
steps:
  - {user: subscribe, protection: valid, control: accepted}
  - user: subscribe
    protection: $defect
    expect: {requirement: 24.484/6.3.13.3.2.2/$rule, outcome: refused}
---
# A server that cannot tell this from the control has not taken the identity from the encrypted token.
format: 1
id: cms/protection/refused/identity-from-token
title: The subscriber is the one in the encrypted token, not the one in P-Asserted-Identity
labels: [cms, protection]
needs: [subscribe-authorization, user may read document, other-user may not read document]
document: mcptt-user-profile
documents: {foreign: {usage: mcptt-user-profile, owner: other-user}}
steps:
  - {other-user: subscribe, protection: valid, resources: foreign, control: accepted}
  - {user: subscribe, protection: valid, control: accepted}
  - other-user: subscribe
    asserted-as: user
    protection: valid
    expect: {requirement: 24.484/6.3.13.3.2.2/token-identity, state: none}
---
format: 1
id: cms/protection/refused/forbidden
title: A SUBSCRIBE whose encrypted list names another user's profile gets 403
labels: [cms, protection]
needs: [subscribe-authorization, user may read document, user may not read foreign]
document: mcptt-user-profile
documents: {foreign: {usage: mcptt-user-profile, owner: other-user}}
steps:
  - {other-user: subscribe, protection: valid, resources: foreign, control: {status: 2xx}}
  - {user: subscribe, protection: valid, control: {status: 2xx}}
  - user: subscribe
    protection: valid
    resources: foreign
    expect: {requirement: 24.484/6.3.13.3.2.2/forbidden, status: 403, state: none}
