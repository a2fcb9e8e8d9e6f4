format: 1
id: cms/authorization/http/$name/$usage
title: A GET $what is refused
labels: [cms, authorization]
each-usage: [mcptt-service-config, mcptt-user-profile]
cases:
  - {name: no-identity, what: with no identity, token: none, rule: http-identity}
  - {name: forged-token, what: with a forged token, token: forged, rule: http-token}
  - {name: unsigned-token, what: with an unsigned token, token: unsigned, rule: http-token}
  - {name: expired-token, what: with an expired token, token: expired, rule: http-token}
needs: [http-authorization, user may read document, anonymous may not read document]
document: $usage
steps:
  - {user: get, control: accepted}
  - use: get-unidentified
    with: {actor: user, token: $token, requirement: 24.484/6.2.4.1/$rule}
---
format: 1
id: cms/authorization/http/unlisted-server
title: A GET by a server that is not on the authorised list is refused
labels: [cms, authorization]
needs: [http-authorization, server may read document, unlisted-server may not read document]
document: mcptt-service-config
steps:
  - {server: get, control: accepted}
  - use: get-unidentified
    with: {actor: unlisted-server, requirement: 24.484/6.2.4.1/http-server-list}
---
format: 1
id: cms/authorization/http/read-other-user/$usage
title: A user cannot read another user's document
labels: [cms, authorization]
each-usage: [mcptt-user-profile, mcptt-ue-config]
needs: [http-authorization, user may read document, other-user may not read document]
document: $usage
documents: {own: {usage: $usage, owner: other-user}}
steps:
  - {user: get, control: accepted}
  # The other user's token is good, so a refusal can only be about rights.
  - {other-user: get, document: own, control: accepted}
  - other-user: get
    expect:
      requirement: 24.484/6.2.4.1/read-authorization
      outcome: refused
      body: &no-document {not: {contains: $document.namespace}}
      or: {status: not 2xx, body: *no-document, verdict: warn, because: "nothing was served, but a 4xx is due"}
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
  - {$actor: get, document: own, control: accepted}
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
