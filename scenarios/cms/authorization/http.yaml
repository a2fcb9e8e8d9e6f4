format: 1
id: cms/authorization/http/$name/$usage
title: A GET $what is refused
labels: [cms, authorization]
each-usage: cms
cases:
  - {name: no-identity, what: with no identity, actor: anonymous, rule: 24.484/6.2.4.1/http-identity}
  - {name: forged-token, what: with a forged token, actor: reader, token: forged, rule: 24.484/6.2.4.1/http-token}
  - {name: unsigned-token, what: with an unsigned token, actor: reader, token: unsigned, rule: 24.484/6.2.4.1/http-token}
  - {name: expired-token, what: with an expired token, actor: reader, token: expired, rule: 24.484/6.2.4.1/http-token}
  - {name: wrong-scope, what: with a token for another scope, actor: reader, token: wrong-scope, rule: 33.180/B.10/http-scope}
needs: [http-authorization, anonymous may not read document]
document: $usage
steps:
  - use: read-without-identity
    with: {actor: $actor, token: $token, requirement: $rule}
---
format: 1
id: cms/authorization/http/unlisted-server
title: A GET by a server that is not on the authorised list is refused
labels: [cms, authorization]
needs: [http-authorization, server may read document, unlisted-server may not read document]
document: any
steps:
  - {server: get, control: {status: 2xx}}
  - use: get-unidentified
    with: {actor: unlisted-server, requirement: 24.484/6.2.4.1/http-server-list}
---
format: 1
id: cms/authorization/http/unlisted-server/$usage
title: A server that is not on the authorised list gets neither a document nor its nodes
labels: [cms, authorization]
each-usage: cms
needs: [http-authorization, unlisted-server may not read document]
document: $usage
steps:
  - use: read-without-identity
    with: {actor: unlisted-server, requirement: 24.484/6.2.4.1/http-server-list}
---
format: 1
id: cms/authorization/http/read-other-user/$usage
title: A user cannot read another user's document
labels: [cms, authorization]
each-usage: cms
needs: [http-authorization, user may read document, other-user may not read document]
document: $usage
documents: {own: {usage: $usage, owner: other-user}}
steps:
  # The other user's token is good, so a refusal can only be about rights.
  - {other-user: get, document: own, control: {status: 2xx}}
  - use: read-without-right
    with: {actor: other-user}
---
format: 1
id: cms/authorization/http/read-by-$actor/$usage
title: $who cannot read what the target keeps from it
labels: [cms, authorization]
each-usage: cms
cases: [{actor: user, who: A user}, {actor: server, who: A listed MCS server}]
needs: [http-authorization, $actor may not read document]
document: $usage
steps:
  - use: read-without-right
    with: {actor: $actor}
