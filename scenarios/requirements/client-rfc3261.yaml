format: 1
requirements:
  - id: rfc3261/7/client-syntax
    of: client
    level: must
    text: A client's SIP message keeps the grammar, and has the header fields that every message needs.
