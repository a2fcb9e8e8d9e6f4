# TS 24.484 6.3.13.3.2.2: a protected subscription is served, and its NOTIFYs are protected in turn.
# A subscription in clear comes first, so that only the protection can be why a later one gets no state.
format: 1
id: cms/protection/subscribe
title: An encrypted token and resource list are decrypted and honoured
labels: [cms, protection]
needs: [user may read document]
document: mcptt-user-profile
steps:
  - use: diff-subscribed
  - user: unsubscribe
  - user: subscribe
    protection: valid
    expect:
      - {requirement: 24.484/6.3.13.3.2.2/decrypt-info, status: 2xx}
      - {requirement: 24.484/6.3.13.3.2.2/decrypt-list, when: {status: 2xx}, reports: document}
---
format: 1
id: cms/protection/notify/$name
title: The NOTIFY $when is encrypted and signed under the CSK, and shows no identity
labels: [cms, protection]
needs: [user may read document]
document: mcptt-user-profile
cases:
  - {name: initial, when: after a protected SUBSCRIBE, action: subscribe, protection: valid, control: {status: 2xx}, first: ~, then: ~}
  - name: change
    when: after a change
    first: &protected {user: subscribe, protection: valid, control: {status: 2xx, notify: {body: {present: true}}}, until: {notify: {body: {present: true}}}}
    then: {operator: change, control: accepted}
    action: await
    protection: ~
    control: ~
  - {name: resubscribe, when: after a re-SUBSCRIBE, action: resubscribe, protection: ~, control: {status: 2xx}, first: *protected, then: ~}
steps:
  - use: diff-watching
  - user: unsubscribe
  - $first
  - $then
  - user: $action
    protection: $protection
    until: &body {notify: {body: {present: true}}}
    control: $control
    expect:
      - {requirement: 24.484/6.3.13.3.2.2/protect-notify, when: *body, holds: [hides-identities, carries-signature]}
      - {requirement: 24.484/6.3.13.3.2.2/notify-encryption, when: {notify: {body: {present: true}}, holds: hides-identities}, holds: encrypted-with-csk}
      - {requirement: 24.484/6.3.13.3.2.2/notify-signature, when: {notify: {body: {present: true}}, holds: carries-signature}, holds: signed-with-csk}
---
format: 1
id: cms/protection/resubscribe
title: The list of a re-SUBSCRIBE is decrypted with the CSK of the initial SUBSCRIBE
labels: [cms, protection]
needs: [user may read document, user may read config]
document: mcptt-user-profile
documents: {config: mcptt-service-config}
steps:
  - use: diff-subscribed
  # A server that takes no new list in clear is blamed for that elsewhere.
  - {user: resubscribe, resources: [config], control: accepted}
  - {user: subscribe, protection: valid, control: accepted}
  - user: resubscribe
    resources: [config]
    expect: {requirement: 24.484/6.3.13.3.2.2/decrypt-new-list, outcome: accepted}
---
format: 1
id: $server/protection/accepted
title: A protected SUBSCRIBE and its re-SUBSCRIBE are not refused, whatever is then notified
labels: [$server, protection]
cases:
  - {server: cms, source: "24.484", usage: mcptt-user-profile, list: document}
  - {server: gms, source: "24.481", usage: mcptt-group, list: $document.alias}
needs: [user may read document]
document: $usage
steps:
  - {user: subscribe, resources: $list, control: {status: 2xx}}
  - {user: resubscribe, resources: $list, finish-if: {status: not 2xx}}
  - user: subscribe
    protection: valid
    resources: $list
    expect: {requirement: $source/6.3.13.3.2.2/decrypt-info, status: 2xx}
    finish-if: {status: not 2xx}
  - user: resubscribe
    resources: $list
    expect: {requirement: $source/6.3.13.3.2.2/decrypt-new-list, when: {status: not 2xx}, status: 2xx}
