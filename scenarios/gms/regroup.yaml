# TS 24.481 6.3.14.3.2: the regroup check and notification, at the GMS that owns a group to be combined.
format: 1
id: gms/regroup/check/accepted
title: A regroup check gets 200, and changes nothing
labels: [gms]
documents: {group: {usage: mcptt-group}, twin: {usage: mcptt-group}}
steps:
  - {user: get, path: $group.alias, control: accepted}
  - use: post-regrouped
    with:
      operation: check
      expect:
        - {requirement: 24.481/6.3.14.3.2/check-accepted, status: 200}
        - {requirement: 24.481/6.3.14.3.2/check-changes-nothing, when: {status: 2xx}, document: unchanged}
cleanup: {use: remove-regrouped}
---
format: 1
id: gms/regroup/notification/accepted
title: A regroup notification gets 200, and places <on-network-regrouped>
labels: [gms]
namespaces: {gi: "urn:3gpp:ns:mcpttGroupInfo:1.0"}
documents: {group: {usage: mcptt-group}, twin: {usage: mcptt-group}}
steps:
  - {use: post-regrouped, with: {operation: check, control: {status: 2xx, document: unchanged}}}
  - use: post-regrouped
    with:
      operation: notification
      expect:
        - {requirement: 24.481/6.3.14.3.2/notification-accepted, status: 200}
        - requirement: 24.481/6.3.14.3.2/notification-places
          when: {status: 2xx}
          kept: count(//d:entry)
          read-back:
            xpath:
              count(/d:group/d:list-service/gi:on-network-regrouped): 1
              //gi:on-network-regrouped/@temporary-MCPTT-group-ID: $partner.group
              //gi:on-network-regrouped/@temporary-MCPTT-group-requestor: $user.id
              count(//gi:on-network-regrouped//gi:constituent-MCPTT-group-ID[normalize-space()="$group.id"]): 1
              count(//gi:on-network-regrouped//gi:constituent-MCPTT-group-ID[normalize-space()="$twin.id"]): 1
cleanup: {use: remove-regrouped}
---
format: 1
sequences:
  # The control of each refusal: the same request for twin, which nothing stands against.
  regroup-twin:
    parameters: [operation]
    steps:
      - {use: post-regrouped, with: {operation: check, at: $twin.alias, control: {status: 2xx}}}
      - {use: post-regrouped, with: {operation: $operation, at: $twin.alias, control: {status: 2xx}}}
  release-both:
    steps:
      - {use: remove-regrouped}
      - {use: remove-regrouped, with: {at: $twin.alias}}
---
format: 1
id: gms/regroup/$operation/already-regrouped
title: A regroup $operation for an element that exists gets 403
labels: [gms]
cases: [{operation: check}, {operation: notification}]
documents: {group: {usage: mcptt-group}, twin: {usage: mcptt-group}}
steps:
  - {use: regroup-twin, with: {operation: $operation}}
  - use: have-regrouped-group
  - use: post-regrouped
    with: {operation: $operation, expect: {requirement: 24.481/6.3.14.3.2/already-regrouped, status: 403, document: unchanged}}
cleanup: {use: release-both}
---
format: 1
id: gms/regroup/$operation/temporary-group
title: A regroup $operation for a temporary group gets 403
labels: [gms]
cases: [{operation: check}, {operation: notification}]
documents:
  temporary: {usage: mcptt-group, absent: true}
  first: {usage: mcptt-group}
  second: {usage: mcptt-group}
  group: {usage: mcptt-group}
  twin: {usage: mcptt-group}
steps:
  - {use: regroup-twin, with: {operation: $operation}}
  - use: have-temporary-group
  - use: post-regrouped
    with:
      operation: $operation
      at: $temporary.alias
      other: $temporary.id
      expect: {requirement: 24.481/6.3.14.3.2/temporary-group, status: 403, document: unchanged}
cleanup:
  - {use: remove-regrouped, with: {at: $temporary.alias}}
  - {use: remove-regrouped, with: {at: $twin.alias}}
---
format: 1
id: gms/regroup/$operation/$name
title: A regroup $operation by $who gets 403
labels: [gms, authorization]
cases:
  - {operation: check, name: unlisted-gms, who: an unlisted GMS, actor: unlisted-server}
  - {operation: check, name: listed-server, who: a listed MCPTT server, actor: server}
  - {operation: notification, name: unlisted-gms, who: an unlisted GMS, actor: unlisted-server}
  - {operation: notification, name: listed-server, who: a listed MCPTT server, actor: server}
  - {operation: notification, name: owner, who: the group's owner, actor: user}
needs: http-authorization
documents: {group: {usage: mcptt-group}, twin: {usage: mcptt-group}}
steps:
  - {use: regroup-twin, with: {operation: $operation}}
  - {use: post-regrouped, with: {operation: check, control: {status: 2xx}}}
  - use: post-regrouped
    with: {actor: $actor, operation: $operation, expect: {requirement: 24.481/6.3.14.3.2/unlisted-gms, status: 403, document: unchanged}}
cleanup: {use: release-both}
---
format: 1
id: gms/regroup/$operation/$name
title: A regroup $operation $what gets 403
labels: [gms]
cases:
  - {operation: check, name: no-element, what: without <on-network-regrouped>, element: "mcpttgi:on-network-temporary", named: $partner.group}
  - {operation: notification, name: no-element, what: without <on-network-regrouped>, element: "mcpttgi:on-network-temporary", named: $partner.group}
  - {operation: notification, name: other-id, what: whose element does not fit its Request-URI, element: "mcpttgi:on-network-regrouped", named: $twin.id}
documents: {group: {usage: mcptt-group}, twin: {usage: mcptt-group}}
steps:
  - {use: regroup-twin, with: {operation: $operation}}
  - {use: post-regrouped, with: {operation: check, control: {status: 2xx}}}
  - use: post-regrouped
    with:
      operation: $operation
      element: $element
      named: $named
      expect:
        requirement: 24.481/6.3.14.3.2/unacceptable-body
        status: 403
        document: unchanged
        or: {status: 4xx, document: unchanged, verdict: warn, because: "nothing changed, but the clause names 403"}
cleanup:
  - {use: release-both}
  - {use: remove-regrouped, with: {into: $twin.id}}
