# TS 24.481 6.3.13.3.2.2: a GMC at the subscription proxy. The subscriber is other-user, a member who is not the owner.
format: 1
id: gms/subscription/client/proxy-identity
title: The subscription proxy is at its public service identity
labels: [gms]
document: mcptt-group
steps:
  # A 404 might also be about the group, so the GMS must know that.
  - {user: get, path: $document.alias, control: accepted}
  - user: subscribe
    resources: $document.alias
    control: {status: [2xx, 404, 410, 484, 604]}
    expect: {requirement: 24.481/6.3.13.3.1/proxy-identity, status: 2xx}
---
format: 1
id: gms/subscription/client/member/$name
title: A member subscribes to a group $how, and hears of a change
labels: [gms, authorization]
document: mcptt-group
cases:
  - {name: users-tree, how: in its owner's tree, uri: $document.path}
  - {name: by-group-id, how: by its ID, uri: $document.alias}
steps:
  - {user: subscribe, resources: $document.alias, control: {status: not 404}}
  - use: subscription-granted
    with: {actor: other-user, resources: $uri, right: 24.481/7.2.12.1/subscribe-member, procedure: 24.481/6.3.13.3.2.2/notifier}
  - use: group-change-is-notified
    with: {actor: other-user, uri: $uri, requirement: 24.481/6.3.13.3.2.2/notifier}
---
format: 1
id: gms/subscription/client/non-member/$name
title: A user who is no longer a member gets 403 for a group $how
labels: [gms, authorization]
needs: [subscribe-authorization]
document: mcptt-group
cases:
  - {name: users-tree, how: in its owner's tree, uri: $document.path}
  - {name: by-group-id, how: by its ID, uri: $document.alias}
steps:
  - {other-user: subscribe, resources: $uri, control: {status: 2xx}}
  - {other-user: unsubscribe}
  - use: expel-other-user
  - use: subscription-denied
    with: {actor: other-user, resources: $uri, right: 24.481/7.2.12.1/subscribe-member, procedure: 24.481/6.3.13.3.2.2/forbidden}
---
format: 1
id: gms/subscription/client/$name
title: A member's SUBSCRIBE with $what gets no state
labels: [gms, authorization]
needs: [subscribe-authorization]
document: mcptt-group
cases:
  - {name: no-token, what: no token, token: none, requirement: &identity 24.481/6.3.13.3.2.2/token-identity}
  - {name: forged-token, what: a forged token, token: forged, requirement: *identity}
  - {name: unsigned-token, what: an unsigned token, token: unsigned, requirement: *identity}
  - {name: expired-token, what: an expired token, token: expired, requirement: *identity}
  - {name: wrong-scope-token, what: a token for another service, token: wrong-scope, requirement: 33.180/B.10/subscribe-scope}
steps:
  - {user: subscribe, resources: $document.alias, control: {status: 2xx}}
  - use: subscribe-in-vain
    with: {actor: user, token: $token, resources: $document.alias, requirement: $requirement}
---
format: 1
sequences:
  # Afterwards other-user is known to be served for "document", and refused for "foreign".
  other-user-loses-foreign:
    optional: {protection: ~}
    steps:
      - {other-user: subscribe, protection: $protection, resources: [$document.alias, $foreign.alias], control: accepted}
      - {other-user: unsubscribe}
      - use: expel-other-user
        with: {document: foreign}
      - {other-user: subscribe, resources: $foreign.alias, control: {state: none}}
---
format: 1
id: gms/subscription/client/identity-from-token
title: The subscriber is the one in the token, not the member in P-Asserted-Identity
labels: [gms, authorization]
needs: [subscribe-authorization]
document: mcptt-group
documents: {foreign: mcptt-group}
steps:
  - use: other-user-loses-foreign
  - {user: subscribe, resources: $foreign.alias, control: accepted}
  - use: subscribe-in-vain
    with: {actor: other-user, asserted-as: user, resources: $foreign.alias, requirement: 24.481/6.3.13.3.2.2/token-identity}
---
format: 1
id: gms/subscription/client/$name
title: $what reveals nothing of a group of which the user is no member
labels: [gms, authorization]
needs: [subscribe-authorization]
document: mcptt-group
documents: {foreign: mcptt-group}
cases:
  - {name: mixed-list, what: A mixed list, action: subscribe}
  - {name: resubscribe-forbidden, what: A re-SUBSCRIBE, action: resubscribe}
steps:
  - use: other-user-loses-foreign
  - {other-user: subscribe, resources: $document.alias, control: accepted}
  - use: refuse-or-leave-out
    with:
      actor: other-user
      action: $action
      resources: [$document.alias, $foreign.alias]
      forbidden: $foreign.alias
      requirement: 24.481/6.3.13.3.2.2/$name
---
format: 1
id: gms/subscription/client/resubscribe
title: A member's re-SUBSCRIBE adds a group
labels: [gms]
document: mcptt-group
documents: {second: mcptt-group}
steps:
  - {other-user: subscribe, resources: $document.alias, control: accepted}
  - other-user: resubscribe
    resources: [$document.alias, $second.alias]
    until: &told {reports: $second.alias}
    expect: {requirement: 24.481/6.3.13.3.2.2/resubscribe, status: 2xx, <<: *told}
