# TS 24.481 6.3.13.3.2.2: identity hiding. A subscription in clear comes first, so that only the protection can be why a later one fails.
format: 1
id: gms/protection/subscription
title: An encrypted SUBSCRIBE is honoured, and its NOTIFYs are encrypted and signed under the CSK
labels: [gms, protection]
document: mcptt-group
steps:
  - {user: subscribe, resources: $document.alias, control: accepted}
  - {user: unsubscribe}
  - user: subscribe
    protection: valid
    resources: $document.alias
    expect:
      - {requirement: 24.481/6.3.13.3.2.2/decrypt-info, status: 2xx}
      - {requirement: 24.481/6.3.13.3.2.2/decrypt-list, when: {status: 2xx}, reports: $document.alias}
      - &protected
        requirement: 24.481/6.3.13.3.2.2/protect-notify
        when: &body {notify: {body: {present: true}}}
        holds: [hides-identities, carries-signature]
      - &encrypted {requirement: 24.481/6.3.13.3.2.2/notify-encryption, when: {<<: *body, holds: hides-identities}, holds: encrypted-with-csk}
      - &signed {requirement: 24.481/6.3.13.3.2.2/notify-signature, when: {<<: *body, holds: carries-signature}, holds: signed-with-csk}
    finish-if: {status: not 2xx}
  - {operator: change, control: accepted}
  - user: await
    says: after a change of the group
    until: *body
    control: *body
    expect: [*protected, *encrypted, *signed]
---
format: 1
id: gms/protection/resubscribe
title: The list of a re-SUBSCRIBE is decrypted with the CSK of the initial SUBSCRIBE
labels: [gms, protection]
document: mcptt-group
documents: {second: mcptt-group}
steps:
  - {user: subscribe, resources: $document.alias, control: accepted}
  - {user: resubscribe, resources: $second.alias, control: accepted}
  - {user: subscribe, protection: valid, resources: $document.alias, control: accepted}
  - user: resubscribe
    resources: $second.alias
    expect:
      - {requirement: 24.481/6.3.13.3.2.2/decrypt-new-list, outcome: accepted}
      - {requirement: 24.481/6.3.13.3.2.2/protect-notify, when: {notify: {body: {present: true}}}, holds: [hides-identities, carries-signature]}
---
format: 1
id: gms/protection/non-member
title: An encrypted list opens no group to a non-member, whoever is asserted
labels: [gms, protection, authorization]
needs: [subscribe-authorization]
document: mcptt-group
documents: {foreign: mcptt-group}
steps:
  - use: other-user-loses-foreign
    with: {protection: valid}
  - other-user: subscribe
    protection: valid
    resources: $foreign.alias
    expect: {requirement: 24.481/6.3.13.3.2.2/forbidden, status: 403, state: none}
  - other-user: subscribe
    protection: valid
    asserted-as: user
    resources: $foreign.alias
    expect: {requirement: 24.481/6.3.13.3.2.2/token-identity, state: none}
