# SIP event notification: the notifier.
format: 1
requirements:
  - id: rfc6665/3.1.1/expires-present
    level: must
    text: A 2xx to a SUBSCRIBE has an Expires header field.
  - id: rfc6665/3.2.1/notify-event
    level: must
    text: A NOTIFY names the event package of its subscription, and the same id if there was one.
  - id: rfc6665/3.2.1/notify-media-type
    level: must
    text: The body of a NOTIFY has a media type that the SUBSCRIBE accepted.
  - id: rfc6665/4.2.1.1/expires-not-longer
    level: must
    text: A subscription may be granted for less time than was asked, but not for more.
  - id: rfc6665/4.2.1.2/immediate-notify
    level: must
    text: Every accepted SUBSCRIBE is followed by a NOTIFY at once.
    reading: The NOTIFY may overtake the 200.
  - id: rfc6665/4.2.1.2/prompt-notify
    level: should
    text: The NOTIFY that a SUBSCRIBE calls for is not held back.
    reading: The text says "immediately" and names no time, so a delay only warns. Four seconds allow for three lost copies.
  - id: rfc6665/4.2.2/subscription-state
    level: must
    text: A NOTIFY has a Subscription-State of active, pending or terminated.
  - id: rfc6665/4.4.1/notify-dialog
    level: must
    text: A NOTIFY has the Call-ID of the SUBSCRIBE, and its To tag is the SUBSCRIBE's From tag.
  - id: rfc6665/8.3.1/no-202
    level: must
    conflict: true
    text: A SUBSCRIBE is never answered with 202.
    reading: RFC 5875 builds on RFC 3265, which allows 202. So it warns, and the scenario takes it for 200.

  # Granting.
  - id: rfc6665/3.1.1/contact-expires
    level: must
    text: An expires parameter in the Contact of a SUBSCRIBE has no bearing on the subscription.
  - id: rfc6665/4.2.1/no-unsolicited-notify
    level: must
    text: No subscription comes about, and so no NOTIFY is sent, without a SUBSCRIBE that was accepted.
    reading: A NOTIFY with a Call-ID that no running scenario has is not held against the server, since it may stem from an earlier run.
  - id: rfc6665/4.2.1.1/prompt-answer
    level: must
    text: The final response to a SUBSCRIBE does not wait for a person to decide.
    exclusion: not-observable
    excluded: What a server waits for cannot be seen from outside. A SUBSCRIBE that gets no answer makes its scenario inconclusive.
  - id: rfc6665/4.2.1.1/bad-event
    level: should
    text: A SUBSCRIBE for an event package that the server does not know gets 489.
  - id: rfc6665/4.2.1.1/too-brief
    level: may
    text: A SUBSCRIBE for less time than the server's minimum may get 423.
  - id: rfc6665/4.2.1.1/423-only-if-brief
    level: must
    text: An initial SUBSCRIBE gets 423 only if it asks for more than no time and less than an hour.
  - id: rfc6665/4.2.1.1/min-expires
    level: must
    text: A 423 has a Min-Expires that is above what was asked for.
  - id: rfc6665/4.2.1.2/neutral-state
    level: may
    text: A notifier that has no state yet may send a NOTIFY with an empty or neutral body.
    exclusion: no-duty
    excluded: RFC 5875 4.7 replaces it; see rfc5875/4.7/initial-state.
  - id: rfc6665/4.2.1.3/no-407
    level: should
    text: A notifier that wants credentials answers 401, not 407.
    reading: It only warns, since the 407 may be that of a proxy in front of the server.
  - id: rfc6665/4.2.1.3/unauthorised
    level: should
    text: A subscriber who is not authorised gets 403 or 603, unless that would give something away.
    exclusion: no-duty
    excluded: TS 24.484 6.3.13.3.2 replaces it with refusals of its own, which are checked.
  - id: rfc6665/4.2.1.3/rejected-later
    level: may
    text: A subscription that is refused after its 200 ends with the reason rejected.
    exclusion: not-observable
    excluded: Nothing outside the server can make it put off its decision.
  - id: rfc6665/8.2.1/event-id
    level: must
    text: An id parameter does not make the event package of a SUBSCRIBE an unknown one.
    reading: The parameter is deprecated, so a refusal that does not blame the package only warns.

  # Refreshing and ending.
  - id: rfc6665/3.1/target-refresh
    level: must
    text: After a refresh with a new Contact, NOTIFYs are addressed to that Contact.
  - id: rfc6665/4.2.1.4/refresh
    level: must
    text: A refresh in good time is accepted, and the subscription then outlives its old deadline.
  - id: rfc6665/4.2.1.4/refresh-too-brief
    level: should
    text: A refresh for a time that the server finds too short gets 423.
    reading: A time is too short if an initial SUBSCRIBE for it gets 423.
  - id: rfc6665/4.2.1.4/expiry
    level: must
    text: A subscription that is not refreshed is removed when its time runs out.
    reading: >-
      The scenarios named brief are skipped if the server grants over 10 s, and those named long, which need --slow, if
      it grants over 300 s.
  - id: rfc6665/4.2.1.4/expiry-notify
    level: should
    text: A subscription that runs out ends with a NOTIFY that says terminated.
  - id: rfc6665/4.2.1.4/unsubscribe
    level: must
    text: A SUBSCRIBE with Expires 0 in the dialog is accepted, and its NOTIFY says terminated.
  - id: rfc6665/4.2.1.4/timeout-reason
    level: should
    text: The reason with which an expiry, an unsubscribe or a fetch ends is timeout.
  - id: rfc6665/4.2.2/refused-notify
    level: must
    text: A subscription is removed when its NOTIFY gets 404, 405, 410, 416, 480 to 485, 489, 501 or 604.
  - id: rfc6665/4.4.1/ended
    level: must
    text: Once a NOTIFY has said terminated, changes are notified no more.
  - id: rfc6665/4.4.2/migration
    level: may
    text: A notifier may end a subscription at any time with the reason deactivated.
    exclusion: not-observable
    excluded: Nothing outside the server can cause it. If it happens, the scenario is inconclusive.
  - id: rfc6665/4.4.3/fetch
    level: must
    text: An initial SUBSCRIBE with Expires 0 is accepted, and its NOTIFY says terminated.
  - id: rfc6665/4.4.3/fetch-state
    level: must
    text: The NOTIFY of a fetch carries the state.
  - id: rfc6665/4.5.2/shared-dialog
    level: may
    text: A second subscription in one dialog is accepted, or gets 403.
    exclusion: not-observable
    excluded: Every answer is legal, so no breach can be observed, and the same clause forbids subscribers to ask.
  - id: rfc6665/4.6/cancel
    level: must
    text: A CANCEL of a SUBSCRIBE is answered, and leaves the subscription as it was.
    reading: Any final response passes, since the transaction may be over. No response is inconclusive.

  # Header fields.
  - id: rfc6665/4.1.3/terminated-without-expires
    level: should
    text: A Subscription-State of terminated has no expires parameter.
  - id: rfc6665/4.2.2/expires-parameter
    level: must
    text: A Subscription-State of active or pending has an expires parameter.
  - id: rfc6665/4.2.2/expires-not-lengthened
    level: must
    text: The expires parameter of a NOTIFY names no more time than is left of what was granted.
    reading: >-
      Four seconds are allowed for rounding and for the way. The value is held against the earliest time at which the
      NOTIFY can have been written, up to 32 s before it came.
  - id: rfc6665/4.2.2/reason
    level: should
    text: A Subscription-State of terminated gives a reason.
  - id: rfc6665/4.4.4/allow-events
    level: should
    text: A 2xx to OPTIONS, and one that sets up a dialog, has Allow-Events.
  - id: rfc6665/4.4.4/allow-events-complete
    level: must
    text: An Allow-Events lists every event package that the server is a notifier for.
    reading: It is judged in the dialog of an xcap-diff subscription, which shows that the server serves that package.
  - id: rfc6665/4.5.1/gruu
    level: must
    conflict: true
    text: The notifier's Contact is a GRUU, and so has a gr parameter.
    reading: RFC 5875 builds on RFC 3265, which takes any Contact. So it warns.
  - id: rfc6665/8.2/not-in-responses
    level: must
    text: No response has an Event or a Subscription-State.
