format: 1
id: gms/documents/create
title: A PUT creates a group document
labels: [gms]
documents: {group: {usage: mcptt-group, absent: true}}
steps:
  - user: put
    says: a valid document, where there is none
    expect:
      - {requirement: 24.481/6.3.2.3/create, outcome: accepted, read-back: {document: own}}
      - {requirement: rfc4825/8.2.7/document-created, when: {outcome: accepted}, status: 201}
