# TS 24.481 6.3.15.3.2: the removal of <on-network-regrouped>, at the GMS that owns a constituent.
format: 1
id: gms/regroup/removal/accepted
title: A listed GMS removes <on-network-regrouped>
labels: [gms]
documents: {group: {usage: mcptt-group}, twin: {usage: mcptt-group}}
steps:
  - use: have-regrouped-group
  - use: remove-regrouped
    with:
      expect:
        requirement: 24.481/6.3.15.3.2/remove
        status: 2xx
        kept: count(//d:entry)
        read-back: {document: own, xpath: {"count(//*[local-name()='on-network-regrouped'])": 0}}
cleanup: {use: remove-regrouped}
---
format: 1
sequences:
  # The control of each refusal. It leaves group regrouped.
  release-twin:
    steps:
      - use: have-regrouped-group
      - {use: have-regrouped-group, with: {at: $twin.alias}}
      - {use: remove-regrouped, with: {at: $twin.alias, control: accepted}}
---
format: 1
id: gms/regroup/removal/$name
title: A removal by $who gets 403
labels: [gms, authorization]
cases:
  - {name: unlisted-gms, who: an unlisted GMS, actor: unlisted-server}
  - {name: listed-server, who: a listed MCPTT server, actor: server}
  - {name: owner, who: the group's owner, actor: user}
needs: http-authorization
documents: {group: {usage: mcptt-group}, twin: {usage: mcptt-group}}
steps:
  - use: release-twin
  - use: remove-regrouped
    with: {actor: $actor, expect: {requirement: 24.481/6.3.15.3.2/unlisted-gms, status: 403, document: unchanged}}
cleanup: {use: release-both}
---
format: 1
id: gms/regroup/removal/absent-document
title: A removal from a group that does not exist is refused
labels: [gms]
documents: {group: {usage: mcptt-group}, twin: {usage: mcptt-group}, nothing: {usage: mcptt-group, absent: true}}
steps:
  - use: release-twin
  - use: remove-regrouped
    with: {at: $nothing.alias, expect: {requirement: 24.481/6.3.15.3.2/absent-document, status: [403, 404], document: unchanged}}
cleanup: {use: release-both}
---
format: 1
id: gms/regroup/removal/absent-element
title: A removal that names another temporary group removes nothing
labels: [gms]
documents: {group: {usage: mcptt-group}, twin: {usage: mcptt-group}}
steps:
  - use: release-twin
  - use: remove-regrouped
    with:
      into: $twin.id
      expect:
        requirement: 24.481/6.3.15.3.2/absent-element
        status: 404
        document: unchanged
        or: {status: 4xx, document: unchanged, verdict: warn, because: "nothing changed, but 404 is due"}
cleanup: {use: release-both}
