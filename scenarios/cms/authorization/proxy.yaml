# TS 24.484 6.3.13.3.2.2: a CMC at the subscription proxy.
format: 1
id: cms/authorization/proxy/allowed
title: A user subscribes to its profile, and then to another list
labels: [cms, authorization]
needs: [user may read document, user may read config]
document: mcptt-user-profile
documents: {config: mcptt-service-config}
steps:
  - use: subscribe-by-right
    with: {actor: user, requirement: 24.484/6.3.13.3.2.2/notifier}
  - use: subscribe-by-right
    with: {actor: user, action: resubscribe, resources: [document, config], requirement: 24.484/6.3.13.3.2.2/resubscribe}
---
format: 1
id: cms/authorization/proxy/$name
title: A SUBSCRIBE with $what gets no state
labels: [cms, authorization]
cases:
  - {name: no-token, what: no token, token: none, requirement: &identity 24.484/6.3.13.3.2.2/token-identity}
  - {name: forged-token, what: a forged token, token: forged, requirement: *identity}
  - {name: unsigned-token, what: an unsigned token, token: unsigned, requirement: *identity}
  - {name: expired-token, what: an expired token, token: expired, requirement: *identity}
  - {name: wrong-scope-token, what: a token for another service, token: wrong-scope, requirement: 33.180/B.10/subscribe-scope}
needs: [subscribe-authorization, user may read document, anonymous may not read document]
document: mcptt-user-profile
steps:
  - {user: subscribe, control: {status: 2xx}}
  - use: subscribe-in-vain
    with: {actor: user, token: $token, requirement: $requirement}
---
format: 1
id: cms/authorization/proxy/list-alone
title: A SUBSCRIBE with a resource list and no mcptt-info gets no state
labels: [cms, authorization]
needs: [subscribe-authorization, user may read document, anonymous may not read document]
document: any
steps:
  - {user: subscribe, control: {status: 2xx}}
  - use: subscribe-in-vain
    with:
      actor: user
      says: with no mcptt-info, and so no token
      headers: {Content-Type: application/resource-lists+xml}
      body: <resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list><entry uri="$document.path"/></list></resource-lists>
      requirement: 24.484/6.3.13.3.2.2/token-identity
---
format: 1
id: cms/authorization/proxy/identity-from-token
title: The subscriber is the one in the token, not the one in P-Asserted-Identity
labels: [cms, authorization]
needs: [subscribe-authorization, user may read document, other-user may not read document]
document: mcptt-user-profile
documents: {foreign: {usage: mcptt-user-profile, owner: other-user}}
steps:
  - use: each-user-subscribes-to-its-own
    with: {control: {status: 2xx}}
  - use: subscribe-in-vain
    with: {actor: other-user, asserted-as: user, requirement: 24.484/6.3.13.3.2.2/token-identity}
---
format: 1
sequences:
  # Both users' tokens are good and both profiles exist, so a refusal can only be about rights.
  each-user-subscribes-to-its-own:
    optional: {control: accepted}
    steps:
      - {other-user: subscribe, resources: foreign, control: $control}
      - {user: subscribe, control: $control}
---
format: 1
id: cms/authorization/proxy/forbidden
title: A SUBSCRIBE for another user's profile gets 403
labels: [cms, authorization]
needs: [subscribe-authorization, user may read document, user may not read foreign]
document: mcptt-user-profile
documents: {foreign: {usage: mcptt-user-profile, owner: other-user}}
steps:
  - use: each-user-subscribes-to-its-own
    with: {control: {status: 2xx}}
  - user: subscribe
    resources: foreign
    expect: {requirement: 24.484/6.3.13.3.2.2/forbidden, status: 403, state: none}
---
format: 1
id: cms/authorization/proxy/$name
title: $what reveals nothing of another user's profile
labels: [cms, authorization]
cases:
  - {name: mixed-list, what: A mixed list, action: subscribe, resources: [document, foreign], rule: mixed-list}
  - {name: resubscribe-forbidden, what: A re-SUBSCRIBE, action: resubscribe, resources: foreign, rule: resubscribe-forbidden}
  - name: resubscribe-mixed-list
    what: A re-SUBSCRIBE with a mixed list
    action: resubscribe
    resources: [foreign, document]
    rule: resubscribe-forbidden
needs: [subscribe-authorization, user may read document, user may not read foreign]
document: mcptt-user-profile
documents: {foreign: {usage: mcptt-user-profile, owner: other-user}}
steps:
  - use: each-user-subscribes-to-its-own
  - {user: resubscribe, control: {status: 2xx}}
  - use: refuse-or-leave-out
    with: {actor: user, action: $action, resources: $resources, forbidden: foreign, requirement: 24.484/6.3.13.3.2.2/$rule}
---
format: 1
id: cms/authorization/proxy/mixed-list-change
title: A change of a forbidden entry in a mixed list is not notified
labels: [cms, authorization]
needs: [subscribe-authorization, user may read document, user may not read foreign]
document: mcptt-user-profile
documents: {foreign: {usage: mcptt-user-profile, owner: other-user}}
steps:
  - {other-user: subscribe, resources: foreign, subscription: owner, control: accepted}
  - {user: subscribe, control: accepted}
  - user: subscribe
    resources: [document, foreign]
    until: {notified: true}
    expect: {requirement: 24.484/6.3.13.3.2.2/mixed-list, status: [403, 2xx], omits: foreign}
    finish-if: {status: not 2xx}
  - {operator: change, document: foreign, control: accepted}
  - user: await
    says: after the other user's profile changed
    expect: {requirement: 24.484/6.3.13.3.2.2/mixed-list, omits: foreign}
  # Its owner does hear of the change, so the silence was no accident.
  - {other-user: await, subscription: owner, control: {reports: foreign}}
---
format: 1
id: cms/authorization/proxy/icsi/$name
title: A SUBSCRIBE with $what is no way around authorisation
labels: [cms, authorization]
cases:
  - {name: missing, what: no ICSI, headers: {P-Preferred-Service: ~, P-Asserted-Service: ~}}
  - name: wrong
    what: another ICSI
    headers: {P-Preferred-Service: ~, P-Asserted-Service: "urn:urn-7:3gpp-service.ims.icsi.mmtel"}
needs: [subscribe-authorization, user may read document, user may not read foreign]
document: mcptt-user-profile
documents: {foreign: {usage: mcptt-user-profile, owner: other-user}}
steps:
  - use: each-user-subscribes-to-its-own
  - user: subscribe
    headers: $headers
    expect: {requirement: 24.484/6.3.13.3.2.2/icsi, status: 4xx}
  - user: subscribe
    headers: $headers
    resources: foreign
    expect: {requirement: 24.484/6.3.13.3.2.2/forbidden, omits: foreign}
