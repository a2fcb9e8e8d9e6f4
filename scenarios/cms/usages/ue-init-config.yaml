format: 1
id: cms/ue-init-config/user-id
title: A default user profile whose User-ID is no URI is refused
labels: [cms, constraints]
document: mcptt-ue-init-config
steps:
  - use: store-sample
  - use: refuse
    with:
      requirement: 24.484/7.2.2.6/user-id-syntax
      set: {Default-user-profile/@User-ID: no uri}
      phrase-requirement: 24.484/7.2.2.6/phrase
      phrase: syntactically incorrect User ID URI
---
format: 1
id: cms/ue-init-config/default-profile
title: A default user profile that does not exist is refused
labels: [cms, constraints]
document: mcptt-ue-init-config
steps:
  - use: store-sample
  - use: refuse-with-any-phrase
    with: {requirement: 24.484/7.2.2.6/default-profile, set: {Default-user-profile/@User-ID: "sip:nobody-${unique}@$domain"}}
  # No user is likely to have so many profiles.
  - use: refuse-with-any-phrase
    with: {requirement: 24.484/7.2.2.6/default-profile, set: {Default-user-profile/@user-profile-index: 251}}
---
format: 1
id: cms/ue-init-config/mutual-authentication
title: Mutual authentication takes a certificate or a key, and not both
labels: [cms, constraints]
document: mcptt-ue-init-config
steps:
  - use: store-sample
  - for-each: [{xml: <x509>c2FtcGxl</x509>}, {xml: <key>c2FtcGxl</key>}]
    use: accept
    with:
      requirement: 24.484/7.2.2.6/mutual-authentication
      set: &mutual {//mutual-authentication: true}
      append: {//tls-tunnel-auth-method: $xml}
      # A server need not hand a secret back.
      ignorable: true
  - for-each: [{extra: ~}, {extra: {//tls-tunnel-auth-method: <x509>c2FtcGxl</x509><key>c2FtcGxl</key>}}]
    use: refuse-with-any-phrase
    with: {requirement: 24.484/7.2.2.6/mutual-authentication, set: *mutual, append: $extra}
