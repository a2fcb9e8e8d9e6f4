format: 1
requirements:
  - id: rfc6665/3.1.1/client-expires
    of: client
    level: should
    text: A SUBSCRIBE has an Expires.
  - id: rfc6665/3.1.1/client-refresh
    of: client
    level: should
    text: A subscriber refreshes within the time that the 2xx or a later NOTIFY has granted, or lets the subscription go (also 4.1.3).
    reading: Two seconds are allowed for rounding.
  - id: rfc6665/3.1.2/client-event
    of: client
    level: must
    text: A SUBSCRIBE has exactly one Event.
  - id: rfc6665/4.1.2.4/client-early-notify
    of: client
    level: must
    text: A subscriber takes a NOTIFY that comes before the 2xx to its SUBSCRIBE.
  - id: rfc6665/4.1.3/client-answers
    of: client
    level: must
    text: A subscriber gives each NOTIFY a final response, without waiting for its user.
    reading: >-
      Only a NOTIFY that is repeated over UDP shows a breach: seven copies, or three at the end of a capture. It warns if the
      subscriber may have gone, or is behind a core.
  - id: rfc6665/4.1.3/client-accepts
    of: client
    level: should
    text: A subscriber answers a sound NOTIFY of a running subscription with 2xx.
    reading: A challenge passes. So does any answer once the subscriber has asked for the end, or to the NOTIFY that ends it.
  - id: rfc6665/4.1.3/client-terminated
    of: client
    level: must
    text: >-
      A subscriber sends no SUBSCRIBE in a dialog that a NOTIFY has terminated, or whose refresh got a status that ends it (4.1.2.2).
    reading: It counts from when the subscriber has accepted that NOTIFY.
  - id: rfc6665/4.1.3/client-retry-after
    of: client
    level: should
    text: A subscriber waits for retry-after before it subscribes to the same again.
  - id: rfc6665/4.1.3/client-gives-up
    of: client
    level: should
    text: A subscriber does not subscribe to the same again after the reason rejected, noresource or invariant.
    reading: After a minute its user may have asked for it, and it passes.
  - id: rfc6665/4.1.3/client-retries
    of: client
    level: should
    text: A subscriber subscribes again after the reason deactivated or probation.
    exclusion: not-observable
    excluded: It may no longer want the state, or do so after the capture has ended.
  - id: rfc6665/4.1.3/client-unknown-notify
    of: client
    level: must
    text: A subscriber refuses a NOTIFY that matches none of its subscriptions.
    exclusion: not-observable
    excluded: Which subscriptions it still holds does not show.
  - id: rfc6665/4.5.2/client-event-id
    of: client
    level: must
    text: A refresh has the event package and id of the SUBSCRIBE that it renews.
    reading: Another package warns, since that is a second subscription in the dialog, which is deprecated.
  - id: rfc5875/4.1/client-entries
    of: client
    level: must
    text: An entry names a collection with a closing slash, a document, an element or an attribute, and binds its prefixes (also 4.4).
  - id: rfc5875/4.4/client-list
    of: client
    level: must
    text: An initial SUBSCRIBE has a list of resources.
    reading: One with an auid parameter needs none, by TS 24.484. A refresh needs none.
  - id: rfc5875/4.4/client-flat-list
    of: client
    level: must
    text: The list is a well-formed resource list without nested lists or references.
  - id: rfc5875/4.4/client-accept
    of: client
    level: must
    text: An Accept in a SUBSCRIBE includes application/xcap-diff+xml.
  - id: rfc5875/4.8/client-cache
    of: client
    level: must
    text: A subscriber applies only the patches that follow its version, and marks its state as stale when it subscribes again.
    exclusion: not-observable
    excluded: It happens in the cache of the subscriber.
  - id: rfc5875/4.9/client-forks
    of: client
    level: must
    text: A subscriber keeps one dialog of a SUBSCRIBE that has forked.
    exclusion: not-observable
    excluded: A second notifier cannot be told from one that has changed its tag, which is a fault of the server.
  - id: rfc3903/4/client-one-at-a-time
    of: client
    level: must
    text: A publisher waits for the answer to one PUBLISH before it sends the next.
    exclusion: not-observable
    excluded: An answer that is missing may be one that the capture lost.
  - id: rfc3903/4.1/client-event
    of: client
    level: must
    text: A PUBLISH has exactly one Event.
  - id: rfc3903/4.1/client-tag
    of: client
    level: must
    text: A PUBLISH that refreshes, changes or removes state has one SIP-If-Match, with the tag that the server gave last.
  - id: rfc3903/4.2/client-state-or-tag
    of: client
    level: must
    text: A PUBLISH has a body if it is initial, and a SIP-If-Match if it is not (also 4.3).
  - id: rfc3903/4.5/client-removal
    of: client
    level: must
    text: A PUBLISH that removes state has no body.
    reading: An mcptt-info body alone warns.
  - id: rfc3903/5/client-discards-tag
    of: client
    level: must
    text: A publisher does not use a tag again that has got 412.
