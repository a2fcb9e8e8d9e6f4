# HTTP itself, as far as XCAP relies on it.
format: 1
requirements:
  - id: rfc7230/3/message-syntax
    level: must
    text: Every answer to an HTTP request is a well-formed HTTP response.
  - id: rfc7232/2.3/etag-quoted
    level: must
    text: An entity tag in HTTP stands in double quotes.
