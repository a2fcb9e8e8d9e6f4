format: 1
requirements:
  - id: acme/1.1/queue-depth
    level: must
    text: A floor queue depth is a count, and nothing else is stored.
---
format: 1
id: acme/queue-depth/$name
title: A queue depth of $value is refused
labels: [cms, acme]
document: mcptt-service-config
cases:
  - {name: negative, value: -1}
  - {name: word, value: deep}
steps:
  - admin: put
    set: {//depth: 4}
    control: accepted
  - admin: put
    set: {//depth: $value}
    expect: {requirement: acme/1.1/queue-depth, status: 409}
