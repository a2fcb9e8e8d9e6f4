format: 1
id: client/publication/request
title: A PUBLISH has an event, and a body or a tag
every: client-request
expect:
  - {requirement: rfc3903/4.1/client-event, when: {method: PUBLISH}, holds: one-event}
  - {requirement: rfc3903/4.2/client-state-or-tag, holds: state-or-tag}
  - {requirement: rfc3903/4.5/client-removal, holds: bare-removal}
---
format: 1
id: client/publication/tag
title: A PUBLISH names the latest entity tag
every: client-request
expect:
  - {requirement: rfc3903/4.1/client-tag, holds: latest-tag}
  - {requirement: rfc3903/5/client-discards-tag, holds: drops-tag}
---
format: 1
id: client/mcptt/authorisation
title: A PUBLISH for service authorisation has the token, and the key if that is encrypted
every: client-request
expect:
  - {requirement: 24.379/7.2.2/client-token, when: {holds: from-mcptt-client}, holds: has-token}
  - {requirement: 24.379/7.2.2/client-csk, when: {holds: from-mcptt-client}, holds: brings-csk}
---
format: 1
id: client/mcptt/request-uri
title: Settings are published to the user
every: client-request
expect:
  - {requirement: 24.379/7.2.3/request-uri, when: {holds: from-mcptt-client}, holds: to-self}
---
format: 1
id: client/mcptt/service
title: A PUBLISH of settings names the service and the event
every: client-request
expect:
  - {requirement: 24.379/7.2.3/accept-contact, when: {holds: from-mcptt-client}, holds: requires-mcptt}
  - {requirement: 24.379/7.2.3/icsi, when: {holds: from-mcptt-client}, holds: has-icsi}
  - {requirement: 24.379/7.2.3/event, when: {holds: from-mcptt-client}, header: {Event: {token: poc-settings}}}
---
format: 1
id: client/mcptt/expires
title: Settings are published for the longest time
every: client-request
expect:
  - {requirement: 24.379/7.2.3/expires, when: {holds: from-mcptt-client}, header: {Expires: {matches: "^0*(0|4294967295)$$", means: of 4294967295 or 0}}}
---
format: 1
id: client/mcptt/settings
title: A PUBLISH that sets the settings has the answer mode
every: client-request
expect:
  - {requirement: 24.379/7.2.3/answer-mode, when: {holds: from-mcptt-client}, holds: has-settings}
  - {requirement: 24.379/7.2.3/multipart, when: {holds: from-mcptt-client}, holds: mixed-parts}
