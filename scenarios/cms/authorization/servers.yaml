# TS 24.484 6.3.13.3.2.3 (at the XCAP root URI) and 6.3.13.3.2.4 (at the CMS's public service identity).
format: 1
id: cms/authorization/$to/allowed
title: A listed server subscribes at the $name, and refreshes with a list
labels: [cms, authorization]
cases:
  - {to: xcap-root, clause: 6.3.13.3.2.3, name: XCAP root URI}
  - {to: psi, clause: 6.3.13.3.2.4, name: public service identity}
document: mcptt-service-config
steps:
  - use: subscribe-by-right
    with: {actor: server, to: $to, requirement: 24.484/$clause/notifier}
  - use: subscribe-by-right
    with: {actor: server, action: resubscribe, resources: document, requirement: 24.484/$clause/notifier}
---
format: 1
id: cms/authorization/$to/unlisted-server
title: An unlisted server gets no state at the $name
labels: [cms, authorization]
cases:
  - {to: xcap-root, clause: 6.3.13.3.2.3, name: XCAP root URI}
  - {to: psi, clause: 6.3.13.3.2.4, name: public service identity}
needs: [subscribe-authorization, unlisted-server may not read document]
document: mcptt-service-config
steps:
  - {server: subscribe, to: $to, control: {status: 2xx}}
  - use: subscribe-in-vain
    with: {actor: unlisted-server, to: $to, requirement: 24.484/$clause/unlisted-server}
---
format: 1
id: cms/authorization/$to/resubscribe-unlisted
title: A re-SUBSCRIBE at the $name that asserts an unlisted server $outcome
labels: [cms, authorization]
cases:
  # Step b may mean the identity of the dialog, or that of this request.
  - {to: xcap-root, clause: 6.3.13.3.2.3, name: XCAP root URI, identity: resubscribe-forbidden, status: [403, 2xx], outcome: gets 403 or is served as the dialog's}
  - {to: psi, clause: 6.3.13.3.2.4, name: public service identity, identity: resubscribe-identity, status: 403, outcome: gets 403}
needs: [subscribe-authorization, unlisted-server may not read document]
document: mcptt-service-config
steps:
  - {server: subscribe, to: $to, control: {status: 2xx}}
  - {server: resubscribe, resources: document, control: {status: 2xx}}
  - server: resubscribe
    asserted-as: unlisted-server
    expect: {requirement: 24.484/$clause/$identity, status: $status}
---
format: 1
id: cms/authorization/$to/resubscribe-forbidden
title: A re-SUBSCRIBE at the $name gets 403 for a document that the server may not read
labels: [cms, authorization]
cases:
  - {to: xcap-root, clause: 6.3.13.3.2.3, name: XCAP root URI}
  - {to: psi, clause: 6.3.13.3.2.4, name: public service identity}
needs: [subscribe-authorization, user may read secret, server may not read secret]
document: mcptt-service-config
documents: {secret: mcptt-ue-config}
steps:
  - {user: subscribe, resources: secret, control: {status: 2xx}}
  - {server: subscribe, to: $to, control: {status: 2xx}}
  - {server: resubscribe, resources: document, control: {status: 2xx}}
  - server: resubscribe
    resources: secret
    expect: {requirement: 24.484/$clause/resubscribe-forbidden, status: 403, omits: secret}
---
format: 1
id: cms/authorization/$to/resubscribe-mixed-list
title: A re-SUBSCRIBE at the $name with a mixed list reveals nothing forbidden
labels: [cms, authorization]
cases:
  - {to: xcap-root, clause: 6.3.13.3.2.3, name: XCAP root URI}
  - {to: psi, clause: 6.3.13.3.2.4, name: public service identity}
needs: [subscribe-authorization, user may read secret, server may not read secret]
document: mcptt-service-config
documents: {secret: mcptt-ue-config}
steps:
  - {user: subscribe, resources: secret, control: accepted}
  - {server: subscribe, to: $to, control: accepted}
  - {server: resubscribe, resources: document, control: accepted}
  - use: refuse-or-leave-out
    with: {actor: server, action: resubscribe, resources: [document, secret], forbidden: secret, requirement: 24.484/$clause/resubscribe-forbidden}
  - server: resubscribe
    asserted-as: unlisted-server
    resources: [document, secret]
    expect: {requirement: 24.484/$clause/resubscribe-forbidden, omits: secret}
---
format: 1
id: cms/authorization/$to/forbidden-entry
title: A listed server's SUBSCRIBE at the $name reveals nothing that it may not read
labels: [cms, authorization]
cases:
  - {to: xcap-root, clause: 6.3.13.3.2.3, name: XCAP root URI}
  - {to: psi, clause: 6.3.13.3.2.4, name: public service identity}
needs: [subscribe-authorization, user may read secret, server may not read secret]
document: mcptt-service-config
documents: {secret: mcptt-ue-config}
steps:
  - {user: subscribe, resources: secret, control: accepted}
  - {server: subscribe, to: $to, resources: document, control: accepted}
  - server: subscribe
    to: $to
    resources: [document, secret]
    expect: {requirement: rfc5875/4.7/unreadable-left-out, status: [403, 2xx], omits: secret}
---
format: 1
id: cms/authorization/xcap-root/calling-user
title: A re-SUBSCRIBE on behalf of a user has that user's rights
labels: [cms, authorization]
needs: [subscribe-authorization, server may read document, user may read document, other-user may not read document]
document: mcptt-user-profile
steps:
  - {server: subscribe, to: xcap-root, resources: document, control: {status: 2xx}}
  - server: resubscribe
    calling-user: user
    expect: {requirement: 24.484/6.3.13.3.2.3/calling-user, when: {status: not 2xx}, status: 2xx}
  - {server: resubscribe, calling-user: user, control: {status: 2xx}}
  - server: resubscribe
    calling-user: other-user
    expect: {requirement: 24.484/6.3.13.3.2.3/calling-user, status: 403}
