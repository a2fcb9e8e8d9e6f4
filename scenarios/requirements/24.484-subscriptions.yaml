# TS 24.484 6.2.4.2, 6.3.13 and Annex A.2, beside the authorisation in 24.484-procedures.yaml.
format: 1
requirements:
  - id: 24.484/6.2.4.2/response-source
    level: must
    text: A Response-Source that the CMS puts in a failure response names the role cms.
    reading: >-
      The header field is optional. The role may be a parameter or a part of the URN.
      One that names another kind of entity than an application server is not the CMS's, and is not judged.
  - id: 24.484/6.3.13.2.2/direct
    level: must
    text: A CMC's direct SUBSCRIBE, which names its document by an auid parameter alone, is accepted.
    reading: The client's procedure has no counterpart among the server's, so it is tested only where the target sets direct_psi.
  - id: 24.484/6.3.13.2.2/direct-identity
    level: must
    text: A direct SUBSCRIBE without a valid access token gets no state.
    reading: It is judged as at the subscription proxy, and only where the target sets direct_psi.
  - id: 24.484/6.3.13.3.1/service-identities
    level: must
    text: The CMS is configured with one public service identity for its subscription proxy and one for access to documents.
    exclusion: not-observable
    excluded: Configuration cannot be seen from outside. The notifier requirements of 6.3.13.3.2 check that each identity is served.
  - id: 33.180/B.10/subscribe-scope
    level: should
    text: A SUBSCRIBE whose access token lacks the scope of the service gets no state.
  - id: 24.484/A.2.3/notify-service
    level: may
    text: The NOTIFY to an MCPTT server asserts the MCPTT service, as in the annex's example.
    reading: No normative text asks for it, so what the server does is only recorded.
  - id: 24.484/A.2.3/generated-document
    level: may
    text: The CMS may generate the service configuration, and mint its URI, when it is subscribed to.
    exclusion: not-observable
    excluded: When a document is made cannot be seen from outside. The flow fetches whatever URI the NOTIFY names.
