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
  - id: rfc3261/7.3.1/header-forms
    level: must
    text: A request means the same with its header names in another case, or with a header field folded over several lines.
  - id: rfc3261/7.3.3/compact-forms
    level: must
    text: A request means the same with its header names in compact form.
  - id: rfc3261/7.4.1/quoted-boundary
    level: must
    text: A multipart body is read whether or not its boundary parameter is quoted.
  - id: rfc3261/12.2.1.1/cseq
    level: must
    text: Each NOTIFY of a dialog has a higher CSeq than the one before.
  - id: rfc3261/12.2.2/unknown-dialog
    level: must
    text: A request in a dialog that the server no longer has gets 481, unless the server sets the dialog up again.
  - id: rfc3261/17.2.2/request-copy
    level: must
    text: A second copy of a request gets the first answer again, and makes no second dialog or publication.
    reading: The status must be the same, and so must the To tag for a SUBSCRIBE, and the SIP-ETag for a PUBLISH.
  - id: rfc3261/17.1.2.2/retransmit
    level: must
    text: A NOTIFY that gets no answer over UDP is sent again.
    reading: The intervals are not judged, since T1 can be configured.
