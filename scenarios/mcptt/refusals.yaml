# What RFC 3903 6 has a server refuse, in the order of its steps.
format: 1
id: mcptt/refusal/unknown-resource
title: A PUBLISH for a resource of another domain gets 404
labels: [mcptt]
steps:
  - {user: publish, control: accepted}
  - {user: publish, operation: remove}
  - user: publish
    uri: sip:nobody@mcxspec.invalid
    expect:
      requirement: rfc3903/6/unknown-resource
      status: 404
      or:
        - {status: 403, because: "the server may first ask whether the sender may publish there"}
        - {status: [478, 480, 482, 483, 5xx, 604], because: "the server may have tried to pass it on, as a proxy"}
---
format: 1
id: mcptt/refusal/$name
title: A PUBLISH with $what gets 489
labels: [mcptt]
cases:
  - {name: unknown-event, what: an unknown event package, headers: {Event: mcxspec-unknown}}
  - {name: no-event, what: no Event, headers: {Event: ~}}
steps:
  - {user: publish, control: accepted}
  - user: publish
    headers: $headers
    expect: {requirement: rfc3903/6/bad-event, status: 489}
---
format: 1
id: mcptt/refusal/$name
title: A refresh with $what gets $status
labels: [mcptt]
cases:
  - {name: two-tags, what: two tags, match: "$tag, x$unique", status: 400, rule: single-tag}
  - {name: unknown-tag, what: a tag that was never given, match: x$unique, status: 412, rule: unknown-tag}
steps:
  - {user: publish, control: accepted}
  - {user: publish, operation: refresh, control: accepted, save: {tag: {header: SIP-ETag, otherwise: never-given}}}
  - user: publish
    operation: refresh
    headers: {SIP-If-Match: $match}
    regardless: true
    expect: {requirement: rfc3903/6/$rule, status: $status}
---
format: 1
id: mcptt/refusal/foreign-tag
title: A refresh with the tag of another user's publication gets 412
labels: [mcptt]
needs: [publish-to-user]
steps:
  - {other-user: publish, control: accepted, save: {foreign: {header: SIP-ETag}}}
  - {user: publish, control: accepted}
  # A tag need only be unique for one resource.
  - {user: publish, operation: refresh, control: accepted, finish-if: {header: {SIP-ETag: $foreign}}}
  - user: publish
    operation: refresh
    headers: {SIP-If-Match: $foreign}
    says: with the tag of other-user
    expect:
      requirement: rfc3903/6/unknown-tag
      status: 412
      or: {status: 403, because: "the server may first ask whether the sender may use that tag"}
---
format: 1
id: mcptt/refusal/too-brief
title: A PUBLISH for one second is granted, or told the minimum
labels: [mcptt]
steps:
  - {user: publish, control: accepted}
  - {user: publish, operation: remove}
  - user: publish
    headers: {Expires: 1}
    expect:
      - {requirement: rfc3903/6/too-brief, status: 423}
      - {requirement: rfc3903/6/min-expires, when: {status: not 2xx}, status: 423}
---
format: 1
id: mcptt/refusal/body-type
title: A modification with a text body is refused, and changes nothing
labels: [mcptt]
steps:
  - {user: publish, control: accepted}
  # This needs no tag. Its refusal shows nothing, since it lacks a token too.
  - user: publish
    publication: text
    token: none
    headers: {Content-Type: text/plain}
    body: manual
    expect: {requirement: rfc3903/6/body-type, when: {status: 2xx}, status: 4xx}
  - {user: publish, operation: refresh, control: accepted}
  - {user: publish, operation: modify, control: accepted}
  - user: publish
    operation: modify
    headers: {Content-Type: text/plain}
    body: manual
    expect:
      requirement: rfc3903/6/body-type
      status: 4xx
      or: {status: [5xx, 6xx], verdict: warn, because: "it was refused, but the mistake is the client's, so a 4xx is due"}
    finish-if: {status: 2xx}
  - user: publish
    operation: refresh
    expect: {requirement: rfc3903/6/atomic, status: 2xx}
---
format: 1
id: mcptt/refusal/no-body
title: A PUBLISH with neither a body nor a tag is refused
labels: [mcptt]
steps:
  - {user: publish, control: accepted}
  # So that the missing token is no reason for a refusal.
  - {user: publish, token: none, after: settling, control: accepted}
  - user: publish
    regardless: true
    token: none
    headers: {Content-Type: ~}
    body: ""
    says: without a body
    expect: {requirement: rfc3903/6/no-body, status: 4xx}
