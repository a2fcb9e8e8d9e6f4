# TS 36.579-2 and -3, test 5.1. The client logs in, and registers at an external core, when it first needs to.
format: 1
id: cms/start-up
title: A client starts up, from its initial configuration to its group
labels: [cms, start-up]
parts:
  - {name: the initial configuration, scenarios: cms/xcap/retrieve/user/mcptt-ue-init-config}
  - {name: "the KMS requests, which mcxspec does not send"}
  - {name: service authorisation by PUBLISH, scenarios: mcptt/settings/multipart}
  - {name: "the UE configuration, user profile and service configuration", scenarios: [cms/annex-a/client-configuration, cms/start-up/two-documents]}
  - {name: the group, scenarios: gms/start-up/group}
---
format: 1
id: cms/start-up/two-documents
title: A CMC without a UE configuration subscribes to its profile and the service configuration, and fetches them
labels: [cms, start-up]
needs: [user may read document, user may read service]
document: mcptt-user-profile
documents: {service: mcptt-service-config}
steps:
  - use: subscribe-and-fetch
    with: {resources: [document, service], subscribe: 24.484/6.3.13.3.2.2/notifier, fetch: 24.484/6.3.3.3/retrieve}
  - {user: get, document: service, expect: {requirement: 24.484/6.3.3.3/retrieve, outcome: accepted}}
sequences:
  subscribe-and-fetch:
    parameters: [resources, subscribe, fetch]
    steps:
      - user: subscribe
        resources: $resources
        expect:
          - {requirement: $subscribe, status: 2xx}
          - {requirement: rfc6665/4.2.1.2/immediate-notify, when: {status: 2xx}, notified: true}
          - {requirement: rfc5875/4.7/initial-state, when: {status: 2xx, notified: true}, reports: $resources}
        save: {etag: {reported: new-etag}}
      - user: get
        expect:
          - {requirement: $fetch, outcome: accepted}
          - {requirement: rfc5874/3/etag-matches, when: {outcome: accepted, header: {ETag: {present: true}}}, header: {ETag: {etag: $etag}}}
---
format: 1
id: gms/start-up/group
title: A GMC subscribes to its group, and fetches the version that it is told of
labels: [gms, start-up]
document: mcptt-group
steps:
  - use: subscribe-and-fetch
    with: {resources: [document], subscribe: 24.481/6.3.13.3.2.2/notifier, fetch: 24.481/7.2.12.1/owner-manages}
