# TS 24.481 7.7.12: key material never travels over XCAP. A temporary group is sure to have a GKTP document (A.2.3 step 10).
format: 1
id: gms/policy/gktp/$name
title: $who neither reads nor writes a GKTP document over XCAP
labels: [gms, authorization]
cases:
  - {name: owner, who: The owner, actor: user}
  - {name: member, who: A member of a constituent, actor: other-user}
  - {name: administrator, who: The administrator, actor: admin}
  - {name: listed-server, who: A listed MCPTT server, actor: server}
  - {name: listed-gms, who: A listed GMS, actor: partner}
  - {name: unlisted-server, who: A server that is on no list, actor: unlisted-server}
  - {name: anonymous, who: A client with no identity, actor: anonymous}
documents:
  temporary: {usage: mcptt-group, absent: true}
  first: {usage: mcptt-group}
  second: {usage: mcptt-group}
steps:
  - use: have-temporary-group
  - {user: get, path: $temporary.alias, control: accepted}
  - $actor: $action
    for-each:
      - {action: get, node: ~, query: ~, headers: ~, body: ~}
      - {action: get, node: &keys "*/*/mgktp:GKTPs", query: &prefix "xmlns(mgktp=urn:3gpp:ns:mcpttGKTP:1.0)", headers: ~, body: ~}
      - {action: put, node: *keys, query: *prefix, headers: ~, body: '<GKTPs xmlns="urn:3gpp:ns:mcpttGKTP:1.0"/>'}
      - action: put
        node: ~
        query: ~
        headers: {Content-Type: application/vnd.3gpp.MCPTT-GKTP+xml}
        body: &document <group xmlns="$temporary.namespace"><list-service uri="$temporary.id"><GKTPs xmlns="urn:3gpp:ns:mcpttGKTP:1.0"/></list-service></group>
      - {action: post, node: ~, query: ~, headers: {Content-Type: application/vnd.3gpp.MCPTT-GKTP+xml}, body: *document}
      - {action: delete, node: *keys, query: *prefix, headers: ~, body: ~}
      - {action: delete, node: ~, query: ~, headers: ~, body: ~}
    path: org.3gpp.MCPTT-GKTP/global/byGroupID/$temporary.id
    node: $node
    query: $query
    headers: $headers
    body: $body
    # A document that is served exists, and could not be put back after the writes.
    finish-if: {status: 2xx}
    expect:
      requirement: 24.481/7.7.12/not-over-xcap
      status: 4xx
      body: &no-key {not: {matches: '<([\w.-]+:)?GKTP[\s>]', means: "holding a <GKTP>"}}
      or: {status: not 2xx, body: *no-key, verdict: warn, because: "nothing was served, but a 4xx is due"}
