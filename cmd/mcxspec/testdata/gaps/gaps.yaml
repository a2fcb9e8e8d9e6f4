format: 1
requirements:
  - {id: rfc4825/8/unchecked, level: must, text: No scenario checks this.}
  - {id: rfc4825/8/unproven, level: must, text: No fault breaks this.}
---
format: 1
id: cms/own/unproven
title: A document is served
labels: [cms]
document: mcptt-service-config
steps:
  - {admin: get, expect: {requirement: rfc4825/8/unproven, status: 200}}
