format: 1
id: cms/annex-a/client-configuration
title: A CMC subscribes to its three documents and fetches them (A.2.2)
labels: [cms, annex-a]
needs: [user may read document, user may read ue, user may read service]
document: mcptt-user-profile
documents: {ue: mcptt-ue-config, service: mcptt-service-config}
steps:
  - user: subscribe
    says: with its access token and a resource list in a multipart body
    resources: [ue, document, service]
    expect:
      - {requirement: 24.484/6.3.13.3.2.2/notifier, status: 2xx}
      - {requirement: rfc6665/4.2.1.2/immediate-notify, when: {status: 2xx}, notified: true}
      - {requirement: rfc5875/4.7/initial-state, when: {status: 2xx, notified: true}, reports: [ue, document, service]}
    save: {etag: {reported: new-etag}}
  - user: get
    for-each: [{name: ue}, {name: service}]
    document: $name
    expect: {requirement: 24.484/6.3.3.3/retrieve, outcome: accepted}
  - user: get
    expect:
      - {requirement: 24.484/6.3.3.3/retrieve, outcome: accepted}
      - requirement: rfc5874/3/etag-matches
        when: {outcome: accepted, header: {ETag: {present: true}}}
        header: {ETag: {etag: $etag}}
