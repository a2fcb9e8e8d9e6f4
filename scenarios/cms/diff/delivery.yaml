format: 1
id: cms/diff/one-in-flight
title: A change waits until the NOTIFY before it is answered
labels: [cms]
document: any
steps:
  - use: diff-watching
  - reader: resubscribe
    answer: nothing
    control: {status: 2xx, notified: true}
  - operator: change
    control: accepted
  # Silence is scored in the next step, once the change is known to bring a NOTIFY.
  - reader: await
    says: while the NOTIFY of the refresh is unanswered
    expect: {requirement: rfc5875/4.7/one-in-flight, when: {notified: true}, notified: false}
    finish-if: {notified: true}
  - reader: await
    says: after answering it
    answer: 200
    until: &changed {entry: {new-etag: {present: true, not: {etag: $first}}}}
    expect:
      - {requirement: rfc5875/4.7/notify-on-change, <<: *changed}
      - {requirement: rfc5875/4.7/one-in-flight, when: *changed, notified: true}
---
format: 1
id: cms/diff/unanswered-notify
title: A NOTIFY that times out ends the subscription
labels: [cms, slow]
document: any
steps:
  - use: diff-watching
  - reader: resubscribe
    answer: nothing
    # A shorter subscription would end by itself.
    control: {status: 2xx, notified: true, header: {Expires: {at-least: 60}}}
  # The transaction lasts 32 s (RFC 3261 17.1.2.2).
  - reader: await
    within: 33s
    until: {notify: {header: {Subscription-State: {token: terminated}}}}
  - reader: resubscribe
    says: after the NOTIFY has timed out
    answer: 200
    expect:
      requirement: rfc5875/4.7/timeout-removes
      status: 4xx
      or: {status: 5xx, verdict: inconclusive, because: a server error does not show whether the subscription is gone}
