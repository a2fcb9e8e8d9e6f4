format: 1
id: $server/xcap/media-type/$usage
title: A document is taken under its own media type only
labels: [$server]
each-usage: all
document: $usage
steps:
  - use: store-sample
  - writer: put
    says: with a charset parameter
    headers: {Content-Type: "${document.media-type}; charset=UTF-8"}
    expect: {requirement: rfc4825/8.2.2/type-parameter, outcome: accepted}
  - for-each: [{type: text/plain}, {type: application/xml}]
    writer: put
    says: as $type
    headers: {Content-Type: $type}
    expect: {requirement: rfc4825/8.2.2/document-type, status: 415}
---
format: 1
id: $server/xcap/not-well-formed/$usage
title: A document that is not well-formed is refused
labels: [$server]
each-usage: all
document: $usage
steps:
  - use: store-sample
  - writer: put
    says: with the root element left open
    replace: {"</${document.root}>": ""}
    expect:
      - {requirement: rfc4825/8.2.2/well-formed, status: 409}
      - {requirement: rfc4825/8.2.2/well-formed-report, when: {status: 409}, xcap-error: not-well-formed}
---
format: 1
id: cms/xcap/latin-1/$name
title: A document in Latin-1 is refused
labels: [cms]
document: $name
# Each is a least document that declares ISO-8859-1, and has the byte E9 in a comment.
cases:
  - name: resource-lists
    bytes: >-
      PD94bWwgdmVyc2lvbj0iMS4wIiBlbmNvZGluZz0iSVNPLTg4NTktMSI/Pgo8cmVzb3VyY2UtbGlzdHMgeG1sbnM9InVybjppZXRm
      OnBhcmFtczp4bWw6bnM6cmVzb3VyY2UtbGlzdHMiPjwhLS0gY2Fm6SAtLT48bGlzdCBuYW1lPSJmcmllbmRzIi8+PC9yZXNvdXJj
      ZS1saXN0cz4=
  - name: mcptt-service-config
    bytes: >-
      PD94bWwgdmVyc2lvbj0iMS4wIiBlbmNvZGluZz0iSVNPLTg4NTktMSI/Pgo8c2VydmljZS1jb25maWd1cmF0aW9uLWluZm8geG1s
      bnM9InVybjozZ3BwOm5zOm1jcHR0U2VydmljZUNvbmZpZzoxLjAiPjwhLS0gY2Fm6SAtLT48c2VydmljZS1jb25maWd1cmF0aW9u
      LXBhcmFtcyBkb21haW49ImV4YW1wbGUuY29tIj48Y29tbW9uPjxtaW4tbGVuZ3RoLWFsaWFzPjM8L21pbi1sZW5ndGgtYWxpYXM+
      PC9jb21tb24+PC9zZXJ2aWNlLWNvbmZpZ3VyYXRpb24tcGFyYW1zPjwvc2VydmljZS1jb25maWd1cmF0aW9uLWluZm8+
steps:
  - use: store-sample
  - writer: put
    says: a document in ISO-8859-1
    body-base64: $bytes
    expect:
      - requirement: rfc4825/8.2.2/document-encoding
        status: 409
        body: {not: {matches: '<(\w+:)?(constraint-failure|schema-validation-error)\b', means: "reporting <constraint-failure> or <schema-validation-error>"}}
        or: {status: 409, verdict: inconclusive, because: "the server refused the content, so its encoding may have passed"}
      - {requirement: rfc4825/8.2.2/document-encoding-report, when: {status: 409}, xcap-error: not-utf-8}
---
format: 1
id: $server/xcap/malformed
title: What a lenient parser lets through is refused as not well-formed
labels: [$server]
cases: [{server: cms}, {server: gms}]
document: any
steps:
  - use: store-sample
  - for-each:
      - {says: with a second root element, end: "</${document.root}><second/>"}
      - {says: with text after the root element, end: "</${document.root}>text<!-- -->"}
      - {says: with an end tag of another name, end: </other>}
      - {says: with a bare &, end: "& </${document.root}>"}
    writer: put
    says: $says
    replace: {"</${document.root}>": $end}
    expect: &malformed
      - {requirement: rfc4825/8.2.2/well-formed, status: 409}
      - {requirement: rfc4825/8.2.2/well-formed-report, when: {status: 409}, xcap-error: not-well-formed}
  - {writer: put, says: with an empty body, body: "", expect: *malformed}
