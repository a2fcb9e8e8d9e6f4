format: 1
id: $server/xcap/no-cleartext-basic
title: Without TLS, the server does not ask for a password in clear
labels: [$server]
cases: [{server: cms}, {server: gms}]
needs: plain-http
document: any
steps:
  - {reader: get, control: {status: 2xx}}
  - for-each: [{says: with no credentials, headers: ~}, {says: with a token that is none, headers: {Authorization: Bearer $unique}}]
    anonymous: get
    says: $says
    headers: $headers
    regardless: true
    expect:
      requirement: rfc4825/14/no-cleartext-basic
      header: {WWW-Authenticate: {not: {token: Basic}}}
      or: {header: {WWW-Authenticate: {present: false}}, because: the server asks for no password at all}
