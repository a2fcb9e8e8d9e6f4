# Service authorisation and settings at the MCPTT server.
format: 1
requirements:
  - id: 24.379/7.3.2/third-party-register
    level: must
    text: The server takes a third-party REGISTER whose body is the client's own REGISTER.
  - id: 24.379/7.3.2/bind
    level: must
    text: A valid access token in the client's REGISTER binds its MCPTT ID to the public user identity.
    reading: &by-binding >-
      The answer does not show a binding. The target's command does, or else a later PUBLISH without a token. No binding
      after a good token fails if a plain PUBLISH or REGISTER then binds. Otherwise it is inconclusive, and
      mcptt/settings/alone shows whether the server binds at all. The text does not say when a binding ends, so that is
      not judged.
  - id: 24.379/7.3.2/public-identity
    level: must
    text: The public user identity that is bound is that of the third-party REGISTER.
  - id: 24.379/7.3.2/authorise
    level: must
    text: A REGISTER with a forged, unsigned or expired access token, or one that cannot be decrypted, binds nothing.
    reading: >-
      The text names no status, so only the binding is judged. A binding for a forged, expired or unreadable token
      fails. No binding passes only if the same request with a good token then binds.
  - id: 24.379/7.3.2/scope
    level: must
    grade: I
    text: A REGISTER whose access token lacks the scope of the MCPTT service binds nothing.
  - id: 24.379/7.3.2/decrypt
    level: must
    grade: I
    text: An encrypted access token in the client's REGISTER is decrypted with the CSK beside it, and binds the user.
    reading: &form The duty is in the text, but the form of what we send is second-hand. A server that does not take it may follow another reading.
  - id: 24.379/7.3.2/protection
    level: must
    grade: I
    text: A REGISTER with an altered body, a badly signed CSK or a CSK for another server binds nothing.
  - id: 24.379/7.3.3/publish
    level: must
    text: The server takes a PUBLISH that has an access token beside the settings, in a multipart body.
  - id: 24.379/7.3.3/bind
    level: must
    text: A valid access token in a PUBLISH binds its MCPTT ID to the public user identity.
    reading: *by-binding
  - id: 24.379/7.3.3/asserted-identity
    level: must
    text: The public user identity that is bound is that in the P-Asserted-Identity of the PUBLISH.
  - id: 24.379/7.3.3/authorise
    level: must
    text: A PUBLISH with a forged, unsigned or expired access token, or one that cannot be decrypted, binds nothing.
    reading: >-
      The text names no status, so only the binding is judged. A binding for a forged, expired or unreadable token
      fails. No binding passes only if the same request with a good token then binds.
  - id: 24.379/7.3.3/scope
    level: must
    grade: I
    text: A PUBLISH whose access token lacks the scope of the MCPTT service binds nothing.
  - id: 24.379/7.3.3/refusal
    level: must
    grade: I
    text: A PUBLISH that fails service authorisation gets 403 with the warning 101.
    reading: Our text names no status. The statuses and the warnings 101, 139, 140 and 141 are second-hand, so they only warn.
  - id: 24.379/7.3.3/decrypt
    level: must
    grade: I
    text: An encrypted access token in a PUBLISH is decrypted with the CSK beside it, and binds the user.
    reading: *form
  - id: 24.379/7.3.3/protection
    level: must
    grade: I
    text: A PUBLISH with an altered body, a badly signed CSK or a CSK for another server binds nothing.
  - id: 24.379/7.3.3/protection-refusal
    level: must
    grade: I
    text: A PUBLISH gets 403 with the warning 139 if its signature fails, and 140 if it cannot be decrypted.
  - id: 24.379/7.3.4/settings-alone
    level: must
    text: Settings without a token are accepted from a user who has been authorised.
    reading: A refusal shows that the server made no binding, or does not find the user by it. Either breaks the text.
  - id: 24.379/7.3.4/request-uri
    level: must
    text: Settings belong to the user whom the Request-URI names.
    reading: So the sender's own tag names nothing under another user's Request-URI. Any 4xx passes.
  - id: 24.379/7.3.4/unknown-user
    level: must
    grade: I
    text: Settings from a public user identity that has no binding get 404 with the warning 141.
  - id: 24.379/7.3.4/longest-expires
    level: must
    text: Settings with Expires 4294967295, which every client sends, are accepted.
    reading: >-
      The server may grant less (RFC 3903 6). One scenario asks for 4294967295. The others ask for 600, so that an
      overflow is blamed once.
  - id: 24.379/7.3.4/cache
    level: must
    text: The server keeps the settings until they expire.
    reading: >-
      The text gives no way to read settings back, so a refresh shows that they are held. Their content and order are
      not judged.
  - id: 24.379/7.3.4/ok
    level: must
    text: A PUBLISH that succeeds gets 200.
