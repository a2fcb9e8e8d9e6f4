# TS 24.481 6.3.13.3.2.3: an MCPTT server at the subscription proxy.
format: 1
id: gms/subscription/server/allowed
title: A listed MCPTT server subscribes to a group, hears of a change, and adds a group
labels: [gms, authorization]
document: mcptt-group
documents: {second: mcptt-group}
steps:
  - {user: subscribe, resources: $document.alias, control: {status: not 404}}
  - use: subscription-granted
    with: {actor: server, resources: $document.alias, right: 24.481/7.2.12.1/subscribe-server, procedure: &notifier 24.481/6.3.13.3.2.3/notifier}
  - use: group-change-is-notified
    with: {actor: server, uri: $document.alias, requirement: *notifier}
  - server: resubscribe
    resources: [$document.alias, $second.alias]
    until: &told {reports: $second.alias}
    expect: {requirement: *notifier, status: 2xx, <<: *told}
---
format: 1
id: gms/subscription/server/unlisted
title: An unlisted MCPTT server gets no state
labels: [gms, authorization]
needs: [subscribe-authorization]
document: mcptt-group
steps:
  - {server: subscribe, to: proxy, resources: $document.alias, control: {status: 2xx}}
  - use: subscribe-in-vain
    with: {actor: unlisted-server, to: proxy, resources: $document.alias, requirement: 24.481/7.2.12.1/subscribe-server}
---
format: 1
id: gms/subscription/server/resubscribe-unlisted
title: A re-SUBSCRIBE in an MCPTT server's dialog gets 403 when it asserts an unlisted one
labels: [gms, authorization]
needs: [subscribe-authorization]
document: mcptt-group
steps:
  - {server: subscribe, to: proxy, resources: $document.alias, control: accepted}
  - {server: resubscribe, resources: $document.alias, control: accepted}
  - server: resubscribe
    asserted-as: unlisted-server
    resources: $document.alias
    expect:
      - {requirement: 24.481/6.3.13.3.2.3/resubscribe-identity, state: none}
      - {requirement: 24.481/6.3.13.3.2.3/resubscribe-forbidden, when: {state: none}, status: 403}
