# Frozen: a change is a new version.
version: 1
mandatory: [
  24.379/7.3.2/authorise, 24.379/7.3.2/bind, 24.379/7.3.2/public-identity, 24.379/7.3.2/third-party-register, 24.379/7.3.3/authorise,
  24.379/7.3.3/bind, 24.379/7.3.3/publish, 24.379/7.3.4/cache, 24.379/7.3.4/ok, 24.379/7.3.4/settings-alone, rfc3261/7/message-syntax,
  rfc3261/8.2.6.2/response-fields, rfc3903/12/tag-form, rfc3903/4.1/independent, rfc3903/4.2/expires-not-longer, rfc3903/4.3/refresh,
  rfc3903/4.4/modify, rfc3903/6/atomic, rfc3903/6/bad-event, rfc3903/6/body-type, rfc3903/6/contact, rfc3903/6/default-expires,
  rfc3903/6/expires-present, rfc3903/6/fresh-tag, rfc3903/6/record-route, rfc3903/6/remove, rfc3903/6/single-tag, rfc3903/6/tag-present,
  rfc3903/6/tag-replaced, rfc3903/6/unknown-resource, rfc3903/6/unknown-tag, rfc4354/5.14/format, rfc4354/6.1/extensions,
  ]
conditional: [
  24.379/7.3.3/asserted-identity, 24.379/7.3.4/longest-expires, 24.379/7.3.4/request-uri, rfc3261/17.2.2/request-copy, rfc3903/4.2/expiry,
  rfc3903/4.3/renewal, rfc3903/6/min-expires,
  ]
options:
  identity-hiding:
    protection: true
    mandatory: [
      24.379/7.3.2/decrypt, 24.379/7.3.2/protection, 24.379/7.3.3/decrypt, 24.379/7.3.3/protection, 24.379/7.3.3/protection-refusal,
      ]
