# What holds for every message of a dialog and its subscription.
format: 1
requirements:
  - id: rfc3261/8.1.1.6/max-forwards
    level: should
    text: A request sets out with a Max-Forwards of 70.
    reading: It is judged only where a single Via shows that no proxy has counted it down.
  - id: rfc3261/8.1.1.7/unique-branch
    level: must
    text: No two requests of the server have the same branch.
  - id: rfc3261/8.1.1.8/contact
    level: must
    text: The NOTIFY that sets up a dialog has exactly one SIP or SIPS URI as its Contact.
  - id: rfc3261/8.1.2/next-hop
    level: must
    text: A NOTIFY is sent to its first route, or without one to the subscriber's Contact.
    reading: >-
      Local policy may name an outbound proxy, so only a NOTIFY at the address in the SUBSCRIBE's Via fails. It warns if the
      server has mended the Contact to that address, and is not judged behind NAT or with a fixed core.listen port.
  - id: rfc3261/12.2.1.1/contact
    level: should
    text: Each later NOTIFY has a Contact too, since it refreshes the target.
  - id: rfc3261/12.2.1.1/local-tag
    level: must
    text: Each NOTIFY of a dialog has the same From tag.
    reading: >-
      A new tag with another Contact, soon after the SUBSCRIBE, is a fork and passes. A first NOTIFY with the Contact of the
      2xx but another tag warns.
  - id: rfc3261/12.2.1.1/dialog-uris
    level: must
    text: The From and To of a NOTIFY have the URIs of the To and From of its SUBSCRIBE.
  - id: rfc3261/12.2.1.1/route-set
    level: must
    text: The Route of each NOTIFY is the Record-Route of the initial SUBSCRIBE, in order and with all parameters.
    reading: The form for a strict router passes.
  - id: rfc3261/12.2.1.1/remote-target
    level: must
    text: The Request-URI of each NOTIFY is the subscriber's latest Contact.
    reading: Its address may be mended to that from which the SUBSCRIBE came. One NOTIFY may cross a refresh.
  - id: rfc3261/18.1.1/via-transport
    level: must
    text: The top Via of a request names the transport that carries it.
    reading: TCP and TLS are not told apart, since a front end may end TLS.
  - id: rfc3261/18.3/content-length
    level: must
    text: Each message over TCP or TLS has a Content-Length.
    reading: A wrong one leaves bytes that are no message, and so breaks rfc3261/7/message-syntax.
  - id: rfc6665/4.4.1/stays-terminated
    level: must
    text: After a NOTIFY that says terminated, none says active or pending.
    reading: The order is that of CSeq. A refresh that the server accepts starts the subscription anew.
  - id: rfc5875/4.6/subscribed-only
    level: must
    text: Each entry of a NOTIFY is for a resource in the subscriber's list, or in a collection there.
    reading: >-
      Where an auid parameter has the server mint the URI, only a document of another usage fails. One NOTIFY may cross a
      refresh with a new list.
  - id: rfc5874/3/only-changes
    level: should
    text: A NOTIFY of a change lists no document that is as last reported, and no removal of one that was never reported.
    reading: >-
      An entry stands for a change, but new-etag alone may also say that a document exists, so it warns. A NOTIFY that only
      repeats the state passes.
