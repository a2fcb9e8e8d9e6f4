format: 1
id: client/gmc/subscribe
title: A GMC's SUBSCRIBE has what the GMS needs to serve it
every: client-request
expect:
  - {requirement: 24.481/6.3.13.3.2.2/client-token, when: {holds: [from-gmc, opens]}, holds: has-token}
  - {requirement: 24.481/6.3.13.3.2.2/client-list, when: {holds: [from-gmc, opens]}, holds: has-list}
  - {requirement: 24.481/6.3.13.3.2.2/client-icsi, when: {holds: [from-gmc, opens]}, holds: has-icsi}
  - {requirement: 24.481/6.3.13.3.2.2/client-csk, when: {holds: [from-gmc, opens]}, holds: brings-csk}
---
format: 1
id: client/mcs-server/groups
title: A server's SUBSCRIBE has what the GMS needs to serve it
every: client-request
expect:
  - {requirement: 24.481/6.3.13.3.2.3/client-request, when: {holds: [server-to-gms, opens]}, header: {P-Asserted-Identity: {present: true}}}
  - {requirement: 24.481/6.3.13.3.2.3/client-request, when: {holds: [server-to-gms, opens]}, holds: has-icsi}
  - {requirement: 24.481/6.3.13.3.2.3/client-request, when: {holds: [server-to-gms, opens]}, holds: has-list}
---
format: 1
id: client/gmc/gktp
title: Group keys are not managed by XCAP
every: client-http-request
expect:
  - {requirement: 24.481/7.7.12/client-no-xcap, holds: leaves-gktp}
