format: 1
id: $server/xcap/absent/$usage
title: No document is served for a name, user or tree that does not exist
labels: [$server]
each-usage: all
document: $usage
steps:
  - {reader: get, control: accepted}
  - reader: get
    says: a name that was never stored
    path: ${document.folder}absent-${unique}.xml
    expect:
      requirement: rfc4825/8.3/absent-document
      status: 404
      or: {status: 403, because: the server may limit a reader to the names that it knows}
  - reader: get
    says: for an unknown user
    path: ${document.auid}/users/sip:nobody-${unique}@${domain}/index
    expect: {requirement: rfc4825/8/unknown-xui, status: 404}
---
format: 1
id: $server/xcap/unknown-tree
title: Nothing is served outside the users and global trees
labels: [$server]
cases: [{server: cms}, {server: gms}]
document: any
steps:
  - {reader: get, control: accepted}
  - reader: get
    says: with another segment after the AUID
    path: ${document.auid}/elsewhere/${document.below-auid}
    expect:
      requirement: rfc4825/6.2/trees
      outcome: refused
      or: {status: 5xx, verdict: warn, because: "nothing is served, but the mistake is the client's"}
---
format: 1
id: $server/xcap/unknown-auid
title: An unknown AUID is not found
labels: [$server]
cases:
  - server: cms
    or: {status: 409, xcap-error: constraint-failure, because: TS 24.484 8.4.2.6 names this answer}
  - server: gms
document: any
steps:
  - {reader: get, control: accepted}
  - reader: get
    says: under an unknown AUID
    path: com.example.unknown/${document.below-auid}
    expect:
      requirement: rfc4825/8/unknown-auid
      status: 404
      or: $or
---
format: 1
id: $server/xcap/encoded-xui
title: An XUI may be percent-encoded
labels: [$server]
cases: [{server: cms}, {server: gms}]
needs: document is per-user
document: any
steps:
  - reader: get
    control: accepted
    save: {encoded: {xpath: "replace(replace('$document.path', ':', '%3A'), '@', '%40')"}}
  - reader: get
    says: with %3A and %40 in the XUI
    path: $encoded
    expect: {requirement: rfc4825/6.2/encoded-xui, outcome: accepted}
---
format: 1
id: $server/xcap/absent-directory
title: A document cannot be put into a directory that does not exist
labels: [$server]
cases: [{server: cms}, {server: gms}]
document: any
steps:
  - use: store-sample
  # The name stays, for a server that takes only certain names.
  - reader: get
    control: accepted
    save: {name: {xpath: "substring-after('$document.path', '$document.folder')"}}
  - writer: put
    says: into a directory that does not exist
    path: ${document.folder}absent-${unique}/${name}
    expect:
      - requirement: rfc4825/8.2.1/absent-directory
        status: 409
        or: {status: 403, because: the server may limit a writer to the directories that it knows}
      - {requirement: rfc4825/8.2.1/absent-directory-report, when: {status: 409}, xcap-error: no-parent}
