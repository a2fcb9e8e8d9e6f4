format: 1
requirements:
  - id: 33.180/B.4/code-flow
    of: client
    level: must
    text: A client logs in by the authorisation code flow of OpenID Connect.
    reading: A request counts if it has a response_type, and a 3GPP scope or ACR or is known to go to a Mission Critical server.
  - id: 33.180/B.4/pkce
    of: client
    level: must
    text: The authentication request has a code challenge, and the token request its verifier.
  - id: 33.180/B.4/profile
    of: client
    level: must
    grade: I
    text: The authentication request asks for S256 and the ACR 3gpp:acr:password.
  - id: 33.180/B.2/id-token
    of: client
    level: must
    text: A client validates the ID token, with at most 30 s of leeway.
    exclusion: not-observable
    excluded: It happens inside the client.
  - id: 24.482/6/client-login
    of: client
    level: must
    text: A client follows the other steps of user authentication and token exchange.
    exclusion: not-covered
    excluded: We lack the text of TS 24.482.
