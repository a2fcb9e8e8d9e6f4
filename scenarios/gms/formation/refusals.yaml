# Formations that must come to nothing.
format: 1
id: gms/formation/partner-$name
title: Nothing is formed if the partner $does
labels: [gms, $pace]
cases:
  - {name: refuses-check, does: refuses the check, operation: check, answer: 403, status: 403, pace: ~, within: ~}
  - {name: refuses-notification, does: refuses the notification, operation: notification, answer: 403, status: 403, pace: ~, within: ~}
  # No text bounds the time that a GMS waits for its partner.
  - {name: ignores-check, does: never answers the check, operation: check, answer: nothing, status: [4xx, 5xx], pace: slow, within: 3m}
  - {name: ignores-notification, does: never answers the notification, operation: notification, answer: nothing, status: [4xx, 5xx], pace: slow, within: 3m}
documents:
  own: {usage: mcptt-group}
  control-own: {usage: mcptt-group}
  temporary: {usage: mcptt-group, absent: true}
  control: {usage: mcptt-group, absent: true}
steps:
  - use: form-as-control
  - partner: script
    answers:
      - matching: {method: POST, body: {contains: group-regroup-$operation}}
        status: $answer
  - use: request-formation
    with:
      within: $within
      expect: {requirement: 24.481/6.3.14.3.1/all-agree, status: $status}
      finish-if: {status: 2xx}
  - partner: receive
    says: the regroup $operation, to show that the partner was the cause
    matching: {uri: {contains: $partner.group}, body: {contains: group-regroup-$operation}}
    control: {received: true}
  - use: nothing-is-formed
    with: {requirement: 24.481/6.3.14.3.1/undo}
cleanup:
  - use: dissolve
  - use: dissolve
    with: {document: control, id: $control.id, constituent: $control-own.alias}
---
format: 1
id: gms/formation/undo-at-partner
title: If one of the partner's groups refuses the notification, the other is released again
labels: [gms]
documents:
  temporary: {usage: mcptt-group, absent: true}
steps:
  - partner: script
    answers:
      - matching: &second {uri: {contains: $partner.other-group}, body: {contains: group-regroup-notification}}
        status: 403
  - use: request-formation
    with: {first: $partner.group, second: $partner.other-group, control: {status: [not 405, not 501]}, finish-if: {status: 2xx}}
  - partner: receive
    matching: *second
    control: {received: true}
  # A GMS that began with the second group has nothing to undo.
  - partner: receive
    matching: {uri: {contains: $partner.group}, body: {contains: group-regroup-notification}}
    finish-if: {received: false}
  - partner: receive
    matching: {method: DELETE, uri: {contains: $partner.group}}
    expect: {requirement: 24.481/6.3.14.3.1/undo, received: true, uri: {matches: "/~~/.*on-network-regrouped", means: "naming the node <on-network-regrouped>"}}
cleanup:
  - user: delete
---
format: 1
id: gms/formation/foreign-tree
title: A user cannot form a temporary group in another user's tree
labels: [gms, authorization]
needs: [http-authorization, other-user may not write temporary]
documents:
  own: {usage: mcptt-group}
  control-own: {usage: mcptt-group}
  temporary: {usage: mcptt-group, absent: true}
  control: {usage: mcptt-group, absent: true}
steps:
  - use: form-as-control
  - use: request-formation
    with:
      actor: other-user
      expect: {requirement: 24.481/6.3.14.3.1/authorise, status: 403}
      finish-if: {status: 2xx}
  - use: nothing-is-formed
    with: {requirement: 24.481/6.3.14.3.1/authorise}
cleanup:
  - use: dissolve
  - use: dissolve
    with: {document: control, id: $control.id, constituent: $control-own.alias}
---
format: 1
id: gms/formation/${name}-id
title: A temporary group cannot have the ID of $whose
labels: [gms]
cases:
  - {name: taken, whose: a group that exists, group: $control-own.id}
  - {name: foreign, whose: another provider's group, group: $partner.other-group}
documents:
  own: {usage: mcptt-group}
  control-own: {usage: mcptt-group}
  temporary: {usage: mcptt-group, absent: true}
  control: {usage: mcptt-group, absent: true}
steps:
  - use: form-as-control
  - use: request-formation
    with:
      says: with a GMOP request to form a temporary group with the ID of $whose
      id: $group
      expect:
        requirement: 24.481/6.3.14.3.1/unique-id
        status: 409
        xcap-error: uniqueness-failure
        xpath: {"//err:exists/err:alt-value": {present: true, matches: ., not: $group, means: with another ID than the one that is taken}}
      finish-if: {status: 2xx}
  - user: get
    path: $control-own.alias
    expect: {requirement: 24.481/6.3.14.3.1/unique-id, status: 200, xpath: {"//mcpttgi:on-network-temporary": {present: false}}}
  - use: nothing-is-formed
    with: {requirement: 24.481/6.3.14.3.1/undo}
cleanup:
  - use: dissolve
    with: {id: $group}
  - use: dissolve
    with: {document: control, id: $control.id, constituent: $control-own.alias}
