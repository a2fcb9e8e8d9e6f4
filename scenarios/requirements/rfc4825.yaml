# XCAP.
format: 1
requirements:
  - id: rfc4825/8.2.5/refusal-changes-nothing
    level: must
    text: A write that is refused leaves the document as it was.
    reading: The harness reads the document back after every write, and checks this whenever the answer was no 2xx.
  - id: rfc4825/8.2.7/success-status
    level: must
    text: A request that succeeds gets 200, or 201 if it is a PUT that creates something.
    reading: The RFC never gives 204.
  - id: rfc4825/8.3/media-type
    level: must
    text: A document is served with the media type of its application usage.
  - id: rfc4825/8.5/etag-present
    level: must
    text: Every successful GET and PUT is answered with an ETag.
  - id: rfc4825/11/error-report
    level: must
    text: The body of a 409 is an application/xcap-error+xml document with exactly one error element.