---
format: 1
id: cms/authorization/http/write/$name
title: $what is refused
labels: [cms, authorization]
cases:
  - {name: user-puts-service-config, what: A user's PUT of the service configuration, actor: user, action: put, usage: mcptt-service-config}
  - {name: user-deletes-service-config, what: A user's DELETE of the service configuration, actor: user, action: delete, usage: mcptt-service-config}
  - {name: server-puts-service-config, what: An MCS server's PUT of the service configuration, actor: server, action: put, usage: mcptt-service-config}
  - {name: user-puts-other-profile, what: A user's PUT of another's profile, actor: other-user, action: put, usage: mcptt-user-profile}
needs: [http-authorization, $actor may not write document, $actor may read own]
document: $usage
documents: {own: {usage: $usage, owner: other-user}}
steps:
  - {writer: put, control: accepted}
  # The sender is known to the server, so a refusal can only be about rights.
  - {$actor: get, document: own, control: {status: 2xx}}
  - $actor: $action
    expect:
      requirement: 24.484/6.2.4.1/write-authorization
      outcome: refused
      document: unchanged
      or: {status: not 2xx, document: unchanged, verdict: warn, because: "nothing changed, but a 4xx is due"}
---
format: 1
id: cms/authorization/http/write/$name
title: A PUT $what is refused
labels: [cms, authorization]
cases:
  - {name: no-identity, what: with no identity, token: none, rule: http-identity}
  - {name: forged-token, what: with a forged token, token: forged, rule: http-token}
needs: [http-authorization, admin may write document, anonymous may not write document]
document: mcptt-service-config
steps:
  - {admin: put, control: accepted}
  - admin: put
    token: $token
    expect:
      requirement: 24.484/6.2.4.1/$rule
      status: [401, 403]
      document: unchanged
      or: {status: not 2xx, document: unchanged, verdict: warn, because: "nothing changed, but 401 or 403 is due"}
---
format: 1
id: cms/authorization/http/write/$name/$usage
title: Neither a document nor an element is written $what
labels: [cms, authorization]
each-usage: cms
cases:
  - name: unidentified
    what: with no identity, or an unlisted server's
    like: unlisted-server
    senders:
      - {actor: anonymous, token: none, rule: 24.484/6.2.4.1/http-identity, value: 71}
      - {actor: unlisted-server, rule: 24.484/6.2.4.1/http-server-list, value: 73}
  # A target may be unable to supply one of these, so each stands alone.
  - {name: forged-token, what: with a forged token, like: anonymous, senders: [{actor: writer, token: forged, rule: 24.484/6.2.4.1/http-token, value: 71}]}
  - {name: unsigned-token, what: with an unsigned token, like: anonymous, senders: [{actor: writer, token: unsigned, rule: 24.484/6.2.4.1/http-token, value: 71}]}
  - {name: expired-token, what: with an expired token, like: anonymous, senders: [{actor: writer, token: expired, rule: 24.484/6.2.4.1/http-token, value: 71}]}
  - {name: wrong-scope, what: with a token for another scope, like: anonymous, senders: [{actor: writer, token: wrong-scope, rule: 33.180/B.10/http-scope, value: 71}]}
needs: [http-authorization, $like may not write document]
document: $usage
steps:
  - use: write-without-identity
    with: {senders: $senders}
---
format: 1
id: cms/authorization/http/write/by-$actor/$usage
title: $who writes neither a document nor an element without the right
labels: [cms, authorization]
each-usage: cms
cases:
  - {actor: user, who: A user, known-by: document}
  - {actor: other-user, who: Another user, known-by: own}
  - {actor: server, who: A listed MCS server, known-by: document}
needs: [http-authorization, $actor may not write document, $actor may read $known-by]
document: $usage
documents: {own: {usage: $usage, owner: other-user}}
steps:
  - use: store-sample
  - {$actor: get, document: $known-by, control: {status: 2xx}}
  - {use: write-refused, with: {actor: $actor, action: put}}
  - use: need-element-writes
  - {use: write-refused, with: {actor: $actor, action: put, node: $document.leaf, body: <$document.leaf-name>71</$document.leaf-name>}}
---
format: 1
id: cms/authorization/http/delete/$name/$usage
title: $what is deleted neither without a sound identity nor by another user
labels: [cms, authorization]
each-usage: cms
cases:
  - name: document
    what: A document
    need: document is deletable
    senders: &nobody [{actor: anonymous, token: none, rule: http-identity}, {actor: unlisted-server, rule: http-server-list}]
  - {name: element, what: An element, node: $document.optional, senders: *nobody}
  - {name: forged-token, what: A document, need: document is deletable, senders: [{actor: writer, token: forged, rule: http-token}]}
needs: [http-authorization, other-user may not write document, unlisted-server may not write document, $need]
document: $usage
steps:
  - {use: need-deletes, with: {node: $node}}
  - for-each: $senders
    use: write-unidentified
    with: {actor: $actor, token: $token, action: delete, node: $node, requirement: 24.484/6.2.4.1/$rule, finish-if: {status: 2xx}}
  - {use: write-refused, with: {actor: other-user, action: delete, node: $node}}
---
format: 1
id: cms/authorization/http/delete/by-$actor/$usage
title: $who does not delete a document without the right
labels: [cms, authorization]
each-usage: cms
cases: [{actor: user, who: A user}, {actor: server, who: A listed MCS server}]
needs: [http-authorization, document is deletable, $actor may not write document, $actor may read document]
document: $usage
steps:
  - use: store-sample
  - {$actor: get, control: {status: 2xx}}
  - {use: write-refused, with: {actor: $actor, action: delete}}
