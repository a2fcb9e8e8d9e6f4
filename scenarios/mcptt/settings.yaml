# TS 24.379 7.3.4 and RFC 4354.
format: 1
id: mcptt/settings/multipart
title: Settings beside an access token are accepted
labels: [mcptt]
steps:
  - user: publish
    expect: {requirement: 24.379/7.3.3/publish, status: 2xx}
---
format: 1
id: mcptt/settings/alone
title: Settings without a token are accepted from an authorised user
labels: [mcptt]
steps:
  - {user: publish, control: accepted}
  - user: publish
    token: none
    after: settling
    expect: {requirement: 24.379/7.3.4/settings-alone, status: 2xx}
---
format: 1
id: mcptt/settings/unknown-user
title: Settings from an identity that was never authorised are refused
labels: [mcptt, authorization]
needs: [publish-authorization]
steps:
  - {user: publish, control: accepted}
  - {user: publish, token: none, after: settling, control: accepted}
  - user: publish
    identity: sip:mcxspec-$unique@$domain
    token: none
    says: under an identity that has no binding
    expect: {requirement: 24.379/7.3.4/unknown-user, status: 404, header: {Warning: {matches: '"\s*141\b', means: with the code 141}}}
---
format: 1
id: mcptt/settings/longest-expires
title: Settings with Expires 4294967295 are accepted and kept
labels: [mcptt]
steps:
  - {user: publish, control: accepted}
  - {user: publish, operation: remove}
  - user: publish
    headers: &longest {Expires: 4294967295}
    expect:
      requirement: 24.379/7.3.4/longest-expires
      status: 2xx
      header: {Expires: {not: {at-most: 0}}}
    finish-if: {status: not 2xx}
  - {user: publish, operation: remove}
  # Only what follows needs a refresh to work.
  - {user: publish, control: accepted}
  - {user: publish, operation: refresh, control: accepted}
  - {user: publish, operation: remove}
  - {user: publish, headers: *longest, control: accepted}
  - user: publish
    operation: refresh
    after: settling
    expect: {requirement: 24.379/7.3.4/cache, status: 2xx}
---
format: 1
id: mcptt/settings/$name
title: Settings with $what are accepted
labels: [mcptt]
cases:
  - name: all-kinds
    what: all four kinds of RFC 4354
    requirement: rfc4354/5.14/format
    settings: >-
      <isb-settings><incoming-session-barring active="false"/></isb-settings>
      <am-settings><answer-mode>manual</answer-mode></am-settings>
      <ipab-settings><incoming-personal-alert-barring active="false"/></ipab-settings>
      <sss-settings><simultaneous-sessions-support active="false"/></sss-settings>
  - name: extension
    what: content of an unknown namespace
    requirement: rfc4354/6.1/extensions
    settings: >-
      <am-settings xmlns:x="urn:example:mcxspec" x:note="1"><answer-mode>manual</answer-mode><x:more/></am-settings>
steps:
  - {user: publish, control: accepted}
  - {user: publish, operation: modify, control: accepted}
  - user: publish
    operation: modify
    says: with $what
    body: |
      <?xml version="1.0" encoding="UTF-8"?>
      <poc-settings xmlns="urn:oma:params:xml:ns:poc:poc-settings"><entity id="$instance">$settings</entity></poc-settings>
    expect: {requirement: $requirement, status: 2xx}
---
format: 1
id: mcptt/settings/request-uri
title: Settings belong to the user in the Request-URI, not to the one who is asserted
labels: [mcptt]
needs: [publish-to-user]
steps:
  - {other-user: publish, control: accepted, save: {foreign: {header: SIP-ETag}}}
  - {user: publish, control: accepted}
  # A tag need only be unique for one resource.
  - {user: publish, operation: refresh, control: accepted, finish-if: {header: {SIP-ETag: $foreign}}}
  - user: publish
    operation: refresh
    uri: $other-user.sip-uri
    says: with the tag of its own publication, and other-user in the Request-URI
    expect: {requirement: 24.379/7.3.4/request-uri, status: 4xx}
