# The server's side of PUBLISH.
format: 1
requirements:
  - id: rfc3903/4.1/independent
    level: must
    text: An initial PUBLISH leaves the publications of the user's other clients as they are.
  - id: rfc3903/4.2/expires-not-longer
    level: must
    text: No publication is granted for longer than was asked.
  - id: rfc3903/4.2/expiry
    level: must
    text: A publication that is not refreshed runs out, and its tag then gets 412.
    reading: &binding-gone The binding may have ended with the publication, so 403 and 404 pass too.
  - id: rfc3903/4.3/refresh
    level: must
    text: A PUBLISH with the current tag and no body succeeds.
  - id: rfc3903/4.3/renewal
    level: must
    text: A refreshed publication outlasts its earlier expiry.
  - id: rfc3903/4.4/modify
    level: must
    text: A PUBLISH with the current tag and a body succeeds.
  - id: rfc3903/6/state-replaced
    level: must
    text: A modification replaces the published state, and a refresh leaves it as it is.
    exclusion: not-observable
    excluded: TS 24.379 7.3 gives no way to read the settings back.
  - id: rfc3903/6/order
    level: must
    text: The PUBLISH requests for one resource are processed in the order of their arrival.
    exclusion: not-observable
    excluded: The order shows only in the stored settings, which TS 24.379 7.3 gives no way to read.
  - id: rfc3903/6/atomic
    level: must
    text: A PUBLISH that is refused leaves the publication and its tag as they were.
  - id: rfc3903/6/record-route
    level: must
    text: The Record-Route of a PUBLISH is ignored, and no response has one.
  - id: rfc3903/6/contact
    level: must
    text: The Contact of a PUBLISH is ignored.
  - id: rfc3903/6/unknown-resource
    level: must
    text: A PUBLISH for a resource that the server does not keep gets 404.
    reading: The server may first authorise the sender (14.1), or pass a foreign domain on as a proxy. So 403 passes, and so does a proxy's failure.
  - id: rfc3903/6/bad-event
    level: must
    text: A PUBLISH without an Event, or for a package that the server lacks, gets 489.
  - id: rfc3903/6/single-tag
    level: must
    text: A SIP-If-Match with more than one tag gets 400.
  - id: rfc3903/6/unknown-tag
    level: must
    text: A tag that names no publication of the resource gets 412.
  - id: rfc3903/6/tag-replaced
    level: must
    text: A tag that a later one has replaced gets 412.
  - id: rfc3903/6/default-expires
    level: must
    text: A PUBLISH without Expires is granted the server's default.
  - id: rfc3903/6/too-brief
    level: may
    text: A PUBLISH that asks for less than the server's minimum gets 423.
  - id: rfc3903/6/min-expires
    level: must
    text: A PUBLISH that is refused as too brief gets 423, with a minimum above what it asked for in Min-Expires.
  - id: rfc3903/6/body-type
    level: must
    text: A PUBLISH whose body is not of the package's type is refused.
    reading: 415 is only the example, so any 4xx passes.
  - id: rfc3903/6/no-body
    level: should
    text: A PUBLISH with neither a body nor a tag is refused.
  - id: rfc3903/6/remove
    level: must
    text: A PUBLISH with the current tag and Expires 0 removes the publication at once, and its tag then gets 412.
    reading: *binding-gone
  - id: rfc3903/6/internal-error
    level: must
    text: A PUBLISH that meets an internal error fails as a whole, with a status such as 504.
    exclusion: not-observable
    excluded: An internal error cannot be caused from outside.
  - id: rfc3903/6/expires-present
    level: must
    text: A 200 to a PUBLISH has an Expires.
  - id: rfc3903/6/tag-present
    level: must
    text: A 200 to a PUBLISH has a SIP-ETag.
    reading: After a removal there is no publication for a tag to name, so its absence there only warns.
  - id: rfc3903/6/fresh-tag
    level: must
    text: Each successful PUBLISH brings a tag that the resource has never had.
  - id: rfc3903/7/allow
    level: should
    text: The answer to OPTIONS lists PUBLISH in Allow.
  - id: rfc3903/7/allow-events
    level: should
    text: The answer to OPTIONS lists the event packages in Allow-Events.
  - id: rfc3903/9/rate
    level: should
    text: A server that refuses a PUBLISH for its rate answers 503 with Retry-After, and it throttles publications (14.2).
    exclusion: not-observable
    excluded: The rate is the server's own, and only a flood would find it.
  - id: rfc3903/12/tag-form
    level: must
    text: A SIP-ETag is one token, without quotes or a weak mark.
  - id: rfc3903/14.1/authenticate
    level: must
    text: The server implements Digest with replay protection, and should authenticate and authorise each publisher.
    exclusion: no-duty
    excluded: In 3GPP's network the SIP core authenticates, and TS 24.379 7.3 authorises by access token. That is checked instead.
  - id: rfc3903/14.4/integrity
    level: should
    text: The server offers integrity and confidentiality for a PUBLISH, by TLS or S/MIME.
    exclusion: no-duty
    excluded: 3GPP's own network security and XML protection replace it.
