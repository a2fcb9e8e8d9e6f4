format: 1
requirements:
  - id: rfc3261/7/client-syntax
    of: client
    level: must
    text: A client's SIP message keeps the grammar, and has the header fields that every message needs.
  - id: rfc3261/7.4.1/client-multipart
    of: client
    level: must
    text: A client's multipart body can be taken apart by its boundary.
  - id: rfc3261/8.1.1.4/client-call-id
    of: client
    level: must
    text: A new subscription has a Call-ID of its own (also RFC 6665 4.1.2.2).
    reading: A request that is tried again after a refusal may keep it.
  - id: rfc3261/8.1.1.6/client-max-forwards
    of: client
    level: should
    text: A client's request sets out with Max-Forwards 70.
  - id: rfc3261/8.1.1.7/client-branch
    of: client
    level: must
    text: Each request of a client has a branch that no other had.
  - id: rfc3261/8.1.1.8/client-contact
    of: client
    level: must
    text: A SUBSCRIBE has exactly one SIP or SIPS URI as its Contact.
    reading: An address such as 0.0.0.0 warns, since a core may mend it.
  - id: rfc3261/8.2.6.2/client-response
    of: client
    level: must
    text: A client's response repeats the Via, From, To, Call-ID and CSeq of the NOTIFY.
  - id: rfc3261/12.2.1.1/client-tags
    of: client
    level: must
    text: A SUBSCRIBE in a dialog has the local and the remote tag.
  - id: rfc3261/12.2.1.1/client-uris
    of: client
    level: must
    text: A SUBSCRIBE in a dialog has the From and To URIs of the initial one.
  - id: rfc3261/12.2.1.1/client-cseq
    of: client
    level: must
    text: Each SUBSCRIBE in a dialog has a higher CSeq than the last.
    reading: A gap passes, since a request may have been missed.
  - id: rfc3261/12.2.1.1/client-route-set
    of: client
    level: must
    text: A SUBSCRIBE in a dialog has the route set as its Route.
    reading: >-
      That of the 2xx and that of the first NOTIFY both pass, also behind an outbound proxy. It is judged only before the first proxy.
  - id: rfc3261/12.2.1.1/client-remote-target
    of: client
    level: must
    text: A SUBSCRIBE in a dialog has the notifier's latest Contact as its Request-URI.
    reading: The initial Request-URI passes too, since TS 24.484 6.3.13.2 asks for it.
  - id: rfc3261/17.1.2.2/client-retransmit
    of: client
    level: must
    text: A client repeats a request over UDP until it is answered.
    exclusion: not-observable
    excluded: A copy that is missing may be one that the capture lost.
  - id: rfc3261/18.1.1/client-via-transport
    of: client
    level: must
    text: The top Via of a client's request names the transport that carries it.
  - id: rfc3261/18.1.1/client-large-request
    of: client
    level: must
    text: A client sends a request that is too large for the path over TCP.
    exclusion: not-observable
    excluded: The path's MTU does not show, nor does a TCP connection that was refused before the client fell back.
  - id: rfc3261/18.3/client-content-length
    of: client
    level: must
    text: A client's message over TCP or TLS has a Content-Length.
