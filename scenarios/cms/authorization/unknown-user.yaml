# No user has the unlisted server's ID, so a sound token for that ID is one of a user whom the server does not know.
format: 1
id: cms/authorization/http/unknown-user/read/$usage
title: A valid token of an unknown user gets no user's document, and none of its own
labels: [cms, authorization]
each-usage: cms
needs: [http-authorization, minted-tokens, document is per-user, user may read document, other-user may not read document]
document: $usage
steps:
  - user: get
    control: {status: 2xx}
    save: {own: {xpath: "concat('$document.auid/users/$unlisted-server.id/', substring-after(substring-after('$document.path', '/users/'), '/'))"}}
  - use: as-unknown-user
    with:
      action: get
      expect:
        requirement: 24.484/6.2.4.1/read-authorization
        outcome: refused
        or: {status: not 2xx, verdict: warn, because: "nothing was served, but a 4xx is due"}
  - use: as-unknown-user
    with:
      action: get
      path: $own
      expect:
        requirement: rfc4825/8/unknown-xui
        status: 404
        or: {status: [401, 403], because: the sender is as unknown as the XUI}
sequences:
  as-unknown-user:
    parameters: [action, expect]
    optional: {path: ~}
    steps:
      - {anonymous: $action, says: with a valid token of an unknown user, path: $path, headers: {Authorization: Bearer $unlisted-server.token}, expect: $expect}
---
format: 1
id: cms/authorization/http/unknown-user/shared/$usage
title: A valid token of an unknown user does not get what all users may read
labels: [cms, authorization]
each-usage: [mcptt-service-config, mcvideo-service-config, mcdata-service-config]
needs: [http-authorization, minted-tokens, user may read document, anonymous may not read document]
document: $usage
steps:
  - {user: get, control: {status: 2xx}}
  - {use: as-unknown-user, with: {action: get, expect: {requirement: 24.484/6.2.4.1/unknown-user, outcome: refused}}}
---
format: 1
id: cms/authorization/http/unknown-user/write/$usage
title: A valid token of an unknown user changes nothing
labels: [cms, authorization]
each-usage: cms
needs: [http-authorization, minted-tokens, other-user may not write document]
document: $usage
steps:
  - use: store-sample
  - use: as-unknown-user
    with:
      action: put
      expect:
        requirement: 24.484/6.2.4.1/write-authorization
        outcome: refused
        document: unchanged
        or: {status: not 2xx, document: unchanged, verdict: warn, because: "nothing changed, but a 4xx is due"}
