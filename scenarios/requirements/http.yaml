# HTTP itself, as far as XCAP relies on it.
format: 1
requirements:
  - id: rfc7230/3/message-syntax
    level: must
    text: Every answer to an HTTP request is a well-formed HTTP response.
  - id: rfc7232/2.3/etag-quoted
    level: must
    text: An entity tag in HTTP stands in double quotes.
  - id: rfc7232/3.1/match
    level: must
    text: A request whose If-Match holds the current tag is carried out.
    reading: A weak tag never matches, so a server with weak tags is not tested. The tag may stand anywhere in a list.
  - id: rfc7232/3.1/any
    level: must
    text: A request with an If-Match of * is carried out if the document exists.
  - id: rfc7232/3.1/no-match
    level: must
    text: A request gets 412 if its If-Match lacks the current tag, or the document does not exist.
    reading: Each such PUT has a new body, since a change that is already made may get a 2xx.
  - id: rfc7232/3.2/not-modified
    level: must
    text: A GET gets 304 if its If-None-Match holds the current tag, or * for a document that exists.
  - id: rfc7232/3.2/no-match
    level: must
    text: A request whose If-None-Match matches nothing is carried out.
  - id: rfc7232/3.2/write
    level: must
    text: A PUT or DELETE gets 412 if its If-None-Match holds the current tag, or * for a document that exists.
  - id: rfc7232/4.1/etag
    level: must
    text: A 304 has the ETag that a 200 would have had.
  - id: rfc7232/6/precedence
    level: must
    text: With If-Match and If-None-Match in one request, both count, and If-Match is evaluated first.
  - id: rfc7230/3.2/field-forms
    level: must
    text: A request is served whatever the case of its field names, and with the fields that any client may add.
  - id: rfc7230/3.3/whole-body
    level: must
    text: A body is read to its stated length.
    reading: The body has about 96 kB. A server may limit the size, so a 413 is not judged.
  - id: rfc7230/4.1/chunked
    level: must
    text: A body in the chunked transfer coding is decoded.
    reading: RFC 7230 3.3.3 lets a server ask for a length with 411, which warns, since a client that streams cannot comply.
  - id: rfc7230/5.3.2/absolute-form
    level: must
    text: A request whose target is an absolute URI is served.
  - id: rfc7231/3.1.1.1/type-forms
    level: must
    text: A media type is the same in any case, with spaces around a semicolon, and with a quoted parameter.
  - id: rfc7231/5.1.1/continue
    level: must
    text: A PUT that expects 100-continue is carried out.
    reading: The body follows without a wait, as it may. A 417 warns, since the client must then repeat the request.
  - id: rfc7231/5.3.2/accept
    level: must
    text: A GET whose Accept covers the media type, by name or by a wildcard, is served.
  - id: rfc7231/6.5.5/allow
    level: must
    text: A 405 has an Allow field.
  - id: rfc7235/3.1/challenge
    level: must
    text: A 401 has a challenge in WWW-Authenticate.
  - id: 33.180/B.10/http-scope
    level: should
    text: An HTTP request whose access token is for another scope is not served.
    reading: The clause says "should", so serving it warns. 401 and 403 both pass.
