# TS 24.481 7.7.12. A new group may have no keys yet, so a refusal is blamed only once another subscriber has been told of some.
format: 1
sequences:
  subscribe-to-keys:
    parameters: [actor]
    optional:
      action: subscribe
      group: $document.id
      below: ""
      to: ~
      calling-user: ~
      calling-group: ~
      control: ~
      expect: ~
      finish-if: ~
    steps:
      - $actor: $action
        to: $to
        calling-user: $calling-user
        calling-group: $calling-group
        resources: org.3gpp.MCPTT-GKTP/global/byGroupID/${group}/~~/group/list-service/mgktp:GKTPs${below}?xmlns(mgktp=urn:3gpp:ns:mcpttGKTP:1.0)
        control: $control
        expect: $expect
        finish-if: $finish-if
---
format: 1
id: gms/gktp/member
title: A member gets the group's <GKTPs> by SIP
labels: [gms, authorization]
document: mcptt-group
steps:
  - use: subscribe-to-keys
    with:
      actor: other-user
      expect: {requirement: 24.481/7.7.12/subscribe-member, when: {state: some}, outcome: accepted}
      finish-if: {state: some}
  - use: subscribe-to-keys
    with: {actor: server, to: proxy, below: "/mgktp:MKFC-GKTPs", control: accepted}
  - {other-user: subscribe, resources: $document.alias, control: accepted}
  - use: subscribe-to-keys
    with: {actor: other-user, expect: {requirement: 24.481/7.7.12/subscribe-member, outcome: accepted}}
---
format: 1
id: gms/gktp/$name
title: A user who is no longer a member gets no <GKTPs>, $how
labels: [gms, authorization]
needs: [subscribe-authorization]
document: mcptt-group
cases:
  - {name: non-member, how: at the subscription proxy, actor: other-user, user: ~, refusal: 6.3.13.3.2.2/forbidden}
  - {name: calling-non-member, how: through a listed GMS, actor: partner, user: other-user, refusal: 6.3.13.3.3/calling-user-forbidden}
steps:
  - use: subscribe-to-keys
    with: {actor: $actor, calling-user: $user, control: accepted}
  - {$actor: unsubscribe}
  - use: expel-other-user
  - use: subscribe-to-keys
    with:
      actor: $actor
      calling-user: $user
      expect:
        - {requirement: 24.481/7.7.12/subscribe-member, state: none}
        - {requirement: 24.481/$refusal, when: {state: none}, status: 403}
---
format: 1
id: gms/gktp/server
title: A listed MCPTT server gets the group's <MKFC-GKTPs>, and an unlisted one does not
labels: [gms, authorization]
needs: [subscribe-authorization]
document: mcptt-group
steps:
  - use: subscribe-to-keys
    with: {actor: user, control: {outcome: accepted, notify: {xpath: {"//mgktp:MKFC-GKTPs": {present: true}}}}}
  - {server: subscribe, to: proxy, resources: $document.alias, control: accepted}
  - use: subscribe-to-keys
    with:
      actor: server
      to: proxy
      below: /mgktp:MKFC-GKTPs
      expect: {requirement: 24.481/7.7.12/subscribe-server, outcome: accepted}
      finish-if: {state: missing}
  - use: subscribe-to-keys
    with: {actor: unlisted-server, to: proxy, below: "/mgktp:MKFC-GKTPs", expect: {requirement: 24.481/7.7.12/subscribe-server, state: none}}
---
format: 1
id: gms/gktp/no-gmk/$name
title: A listed MCPTT server gets no GMK by $how
labels: [gms, authorization]
needs: [subscribe-authorization]
document: mcptt-group
cases:
  - {name: all-keys, how: subscribing to <GKTPs>, action: subscribe, to: proxy, below: "", refusal: ~}
  - {name: gmk, how: subscribing to <GMK-GKTPs>, action: subscribe, to: proxy, below: "/mgktp:GMK-GKTPs", refusal: ~}
  - name: resubscribe
    how: a re-SUBSCRIBE to <GMK-GKTPs>, which gets 403
    action: resubscribe
    to: ~
    below: /mgktp:GMK-GKTPs
    refusal: {requirement: 24.481/6.3.13.3.2.3/resubscribe-forbidden, when: {state: none}, status: 403}
steps:
  - use: subscribe-to-keys
    with: {actor: user, control: {outcome: accepted, notify: {xpath: {"//mgktp:GMK-GKTPs/mgktp:GKTP": {present: true}}}}}
  - {server: subscribe, to: proxy, resources: $document.alias, control: accepted}
  - use: subscribe-to-keys
    with:
      actor: server
      action: $action
      to: $to
      below: $below
      expect:
        - requirement: 24.481/7.7.12/no-gmk-for-server
          state: none
          or: {notify: {xpath: {"//xd:element": {present: true}, "//*[local-name()='GMK-GKTPs']/*": {present: false}}}}
        - $refusal
---
# That the constituent's GMS is told is part of gms/formation/as-gms-1.
format: 1
id: gms/gktp/calling-stranger
title: A listed GMS gets a temporary group's <GKTPs> only on behalf of a constituent
labels: [gms, authorization]
needs: [subscribe-authorization]
documents:
  own: {usage: mcptt-group}
  temporary: {usage: mcptt-group, absent: true}
steps:
  - use: form-with-partner
  - use: subscribe-to-keys
    with: {actor: partner, group: $temporary.id, calling-group: $partner.group, control: accepted}
  - use: subscribe-to-keys
    with:
      actor: partner
      group: $temporary.id
      calling-group: $partner.other-group
      expect:
        - {requirement: 24.481/7.7.12/subscribe-gms, state: none}
        - {requirement: 24.481/6.3.13.3.3/calling-group-forbidden, when: {state: none}, status: 403}
  - use: subscribe-to-keys
    with: {actor: partner, group: $temporary.id, expect: {requirement: 24.481/7.7.12/subscribe-gms, state: none}}
cleanup:
  - use: dissolve
