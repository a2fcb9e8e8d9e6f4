# TS 24.481 6.3.13.3.2.2 e): a GMC subscribes to another provider's group.
format: 1
sequences:
  # The partner tells the state at once, since a GMS may wait for it before it says anything to the GMC.
  partner-serves:
    parameters: [entry]
    steps:
      - partner: script
        answers:
          - matching: {method: SUBSCRIBE}
            notify: {body: '<xcap-diff xmlns="urn:ietf:params:xml:ns:xcap-diff" xcap-root="${partner.xcap-root}/">$entry</xcap-diff>'}
---
format: 1
id: gms/subscription/relay/$name
title: The GMS subscribes at the partner to $what, and passes its NOTIFYs on
labels: [gms]
document: mcptt-group
cases:
  - name: group
    what: its group
    auid: org.openmobilealliance.groups
    uri: org.openmobilealliance.groups/global/byGroupID/$partner.group
    first: <document sel="org.openmobilealliance.groups/global/byGroupID/$partner.group" new-etag="first"/>
    second: <document sel="org.openmobilealliance.groups/global/byGroupID/$partner.group" previous-etag="first" new-etag="second"/>
    changed: {"//xd:document/@new-etag": {etag: second}}
  - name: keys
    what: its group's <GKTPs>
    auid: org.3gpp.MCPTT-GKTP
    uri: org.3gpp.MCPTT-GKTP/global/byGroupID/${partner.group}/~~/group/list-service/mgktp:GKTPs?xmlns(mgktp=urn:3gpp:ns:mcpttGKTP:1.0)
    first: >-
      <element sel="org.3gpp.MCPTT-GKTP/global/byGroupID/${partner.group}/~~/group/list-service/mgktp:GKTPs?xmlns(mgktp=urn:3gpp:ns:mcpttGKTP:1.0)">
      <GKTPs xmlns="urn:3gpp:ns:mcpttGKTP:1.0"><GMK-GKTPs><GKTP id="first">0A0A</GKTP></GMK-GKTPs></GKTPs></element>
    second: >-
      <element sel="org.3gpp.MCPTT-GKTP/global/byGroupID/${partner.group}/~~/group/list-service/mgktp:GKTPs?xmlns(mgktp=urn:3gpp:ns:mcpttGKTP:1.0)">
      <GKTPs xmlns="urn:3gpp:ns:mcpttGKTP:1.0"><GMK-GKTPs><GKTP id="second">0B0B</GKTP></GMK-GKTPs></GKTPs></element>
    changed: {"//mgktp:GKTP[@id='second']": {present: true}}
steps:
  - {user: subscribe, resources: $document.alias, control: {status: 2xx}}
  - use: partner-serves
    with: {entry: $first}
  - user: subscribe
    resources: $uri
    until: {state: some}
  - partner: receive
    matching: {method: SUBSCRIBE, body: {contains: $auid}}
    expect:
      - {requirement: 24.481/6.3.13.3.2.2/subscribe-at-owner, received: true}
      - requirement: 24.481/6.3.13.3.2.2/usable-subscription
        when: {received: true}
        uri: {matches: '^\Q${partner.id}\E(;|$$)', means: naming the partner}
        header: {Event: {token: xcap-diff}, P-Asserted-Identity: {matches: '(^|[<, ])\Q${psi}\E([>;, ]|$$)', means: "naming the server's PSI"}}
        body-part:
          application/vnd.3gpp.mcptt-info+xml: {xpath: {"normalize-space(//*[local-name()='mcptt-calling-user-id'])": $user.id}}
    finish-if: {received: false}
  - partner: notify
    says: with a change
    body: <xcap-diff xmlns="urn:ietf:params:xml:ns:xcap-diff" xcap-root="${partner.xcap-root}/">$second</xcap-diff>
    expect: {requirement: 24.481/6.3.13.3.2.2/interwork, status: 2xx}
  - user: await
    says: after the partner's NOTIFY
    until: &told {reports: $uri, notify: {xpath: $changed}}
    expect: {requirement: 24.481/6.3.13.3.2.2/interwork, <<: *told}
---
format: 1
id: gms/subscription/relay/resubscribe
title: The GMS subscribes at the partner to a group that a re-SUBSCRIBE adds
labels: [gms]
document: mcptt-group
steps:
  - use: partner-serves
    with: {entry: '<document sel="org.openmobilealliance.groups/global/byGroupID/$partner.group" new-etag="first"/>'}
  - {user: subscribe, resources: $document.alias, control: {status: 2xx}}
  - {user: resubscribe, resources: $document.alias, control: {status: 2xx}}
  - user: resubscribe
    resources: &both [$document.alias, &group org.openmobilealliance.groups/global/byGroupID/$partner.group]
    until: {notified: true}
  - partner: receive
    matching: {method: SUBSCRIBE}
    expect: {requirement: 24.481/6.3.13.3.2.2/resubscribe-at-owner, received: true}
    finish-if: {received: false}
  - user: resubscribe
    says: with the same list
    resources: *both
    until: &told {entry: {for: *group, new-etag: {etag: first}}}
    control: {status: 2xx}
    expect: {requirement: 24.481/6.3.13.3.2.2/interwork, <<: *told}
---
format: 1
id: gms/subscription/relay/once
title: A re-SUBSCRIBE with the same list opens no second subscription at the partner
labels: [gms]
document: mcptt-group
steps:
  - use: partner-serves
    with: {entry: '<document sel="org.openmobilealliance.groups/global/byGroupID/$partner.group" new-etag="first"/>'}
  - user: subscribe
    resources: &group org.openmobilealliance.groups/global/byGroupID/$partner.group
    until: {notified: true}
    control: {status: 2xx}
  - partner: receive
    matching: &initial {method: SUBSCRIBE, header: {"To;tag": {present: false}}}
    control: {received: true}
  - {user: resubscribe, resources: *group, until: {notified: true}, control: {status: 2xx}}
  - partner: receive
    says: no second initial SUBSCRIBE
    matching: *initial
    expect: {requirement: 24.481/6.3.13.3.2.2/subscribe-once, received: false}
---
format: 1
id: gms/subscription/relay/refused
title: The GMC is told nothing of a group whose GMS refuses the subscription
labels: [gms, authorization]
document: mcptt-group
steps:
  - {user: subscribe, resources: $document.alias, control: accepted}
  - partner: script
    answers: {matching: {method: SUBSCRIBE}, status: 403}
  - user: subscribe
    resources: &group org.openmobilealliance.groups/global/byGroupID/$partner.group
    expect: {requirement: 24.481/6.3.13.3.2.2/interwork, omits: *group}
  # Without this, the silence says nothing of interworking.
  - {partner: receive, matching: {method: SUBSCRIBE}, control: {received: true}}
