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
    reading: A weak tag never matches, so a server with weak tags is not tested.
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
    text: A PUT gets 412 if its If-None-Match holds the current tag, or * for a document that exists.
  - id: rfc7232/4.1/etag
    level: must
    text: A 304 has the ETag that a 200 would have had.
