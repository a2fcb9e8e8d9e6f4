# TS 24.484 clause 6 and Annex A.
format: 1
requirements:
  - id: 24.484/6.2.2/tls
    level: must
    text: The CMS takes HTTP requests over TLS, in version 1.2 or later.
    reading: >-
      The clause has the CMC use TLS, and RFC 4825 8 has the server implement it. RFC 8996 forbids the older versions.
      An XCAP root without TLS warns: no conforming client can use it, but the server may have another.
  - id: 24.484/6.2.4.1/http-server
    level: must
    text: The CMS handles HTTP requests as the HTTP server of TS 24.482 annex A does.
    exclusion: not-covered
    excluded: It is defined in TS 24.482, a text that we lack. What 6.2.4.1 itself says of identities and tokens is checked.
  - id: 24.484/6.2.4.1/configured-server-list
    level: must
    text: The CMS is configured with a list of its provider's authorised MCS servers.
    exclusion: not-observable
    excluded: Configuration cannot be seen from outside. Its effect on listed and unlisted servers is checked.
  - id: 24.484/6.2.4.1/sip-handling
    level: must
    text: The CMS handles SIP messages as TS 24.229 says.
    exclusion: not-covered
    excluded: It is defined in TS 24.229, a text that we lack. RFC 3261 and RFC 6665, on which it builds, are checked.
  - id: 24.484/6.2.4.1/http-identity
    level: must
    text: An HTTP request that carries no identity is not served.
    reading: 401 and 403 both pass. A usage that the target declares readable by anyone is not tested. Another error status warns.
  - id: 24.484/6.2.4.1/http-token
    level: must
    text: An HTTP request with a forged or expired access token is not served.
    reading: 401 and 403 both pass. Another error status warns.
  - id: 24.484/6.2.4.1/http-server-list
    level: must
    text: An asserted identity that is not on the authorised server list is not served as an MCS server.
  - id: 24.484/6.2.4.1/read-authorization
    level: must
    text: A document is handed only to a sender who may read it.
    reading: >-
      The clause does not say who may read what. The target does, and a breach of its statement fails. Any 4xx passes as
      a refusal, and another error status warns.
  - id: 24.484/6.2.4.1/unknown-user
    level: must
    grade: N
    text: A service configuration is not handed to the holder of a valid token who is no user of the server.
    reading: The clause does not say who may read it, and a server may take the identity server's word for who is a user. So this warns.
  - id: 24.484/6.2.4.1/write-authorization
    level: must
    text: A document is changed only by a sender who may write it.
    reading: >-
      The clause does not say who may write what. The target does, and a breach of its statement fails. Any 4xx passes
      as a refusal, and another error status warns.
  - id: 24.484/6.3.1.2/xdm-document-management
    level: must
    text: The CMS supports the document management of OMA XDM Core 2.1, 6.2.1.
    exclusion: not-covered
    excluded: It is defined in OMA XDM, a text that we lack. RFC 4825, on which it builds, is checked.
  - id: 24.484/6.3.1.2/xdm-access-permissions
    level: must
    text: The CMS supports the access permissions of OMA XDM Core 2.1, 6.2.4.
    exclusion: not-covered
    excluded: They are defined in OMA XDM, a text that we lack. The rights that the target states are checked.
  - id: 24.484/6.3.2.3/create
    level: must
    text: A PUT of a valid document where there is none creates it.
    reading: The target's own document is deleted and created again, so that the name is one that the server allows.
  - id: 24.484/6.3.3.3/retrieve
    level: must
    text: A CMC and an MCS server can retrieve a document with GET.
    reading: A reader may be given only its part of the document. So a write is read back by the writer, if that may read.
  - id: 24.484/6.3.4.3/update
    level: must
    text: A PUT of a valid document replaces the stored one.
  - id: 24.484/6.3.5.3/delete
    level: must
    text: A DELETE removes a document.
    reading: '403, 405 and 409 may be the operator''s policy, and are inconclusive. A target states such a policy with deletable: false.'
  - id: 24.484/6.3.13.3.2.2/notifier
    level: must
    text: The subscription proxy accepts a CMC's SUBSCRIBE for documents that it may read, and notifies it of them.
  - id: 24.484/6.3.13.3.2.2/token-identity
    level: must
    text: The subscription proxy takes the subscriber's identity from a valid access token and from nothing else.
    reading: &unnamed-refusal >-
      The clause names no status. State that reaches such a subscriber fails. Any 4xx or 603 passes. A 5xx warns, and so
      does a 200 that no state follows, which RFC 6665 6.2 allows.
  - id: 24.484/6.3.13.3.2.2/forbidden
    level: must
    text: The subscription proxy answers 403 to a CMC that may read none of the listed resources.
  - id: 24.484/6.3.13.3.2.2/mixed-list
    level: must
    text: A list that mixes allowed and forbidden resources reveals nothing of the forbidden ones.
    reading: '"Any resource" can mean none or at least one, so 403 passes, and so does 200 with the forbidden entries left out.'
  - id: 24.484/6.3.13.3.2.2/resubscribe
    level: must
    text: The subscription proxy takes a new resource list from a re-SUBSCRIBE.
  - id: 24.484/6.3.13.3.2.2/resubscribe-forbidden
    level: must
    text: A re-SUBSCRIBE at the subscription proxy reveals nothing of a forbidden resource.
    reading: &no-403-step The procedure has no 403 step, so 403 passes, and so does 200 with the forbidden entries left out.
  - id: 24.484/6.3.13.3.2.2/icsi
    level: may
    text: What the server does with a SUBSCRIBE whose ICSI is missing or wrong is recorded.
    reading: The ICSI is an entry condition with no named outcome, so any answer passes.
  - id: 24.484/6.3.13.3.2.3/notifier
    level: must
    text: A listed server's SUBSCRIBE to the XCAP root URI is accepted and notified.
    reading: The heading says "CMC originated", but the text needs a listed server's identity. We test it as written.
  - id: 24.484/6.3.13.3.2.3/unlisted-server
    level: must
    text: A SUBSCRIBE to the XCAP root URI by a server that is not on the authorised list gets no state.
    reading: *unnamed-refusal
  - id: 24.484/6.3.13.3.2.3/calling-user
    level: must
    text: A re-SUBSCRIBE that names a calling user is authorised as that user, and gets 403 if the user may read nothing of it.
    reading: We subscribe at the target's xcap_root_psi, and name the user in <mcptt-calling-user-id> on the re-SUBSCRIBE.
  - id: 24.484/6.3.13.3.2.3/resubscribe-forbidden
    level: must
    text: A re-SUBSCRIBE without a calling user gets 403 if the sender may read nothing of it.
    reading: >-
      The sender may be the dialog's or this request's. So if an unlisted server is asserted, 403 and 2xx both pass. State that the
      dialog's identity may not read fails.
  - id: 24.484/6.3.13.3.2.4/notifier
    level: must
    text: A listed server's SUBSCRIBE to the CMS's public service identity is accepted and notified.
    reading: >-
      Our requests depart from the example of Annex A.2.3 in three ways. The SIP is well-formed, the core leaves ;auid=
      in the Request-URI, and the GET asserts the MCS server.
  - id: 24.484/6.3.13.3.2.4/unlisted-server
    level: must
    text: A SUBSCRIBE to the CMS's public service identity by a server that is not on the authorised list gets no state.
    reading: *unnamed-refusal
  - id: 24.484/6.3.13.3.2.4/resubscribe-identity
    level: must
    text: A server's re-SUBSCRIBE is authorised by its own P-Asserted-Identity, and gets 403 if that identity is not authorised.
  - id: 24.484/6.3.13.3.2.4/resubscribe-forbidden
    level: must
    text: A server's re-SUBSCRIBE gets 403 if it may read none of the listed resources, and reveals no forbidden one.
  - id: 24.484/A.2.3/media-type
    level: should
    text: The service configuration is served as the registered media type, not as the one in the annex's example.
    reading: >-
      The example has application/org.3gpp. where the registered type has application/vnd.3gpp. A server that follows
      the example warns.
