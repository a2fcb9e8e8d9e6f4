# TS 24.484 clause 6 and Annex A.
format: 1
requirements:
  - id: 24.484/6.2.4.1/http-identity
    level: must
    text: An HTTP request that carries no identity is not served.
    reading: 401 and 403 both pass. A usage that the target declares readable by anyone is not tested.
  - id: 24.484/6.2.4.1/http-token
    level: must
    text: An HTTP request with a forged or expired access token is not served.
    reading: 401 and 403 both pass.
  - id: 24.484/6.2.4.1/http-server-list
    level: must
    text: An asserted identity that is not on the authorised server list is not served as an MCS server.
  - id: 24.484/6.2.4.1/read-authorization
    level: must
    text: A document is handed only to a sender who may read it.
    reading: The clause does not say who may read what. The target does, and a breach of its statement fails.
  - id: 24.484/6.2.4.1/write-authorization
    level: must
    text: A document is changed only by a sender who may write it.
    reading: The clause does not say who may write what. The target does, and a breach of its statement fails.
  - id: 24.484/6.3.3.3/retrieve
    level: must
    text: A CMC and an MCS server can retrieve a document with GET.
  - id: 24.484/6.3.4.3/update
    level: must
    text: A PUT of a valid document replaces the stored one.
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
  - id: 24.484/6.3.13.3.2.3/resubscribe-forbidden
    level: must
    text: A re-SUBSCRIBE without a calling user gets 403 if the sender may read nothing of it.
  - id: 24.484/6.3.13.3.2.4/notifier
    level: must
    text: A listed server's SUBSCRIBE to the CMS's public service identity is accepted and notified.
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
