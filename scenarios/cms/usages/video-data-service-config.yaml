format: 1
id: cms/${service}-service-config/auid
title: An $service service configuration sent under another AUID is refused
labels: [cms, constraints]
document: ${service}-service-config
cases: [{service: mcvideo, clause: 9.4.2.6}, {service: mcdata, clause: 10.4.2.6}]
steps:
  - use: store-sample
  - writer: put
    says: under an AUID that does not exist
    path: org.3gpp.${service}.no-such-usage/$document.below-auid
    expect:
      - {requirement: 24.484/$clause/auid, status: 409, xcap-error: constraint-failure}
      - {requirement: 24.484/$clause/phrase, when: {xcap-error: constraint-failure}, phrase: invalid application id used}
---
format: 1
id: cms/${service}-service-config/missing
title: An $service service configuration without parameters or parts is refused
labels: [cms, constraints]
document: ${service}-service-config
cases: [{service: mcvideo, clause: 9.4.2.6}, {service: mcdata, clause: 10.4.2.6}]
steps:
  - use: store-sample
  - for-each: [{what: params, remove: .}, {what: parts, remove: [common, on-network, off-network]}]
    use: refuse
    with:
      requirement: 24.484/$clause/${what}-missing
      remove: $remove
      phrase-requirement: 24.484/$clause/phrase
      phrase: mandatory element is missing
---
format: 1
id: cms/${service}-service-config/combination
title: An $service service configuration has each of its parts at most once
labels: [cms, constraints]
document: ${service}-service-config
cases: [{service: mcvideo, clause: 9.4.2.6}, {service: mcdata, clause: 10.4.2.6}]
steps:
  - use: store-sample
  - for-each:
      - {parts: common}
      - {parts: on-network}
      - {parts: off-network}
      - {parts: [common, on-network]}
      - {parts: [common, off-network]}
      - {parts: [on-network, off-network]}
    use: accept
    with: {requirement: 24.484/$clause/combination, remove: $parts}
  - for-each: [{part: common}, {part: on-network}, {part: off-network}]
    use: refuse
    with:
      requirement: 24.484/$clause/combination
      duplicate: $part
      phrase-requirement: 24.484/$clause/phrase
      phrase: [semantic error, duplicate attribute or element received]
---
format: 1
id: cms/${service}-service-config/domain
title: An $service service configuration with a malformed or unknown domain is refused
labels: [cms, constraints]
document: ${service}-service-config
cases: [{service: mcvideo, clause: 9.4.2.6}, {service: mcdata, clause: 10.4.2.6}]
steps:
  - use: store-sample
  - use: refuse
    with:
      requirement: 24.484/$clause/domain-syntax
      set: {"@domain": "two..dots.$domain"}
      phrase-requirement: 24.484/$clause/phrase
      phrase: syntactically incorrect domain name
  - use: refuse
    with:
      requirement: 24.484/$clause/domain-unknown
      set: {"@domain": unknown.mcxspec.invalid}
      phrase-requirement: 24.484/$clause/phrase
      phrase: unknown domain name
---
format: 1
id: cms/${service}-service-config/duplicate
title: An $service service configuration with a duplicate element or attribute is refused
labels: [cms, constraints]
document: ${service}-service-config
cases: [{service: mcvideo, clause: 9.4.2.6}, {service: mcdata, clause: 10.4.2.6}]
steps:
  - use: store-sample
  - use: refuse
    with:
      requirement: 24.484/$clause/duplicate
      duplicate: on-network/signalling-protection
      phrase-requirement: 24.484/$clause/phrase
      phrase: duplicate attribute or element received
  - use: refuse
    with:
      requirement: 24.484/$clause/duplicate
      duplicate: "@domain"
      or: {status: 409, xcap-error: not-well-formed, because: a duplicate attribute is not well-formed XML}
      phrase-requirement: 24.484/$clause/phrase
      phrase: duplicate attribute or element received
---
format: 1
id: cms/mcdata-service-config/file-availability
title: An mcdata service configuration without a default file availability is refused
labels: [cms, constraints]
document: mcdata-service-config
steps:
  - use: store-sample
  - use: refuse
    with:
      requirement: 24.484/10.4.2.6/file-availability
      remove: //default-file-availability
      phrase-requirement: 24.484/10.4.2.6/phrase
      phrase: default file availability not provided
---
format: 1
id: cms/mcdata-service-config/missing-domain
title: An mcdata service configuration without a domain is refused
labels: [cms, constraints]
document: mcdata-service-config
steps:
  - use: store-sample
  - use: refuse-with-409
    with: {requirement: 24.484/10.4/domain, remove: "@domain"}
