# The xcap-diff event package.
format: 1
requirements:
  - id: rfc5875/4.7/initial-state
    level: must
    text: The NOTIFY that answers a SUBSCRIBE names each subscribed document that exists, with its entity tag.
    reading: A pending or empty NOTIFY may come first, as RFC 6665 4.2.1.2 allows, if the state follows.
  - id: rfc5875/4.7/notify-on-change
    level: must
    text: A change to a subscribed document brings a NOTIFY with its new entity tag.
  - id: rfc5875/4.7/unreadable-left-out
    level: must
    text: No NOTIFY tells of a resource that the subscriber may not read.
