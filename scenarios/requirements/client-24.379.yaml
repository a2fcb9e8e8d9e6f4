format: 1
requirements:
  - id: 24.379/7.2.2/client-token
    of: client
    level: must
    text: A PUBLISH that asks for service authorisation has the access token in its mcptt-info body.
    reading: Whether a client asks by PUBLISH or by REGISTER is its choice, so only an empty <mcptt-access-token> shows a breach.
  - id: 24.379/7.2.2/client-csk
    of: client
    level: must
    text: A PUBLISH with an encrypted token has the CSK in an application/mikey body.
  - id: 24.379/7.2.2/client-hiding
    of: client
    level: must
    text: An MCPTT client encrypts its token with the CSK where hiding is required.
    exclusion: not-observable
    excluded: Whether it is required is configuration, and only the server can open the CSK.
  - id: 24.379/7.2.3/request-uri
    of: client
    level: must
    grade: I
    text: The Request-URI of a PUBLISH of settings is the user's public identity.
    reading: Implementations of later releases address it to the identity of the server, so a breach warns.
  - id: 24.379/7.2.3/accept-contact
    of: client
    level: must
    text: A PUBLISH of settings has an Accept-Contact with g.3gpp.mcptt, require and explicit.
  - id: 24.379/7.2.3/icsi
    of: client
    level: must
    text: A PUBLISH of settings names the MCPTT service in P-Preferred-Service.
    reading: P-Asserted-Service passes too, since a core turns the one into the other.
  - id: 24.379/7.2.3/event
    of: client
    level: must
    text: A PUBLISH of settings has the event poc-settings.
  - id: 24.379/7.2.3/expires
    of: client
    level: must
    text: A PUBLISH of settings has Expires 4294967295, or 0 to remove them.
  - id: 24.379/7.2.3/multipart
    of: client
    level: must
    text: A PUBLISH with both settings and an mcptt-info body is multipart/mixed.
  - id: 24.379/7.2.3/answer-mode
    of: client
    level: must
    text: A PUBLISH that sets or changes the settings has an application/poc-settings+xml body with the answer mode.
  - id: 24.379/7.2.3/ue-procedures
    of: client
    level: must
    text: An MCPTT client sends its PUBLISH as TS 24.229 says.
    exclusion: not-covered
    excluded: We lack the text of TS 24.229. RFC 3261 and 3903 are checked.
