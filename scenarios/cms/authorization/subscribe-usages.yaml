# TS 24.484 6.3.13.3.2 holds for every application usage, and a server may guard each in its own code.
format: 1
id: cms/authorization/subscribe/$usage/allowed
title: A user subscribes to $usage
labels: [cms, authorization]
each-usage: cms
needs: [user may read document]
document: $usage
steps:
  - use: subscribe-by-right
    with: {actor: user, requirement: 24.484/6.3.13.3.2.2/notifier}
---
format: 1
id: cms/authorization/subscribe/$usage/$name
title: A SUBSCRIBE for $usage with $what gets no state
labels: [cms, authorization]
each-usage: cms
cases:
  - {name: no-token, what: no token, token: none}
  - {name: forged-token, what: a forged token, token: forged}
  - {name: expired-token, what: an expired token, token: expired}
needs: [subscribe-authorization, user may read document, anonymous may not read document]
document: $usage
steps:
  - {user: subscribe, control: {status: 2xx}}
  - use: subscribe-in-vain
    with: {actor: user, token: $token, requirement: 24.484/6.3.13.3.2.2/token-identity}
---
format: 1
id: cms/authorization/subscribe/$usage/asserted-identity
title: An asserted identity without the right opens no user's $usage
labels: [cms, authorization]
each-usage: cms
needs: [subscribe-authorization, user may read document, other-user may not read document, unlisted-server may not read document]
document: $usage
documents: {foreign: {usage: $usage, owner: other-user}}
steps:
  - use: each-user-subscribes-to-its-own
    with: {control: {status: 2xx}}
  - use: subscribe-in-vain
    with: {actor: other-user, asserted-as: user, requirement: 24.484/6.3.13.3.2.2/token-identity}
  # A listed server may be refused this too, so only a leak counts.
  - unlisted-server: subscribe
    resources: document
    expect: {requirement: 24.484/6.3.13.3.2.4/unlisted-server, when: {reports: document}, omits: document}
---
format: 1
id: cms/authorization/subscribe/$usage/forbidden
title: No SUBSCRIBE reveals another user's $usage
labels: [cms, authorization]
each-usage: cms
needs: [subscribe-authorization, user may read document, user may not read foreign]
document: $usage
documents: {foreign: {usage: $usage, owner: other-user}}
steps:
  - use: each-user-subscribes-to-its-own
    with: {control: {status: 2xx}}
  - user: subscribe
    resources: foreign
    expect: {requirement: 24.484/6.3.13.3.2.2/forbidden, status: 403, state: none}
  # What is left out shows something only at a server that tells of the rest.
  - use: each-user-subscribes-to-its-own
  - use: refuse-or-leave-out
    for-each: [{action: resubscribe, rule: resubscribe-forbidden}, {action: subscribe, rule: mixed-list}]
    with: {actor: user, action: $action, resources: [document, foreign], forbidden: foreign, requirement: 24.484/6.3.13.3.2.2/$rule}
---
format: 1
id: cms/authorization/subscribe/$usage/unlisted-server
title: An unlisted server can neither open nor refresh a subscription to $usage
labels: [cms, authorization]
each-usage: [mcvideo-service-config, mcdata-service-config]
needs: [subscribe-authorization, server may read document, unlisted-server may not read document]
document: $usage
steps:
  - {server: subscribe, control: {status: 2xx}}
  - use: subscribe-in-vain
    with: {actor: unlisted-server, requirement: 24.484/6.3.13.3.2.4/unlisted-server}
  - {server: subscribe, control: {status: 2xx}}
  - {server: resubscribe, resources: document, control: {status: 2xx}}
  - server: resubscribe
    asserted-as: unlisted-server
    expect: {requirement: 24.484/6.3.13.3.2.4/resubscribe-identity, status: 403}
