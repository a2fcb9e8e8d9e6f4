# TS 24.481 6.3.13.3.3: a partner GMS at the identity for accessing documents.
format: 1
id: gms/subscription/owner/calling-user
title: A listed GMS subscribes on behalf of a member, and hears of a change
labels: [gms, authorization]
document: mcptt-group
steps:
  - use: subscription-granted
    with:
      actor: partner
      to: psi
      calling-user: other-user
      resources: $document.alias
      right: 24.481/6.3.13.3.3/calling-user
      procedure: 24.481/6.3.13.3.3/notifier
  - use: group-change-is-notified
    with: {actor: partner, uri: $document.alias, requirement: 24.481/6.3.13.3.3/notifier}
---
format: 1
id: gms/subscription/owner/calling-non-member
title: A listed GMS gets nothing of a group on behalf of a user who is no longer a member
labels: [gms, authorization]
needs: [subscribe-authorization]
document: mcptt-group
documents: {kept: mcptt-group}
steps:
  - {partner: subscribe, calling-user: other-user, resources: &both [$kept.alias, $document.alias], control: accepted}
  - {partner: unsubscribe}
  - use: expel-other-user
  - use: subscription-denied
    with:
      actor: partner
      calling-user: other-user
      resources: $document.alias
      right: 24.481/6.3.13.3.3/calling-user
      procedure: 24.481/6.3.13.3.3/calling-user-forbidden
  - partner: subscribe
    says: with a mixed list
    calling-user: other-user
    resources: *both
    expect: {requirement: 24.481/6.3.13.3.3/calling-user, status: [403, 2xx], omits: $document.alias}
---
format: 1
id: gms/subscription/owner/unlisted
title: An unlisted GMS gets no state on behalf of a member
labels: [gms, authorization]
needs: [subscribe-authorization]
document: mcptt-group
steps:
  - {partner: subscribe, calling-user: other-user, resources: $document.alias, control: accepted}
  - unlisted-server: subscribe
    to: psi
    calling-user: other-user
    resources: $document.alias
    expect: {requirement: 24.481/6.3.13.3.3/unlisted-gms, state: none}
---
format: 1
id: gms/subscription/owner/calling-group
title: A listed GMS subscribes to a temporary group on behalf of its constituent
labels: [gms, authorization]
documents:
  own: {usage: mcptt-group}
  temporary: {usage: mcptt-group, absent: true}
steps:
  - use: form-with-partner
  - use: subscription-granted
    with:
      actor: partner
      to: psi
      calling-group: $partner.group
      resources: $temporary.alias
      right: 24.481/7.2.12.1/subscribe-gms
      procedure: 24.481/6.3.13.3.3/notifier
cleanup:
  - use: dissolve
---
format: 1
id: gms/subscription/owner/calling-stranger
title: A listed GMS gets 403 for a temporary group on behalf of a group that is no constituent
labels: [gms, authorization]
needs: [subscribe-authorization]
documents:
  own: {usage: mcptt-group}
  temporary: {usage: mcptt-group, absent: true}
steps:
  - use: form-with-partner
  - {partner: subscribe, calling-group: $partner.group, resources: $temporary.alias, control: {status: 2xx}}
  - use: subscription-denied
    with:
      actor: partner
      calling-group: $partner.other-group
      resources: $temporary.alias
      right: 24.481/7.2.12.1/subscribe-gms
      procedure: 24.481/6.3.13.3.3/calling-group-forbidden
cleanup:
  - use: dissolve
---
format: 1
id: gms/subscription/owner/other-temporary-group
title: A listed GMS gets 403 for one temporary group on behalf of a constituent of another
labels: [gms, authorization]
needs: [subscribe-authorization]
documents:
  own: {usage: mcptt-group}
  temporary: {usage: mcptt-group, absent: true}
  control-own: {usage: mcptt-group}
  control: {usage: mcptt-group, absent: true}
steps:
  - use: form-with-partner
  - use: form-as-control
  - {partner: subscribe, calling-group: $partner.group, resources: $temporary.alias, control: {status: 2xx}}
  - {partner: subscribe, calling-group: $partner.other-group, resources: $control.alias, control: {status: 2xx}}
  - partner: subscribe
    calling-group: $partner.group
    resources: $control.alias
    expect: {requirement: 24.481/6.3.13.3.3/other-temporary-group, status: 403, state: none}
cleanup:
  - use: dissolve
  - use: dissolve
    with: {document: control, id: $control.id, constituent: control-own}
