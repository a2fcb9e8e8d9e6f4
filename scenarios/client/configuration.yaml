format: 1
id: client/cmc/access-token
title: A CMC's SUBSCRIBE has its access token
every: client-request
expect:
  - {requirement: 24.484/6.3.13.2.2/access-token, when: {holds: [from-cmc, opens]}, holds: has-token}
---
format: 1
id: client/cmc/icsi
title: A CMC's SUBSCRIBE names the MCPTT service
every: client-request
expect:
  - {requirement: 24.484/6.3.13.2.2/icsi, when: {holds: [from-cmc, opens]}, holds: has-icsi}
---
format: 1
id: client/cmc/feature-tag
title: A CMC's Contact has the ICSI as a feature tag
every: client-request
expect:
  - {requirement: 24.484/6.3.13.2.2/feature-tag, when: {holds: [from-cmc, opens]}, holds: has-feature-tag}
  - {requirement: 24.484/6.3.13.2.2/renewed-feature-tag, when: {holds: [from-cmc, renews]}, holds: has-feature-tag}
---
format: 1
id: client/cmc/resources
title: A CMC's SUBSCRIBE names its documents
every: client-request
expect:
  - {requirement: 24.484/6.3.13.2.2/list-or-auid, when: {holds: [from-cmc, opens]}, holds: has-list}
  - {requirement: 24.484/6.3.13.2.2/relative-entries, when: {holds: from-cmc}, holds: relative-list}
---
format: 1
id: client/cmc/hiding
title: A CMC that hides identities hides them all, and sends the key
every: client-request
expect:
  - {requirement: 24.484/6.3.13.2.2/csk, when: {holds: [from-cmc, opens]}, holds: brings-csk}
  - {requirement: 24.484/6.3.13.2.2/hiding, when: {holds: from-cmc}, holds: hides-all}
---
format: 1
id: client/mcs-server/auid
title: An MCS server's SUBSCRIBE names a service configuration
every: client-request
expect:
  - {requirement: 24.484/6.3.13.2.3/auid, when: {holds: [server-to-cms, opens]}, holds: names-service}
---
format: 1
id: client/mcs-server/identity
title: An MCS server's SUBSCRIBE asserts its identity
every: client-request
expect:
  - {requirement: 24.484/6.3.13.2.3/asserted-identity, when: {holds: [server-to-cms, opens]}, header: {P-Asserted-Identity: {present: true}}}
---
format: 1
id: client/mcs-server/icsi
title: An MCS server's SUBSCRIBE names the MCPTT service
every: client-request
expect:
  - {requirement: 24.484/6.3.13.2.3/icsi, when: {holds: [server-to-cms, opens]}, holds: has-icsi}
---
format: 1
id: client/mcs-server/feature-tag
title: An MCS server's Contact has the ICSI as a feature tag
every: client-request
expect:
  - {requirement: 24.484/6.3.13.2.3/feature-tag, when: {holds: [server-to-cms, opens]}, holds: has-feature-tag}
  - {requirement: 24.484/6.3.13.2.3/feature-tag, when: {holds: [server-to-cms, renews]}, holds: has-feature-tag}
