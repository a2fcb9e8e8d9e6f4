# SIP itself, as far as a subscription relies on it.
format: 1
requirements:
  - id: rfc3261/7/message-syntax
    level: must
    text: Everything that the server sends on its SIP port is a well-formed SIP message with the mandatory header fields.
  - id: rfc3261/8.2.6.2/response-fields
    level: must
    text: A response repeats the Via, From, To, Call-ID and CSeq of its request, and a final one has a To tag.
  - id: rfc3261/12.1.1/contact
    level: must
    text: A 2xx that sets up a dialog has a Contact.
  - id: rfc3261/12.1.1/record-route
    level: must
    text: A 2xx that sets up a dialog repeats the Record-Route of its request.
  - id: rfc3261/18/tcp
    level: must
    text: What the server takes over UDP, it also takes over TCP.
