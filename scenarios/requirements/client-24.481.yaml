format: 1
requirements:
  - id: 24.481/6.2.5/client-http
    of: client
    level: must
    text: A GMC, and a GMS that calls another, send HTTP as annex A of TS 24.482 says.
    exclusion: not-covered
    excluded: >-
      We lack the text of that annex. The identity is checked under 24.484/6.2.2/client-identity. Where 6.2.5.x has the GMC identify a
      sender, it means the GMS.
  - id: 24.481/6.3.13.2/client-subscription
    of: client
    level: must
    text: A GMC's SUBSCRIBE follows the client's procedure.
    exclusion: not-covered
    excluded: The excerpt lacks that clause. What the GMS's procedures ask of the request is checked.
  - id: 24.481/6.3.13.3.2.2/client-token
    of: client
    level: must
    text: A GMC's initial SUBSCRIBE has an mcptt-info body with its access token.
    reading: >-
      The excerpt has the GMS's side alone, where this is a condition of the only procedure that serves such a request. Behind a core,
      one with a list alone is taken for that of an MCPTT server, unless the sender has shown itself to be a UE.
  - id: 24.481/6.3.13.3.2.2/client-list
    of: client
    level: must
    text: A GMC's initial SUBSCRIBE has a resource list.
    reading: The excerpt has the GMS's side alone, where this is a condition of the only procedure that serves such a request.
  - id: 24.481/6.3.13.3.2.2/client-icsi
    of: client
    level: must
    text: A GMC's initial SUBSCRIBE names the MCPTT service.
    reading: The excerpt has the GMS's side alone, where this is a condition of the only procedure that serves such a request.
  - id: 24.481/6.3.13.3.2.2/client-csk
    of: client
    level: must
    text: A GMC that encrypts sends the CSK in an application/mikey body of the initial SUBSCRIBE.
    reading: The excerpt has the GMS's side alone, where this is a condition of the only procedure that serves such a request.
  - id: 24.481/6.3.13.3.2.3/client-request
    of: client
    level: must
    text: A server's initial SUBSCRIBE to a GMS has an asserted identity, the MCPTT ICSI and a resource list.
    reading: The excerpt has the GMS's side alone, where this is a condition of the only procedure that serves such a request.
  - id: 24.481/7.7.12/client-no-xcap
    of: client
    level: must
    text: A client does not read or write a GKTP document by XCAP.
  - id: 24.481/6.3.14.2/client-formation
    of: client
    level: must
    text: A GMC asks for a temporary group by a POST with a GMOP document.
    exclusion: not-covered
    excluded: The excerpt has only an example of the client's request.
