format: 1
sequences:
  form-for-teardown:
    steps:
      - use: request-formation
        with:
          control: {status: 2xx, read-back: {status: 200, xpath: {"//mcpttgi:on-network-temporary": {present: true}}}}
      - user: get
        document: own
        control: {status: 200, xpath: {"//mcpttgi:on-network-regrouped": {present: true}}}
---
format: 1
id: gms/formation/teardown
title: Deleting a temporary group releases its constituents, at the partner too
labels: [gms]
documents:
  own: {usage: mcptt-group}
  temporary: {usage: mcptt-group, absent: true}
steps:
  - use: form-for-teardown
  - user: get
    path: $temporary.alias
    control: {status: 200, xpath: {"//mcpttgi:on-network-temporary": {present: true}}}
  - user: delete
    document: temporary
    expect: {requirement: 24.481/6.3.15.3.1/delete, status: 200, outcome: accepted}
    finish-if: {status: not 2xx}
  - partner: receive
    says: the removal of its group's <on-network-regrouped>
    matching: {method: DELETE}
    expect:
      requirement: 24.481/6.3.15.3.1/release
      received: true
      uri: {contains: "/global/byGroupID/${partner.group}/~~/", matches: "/~~/.*on-network-regrouped", means: "naming <on-network-regrouped> in the partner's group"}
      header: {X-3GPP-Asserted-Identity: {matches: '(^|[\s,"<])\Q${psi}\E($$|[\s,">;])', means: "naming the server's PSI"}}
  - user: get
    document: own
    control: accepted
    expect: {requirement: 24.481/6.3.15.3.1/release, xpath: {"//mcpttgi:on-network-regrouped": {present: false}}}
  - user: get
    path: $temporary.alias
    expect: {requirement: 24.481/6.3.15.3.1/delete, status: 4xx}
cleanup:
  - use: dissolve
---
format: 1
id: gms/formation/teardown-by-other
title: A DELETE by a user who may not tear a temporary group down releases nothing
labels: [gms, authorization]
needs: [http-authorization, other-user may not write temporary]
documents:
  own: {usage: mcptt-group}
  temporary: {usage: mcptt-group, absent: true}
steps:
  - use: form-for-teardown
  - other-user: delete
    document: temporary
    expect: {requirement: 24.481/6.3.15.3.1/authorise, status: 4xx, document: unchanged}
    finish-if: {status: 2xx}
  - user: get
    document: own
    expect: {requirement: 24.481/6.3.15.3.1/authorise, xpath: {"//mcpttgi:on-network-regrouped": {present: true}}}
  - user: delete
    document: temporary
    control: accepted
cleanup:
  - use: dissolve
