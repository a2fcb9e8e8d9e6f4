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
