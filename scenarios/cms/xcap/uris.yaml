format: 1
id: $server/xcap/absent/$usage
title: No document is served under a name that does not exist
labels: [$server]
each-usage: all
document: $usage
steps:
  - {reader: get, control: {status: 2xx}}
  - reader: get
    says: a name that was never stored
    path: ${document.folder}absent-${unique}.xml
    expect:
      requirement: rfc4825/8.3/absent-document
      status: 404
      or: {status: 403, because: the server may limit a reader to the names that it knows}
---
format: 1
id: $server/xcap/unknown-xui/$usage
title: A user whom the server does not know has no document
labels: [$server]
each-usage: all
needs: document is per-user
document: $usage
steps:
  - use: name-unknown-xui
  - {reader: get, says: for an unknown user, path: $elsewhere, expect: {requirement: rfc4825/8/unknown-xui, status: 404}}
sequences:
  # The document keeps its name, so that only the XUI can be the reason.
  name-unknown-xui:
    steps:
      - reader: get
        control: {status: 2xx}
        save:
          elsewhere:
            xpath: concat('$document.auid/users/sip:nobody-$unique@$domain/', substring-after(substring-after('$document.path', '/users/'), '/'))
---
# A GET also gets 404 because the document is absent. Only a PUT shows that the server looks at the user.
format: 1
id: $server/xcap/unknown-xui/put
title: No document is created for a user whom the server does not know
labels: [$server]
cases: [{server: cms}, {server: gms}]
needs: [http-authorization, document is per-user, anonymous may not write document]
document: any
steps:
  - use: store-sample
  - use: name-unknown-xui
  - {writer: put, says: for an unknown user, path: $elsewhere, regardless: true, expect: {requirement: rfc4825/8/unknown-xui, status: 404}}
---
format: 1
id: $server/xcap/unknown-tree
title: Nothing is served outside the users and global trees
labels: [$server]
cases: [{server: cms}, {server: gms}]
document: any
steps:
  - {reader: get, control: {status: 2xx}}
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
  - {reader: get, control: {status: 2xx}}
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
    save:
      encoded: {xpath: "replace(replace('$document.path', ':', '%3A'), '@', '%40')"}
      lower: {xpath: "concat('$document.auid/', replace(replace('$document.below-auid', ':', '%3a'), '[.]', '%2e'))"}
  - for-each: [{path: $encoded, says: with %3A and %40 in the XUI}, {path: $lower, says: with %3a and %2e in the path}]
    reader: get
    says: $says
    path: $path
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
