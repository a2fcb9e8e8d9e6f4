format: 1
requirements:
  - id: rfc4825/8.2.7/accepted-is-stored
    level: must
    text: A write that gets a 2xx has taken effect, so that the next GET shows it.
    reading: Any scenario fails this if a write that it needs is accepted and leaves the document as it was.
---
format: 1
id: $server/xcap/stored
title: Each of two accepted PUTs is what the next GET shows
labels: [$server]
cases: [{server: cms}, {server: gms}]
document: any
steps:
  - for-each: [{which: a valid document}, {which: other content}]
    writer: put
    says: $which
    expect: {requirement: rfc4825/8.2.7/accepted-is-stored, when: {status: 2xx}, outcome: accepted}
