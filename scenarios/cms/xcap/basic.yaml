format: 1
id: $server/xcap/no-cleartext-basic
title: Without TLS, the server does not ask for a password in clear
labels: [$server]
cases: [{server: cms}, {server: gms}]
needs: plain-http
document: any
steps:
  - {reader: get, control: accepted}
  - anonymous: get
    expect:
      requirement: rfc4825/14/no-cleartext-basic
      header: {WWW-Authenticate: {not: {matches: '(?i)(^|,)\s*Basic\b'}}}
