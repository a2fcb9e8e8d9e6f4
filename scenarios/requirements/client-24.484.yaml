format: 1
requirements:
  - id: 24.484/6.2.2/client-tls
    of: client
    level: must
    conflict: true
    text: A CMC sends its HTTP requests over TLS.
    reading: >-
      The CMC must also use the XCAP root that it is given, and that may be an http URI, so a breach warns. A request that has passed
      a proxy is not judged.
  - id: 24.484/6.2.2/client-identity
    of: client
    level: must
    text: >-
      An XCAP request of a CMC or GMC has its access token as a bearer token; that of a server has its asserted identity (also 6.2.3).
    reading: >-
      TS 33.180 B.10 says where the token goes. It fails if the server refuses the request with 401 or 403, and warns otherwise. The
      initial configuration and xcap-caps need no identity, and a server that asks for a password gets one.
  - id: 24.484/6.2.2/client-http
    of: client
    level: must
    text: A CMC follows the rest of annex A of TS 24.482, such as the way through its home HTTP proxy.
    exclusion: not-covered
    excluded: We lack the text of that annex.
  - id: 24.484/6.2.3/server-http
    of: client
    level: must
    text: An MCS server follows the rest of annex A of TS 24.482 for a network entity.
    exclusion: not-covered
    excluded: We lack the text of that annex.
  - id: 24.484/6.3.1.1/client-xdm
    of: client
    level: must
    text: A CMC supports the document management of OMA XDM, and subscriptions.
    exclusion: not-covered
    excluded: We lack the text of OMA XDM. What it takes from RFC 4825 is checked there, and subscriptions under 6.3.13.2.2.
  - id: 24.484/6.3.2.2/client-uri
    of: client
    level: must
    text: A CMC creates a document of a known usage by a PUT below the XCAP root and the AUID.
    exclusion: not-observable
    excluded: The request is the same as for an update, and is checked under 6.3.4.2.
  - id: 24.484/6.3.3.2/client-uri
    of: client
    level: must
    text: A CMC or MCS server that fetches a document does as RFC 4825 says, with a URI of the XCAP root and the AUID of the usage.
    reading: >-
      The root is judged only where it is known and the request gets 404. If the server takes a URI without an AUID, it warns. The
      rest is checked under RFC 4825.
  - id: 24.484/6.3.4.2/client-uri
    of: client
    level: must
    text: A CMC that writes a document does as RFC 4825 says, with a URI of the XCAP root and the AUID of the usage.
    reading: As for 6.3.3.2.
  - id: 24.484/6.3.5.2/client-uri
    of: client
    level: must
    text: A CMC that deletes a document does as RFC 4825 says, with a URI of the XCAP root and the AUID of the usage.
    reading: As for 6.3.3.2.
  - id: 24.484/6.3.6.2/client-uri
    of: client
    level: must
    text: A CMC that writes an element does as RFC 4825 says, with a URI of the XCAP root and the AUID of the usage.
    reading: As for 6.3.3.2.
  - id: 24.484/6.3.7.2/client-uri
    of: client
    level: must
    text: A CMC that deletes an element does as RFC 4825 says, with a URI of the XCAP root and the AUID of the usage.
    reading: As for 6.3.3.2.
  - id: 24.484/6.3.8.2/client-uri
    of: client
    level: must
    text: A CMC or MCS server that fetches an element does as RFC 4825 says, with a URI of the XCAP root and the AUID of the usage.
    reading: As for 6.3.3.2.
  - id: 24.484/6.3.9.2/client-uri
    of: client
    level: must
    text: A CMC that writes an attribute does as RFC 4825 says, with a URI of the XCAP root and the AUID of the usage.
    reading: As for 6.3.3.2.
  - id: 24.484/6.3.10.2/client-uri
    of: client
    level: must
    text: A CMC that deletes an attribute does as RFC 4825 says, with a URI of the XCAP root and the AUID of the usage.
    reading: As for 6.3.3.2.
  - id: 24.484/6.3.11.2/client-uri
    of: client
    level: must
    text: A CMC or MCS server that fetches an attribute does as RFC 4825 says, with a URI of the XCAP root and the AUID of the usage.
    reading: As for 6.3.3.2.
  - id: 24.484/6.3.12.2/client-uri
    of: client
    level: must
    text: >-
      A CMC or MCS server that fetches namespace bindings does as RFC 4825 says, with a URI of the XCAP root and the AUID of the
      usage.
    reading: As for 6.3.3.2.
  - id: 24.484/6.3.13.2.2/access-token
    of: client
    level: must
    text: A CMC's initial SUBSCRIBE has an mcptt-info body with its access token.
    reading: >-
      An encrypted or masked token counts. Behind a core, a request with an auid parameter, an asserted identity and no body is taken
      for that of an MCS server, unless the sender has shown itself to be a UE.
  - id: 24.484/6.3.13.2.2/icsi
    of: client
    level: must
    text: A CMC's initial SUBSCRIBE names the MCPTT service in P-Preferred-Service.
    reading: P-Asserted-Service passes too, since a core turns the one into the other. The ICSI of MCVideo or MCData warns.
  - id: 24.484/6.3.13.2.2/feature-tag
    of: client
    level: must
    text: The Contact of a CMC's initial SUBSCRIBE has the feature tag g.3gpp.icsi-ref with the MCPTT ICSI.
    reading: The value may be percent-encoded or not, and one of a list.
  - id: 24.484/6.3.13.2.2/list-or-auid
    of: client
    level: must
    text: A CMC's initial SUBSCRIBE names its documents in a resource list, or by the auid parameter of the Request-URI.
  - id: 24.484/6.3.13.2.2/relative-entries
    of: client
    level: must
    text: Each entry of a CMC's resource list is a relative path.
    reading: An entry may name a collection, as RFC 5875 allows.
  - id: 24.484/6.3.13.2.2/csk
    of: client
    level: must
    text: A CMC that hides identities sends the CSK in an application/mikey body of the initial SUBSCRIBE.
  - id: 24.484/6.3.13.2.2/hiding
    of: client
    level: must
    grade: I
    text: A CMC that hides identities encrypts and signs its token and its resource list, in each SUBSCRIBE.
    reading: The procedures of TS 24.379 6.6 are known only from implementations. What is encrypted is not opened.
  - id: 24.484/6.3.13.2.2/renewed-feature-tag
    of: client
    level: must
    text: A CMC's SUBSCRIBE with a new list has the feature tag in its Contact too.
    reading: A refresh without a list, and the end of a subscription, are not held to this.
  - id: 24.484/6.3.13.2.2/configured-uri
    of: client
    level: must
    text: The Request-URI of a CMC's SUBSCRIBE is the XCAP root or the identity of the subscription proxy that it was configured with.
    exclusion: not-observable
    excluded: The CMC's configuration does not show, and a core may rewrite the URI.
  - id: 24.484/6.3.13.2.2/token-of-login
    of: client
    level: must
    text: The access token is the one that the CMC got when its user logged in.
    exclusion: not-observable
    excluded: The token is opaque, and often masked or encrypted. The server judges it.
  - id: 24.484/6.3.13.2.2/hiding-required
    of: client
    level: must
    text: A CMC hides identities where that is required.
    exclusion: not-observable
    excluded: Whether it is required is configuration.
  - id: 24.484/6.3.13.2.2/opens-notify
    of: client
    level: must
    text: A CMC verifies and decrypts a protected NOTIFY.
    exclusion: not-observable
    excluded: It happens inside the CMC. Its answer is checked under RFC 6665.
  - id: 24.484/6.3.13.2.2/ue-procedures
    of: client
    level: must
    text: A CMC sends its SUBSCRIBE as TS 24.229 has a UE do.
    exclusion: not-covered
    excluded: We lack the text of TS 24.229. RFC 3261, 5875 and 6665 are checked.
  - id: 24.484/6.3.13.2.3/auid
    of: client
    level: must
    text: The Request-URI of an MCS server's initial SUBSCRIBE has the AUID of a service configuration.
    reading: Behind a core the parameter may be gone, as in table A.2.3-2. In a refresh the remote target passes, as RFC 3261 asks.
  - id: 24.484/6.3.13.2.3/asserted-identity
    of: client
    level: must
    text: An MCS server's initial SUBSCRIBE has its identity in P-Asserted-Identity.
  - id: 24.484/6.3.13.2.3/icsi
    of: client
    level: must
    text: An MCS server's initial SUBSCRIBE names the MCPTT service in P-Asserted-Service.
  - id: 24.484/6.3.13.2.3/feature-tag
    of: client
    level: must
    text: The Contact of an MCS server's SUBSCRIBE, initial or later, has the feature tag g.3gpp.icsi-ref with the MCPTT ICSI.
    reading: The end of a subscription is not held to this.
  - id: 24.484/6.3.13.2.3/configured-uri
    of: client
    level: must
    text: The Request-URI is the identity of the CMS that the MCS server was configured with, and the asserted identity is its own.
    exclusion: not-observable
    excluded: The server's configuration does not show.
  - id: 24.484/6.3.13.2.3/as-procedures
    of: client
    level: must
    text: An MCS server sends its SUBSCRIBE as TS 24.229 has an application server do.
    exclusion: not-covered
    excluded: We lack the text of TS 24.229. RFC 3261, 5875 and 6665 are checked.
  - id: 24.484/8.4.2.7/client-applies
    of: client
    level: must
    text: An MCS server and an MCPTT client act on the values of the service configuration, and on its defaults.
    exclusion: not-observable
    excluded: That shows in calls and floor control, not in SIP subscriptions or XCAP.
