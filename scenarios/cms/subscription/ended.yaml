# A subscription that has ended hears nothing of a change. One that is live shows that the change is notified at all.
format: 1
sequences:
  subscribe-as-witness:
    steps:
      - {reader: subscribe, subscription: live, control: {status: 2xx}, save: {before: {reported: new-etag, otherwise: (the one reported before)}}}

  change-before-witness:
    steps:
      - {operator: change, control: accepted}
      - reader: await
        subscription: live
        until: &changed {entry: {new-etag: {present: true, not: {etag: $before}}}}
        control: *changed

  hear-nothing:
    parameters: [name, after, requirement]
    steps:
      - reader: await
        subscription: $name
        says: of a change after $after
        from: last-notify
        expect:
          requirement: $requirement
          state: none
          or: {entry: {new-etag: {etag: $before}}, because: that NOTIFY tells of the state before the change}
---
format: 1
id: cms/subscription/ended/by-subscriber
title: No change is notified after an unsubscribe or a fetch
labels: [cms]
document: any
steps:
  - use: subscribe-as-witness
  - use: subscribe-for-a-while
    with: {name: unsubscribed}
  - {reader: unsubscribe, control: {status: 2xx}}
  - reader: subscribe
    subscription: fetched
    says: with Expires 0
    headers: {Expires: 0}
    regardless: true
    expect: {requirement: rfc6665/4.4.3/fetch-state, when: {status: 2xx, notified: true}, state: some}
  - use: change-before-witness
  - use: hear-nothing
    for-each: [{name: unsubscribed, after: an unsubscribe}, {name: fetched, after: a fetch}]
    with: {name: $name, after: $after, requirement: rfc6665/4.4.1/ended}
---
format: 1
id: cms/subscription/ended/by-refusal
title: No change is notified after a NOTIFY got 481, or another status that ends a subscription
labels: [cms]
document: any
steps:
  - use: subscribe-as-witness
  - reader: subscribe
    for-each: &statuses [{code: 481}, {code: 404}, {code: 405}, {code: 410}, {code: 416}, {code: 480}, {code: 482},
      {code: 483}, {code: 484}, {code: 485}, {code: 489}, {code: 501}, {code: 604}]
    subscription: got-$code
    answer: $code
    control: {status: 2xx, notified: true}
  - use: change-before-witness
  - use: hear-nothing
    for-each: *statuses
    with: {name: got-$code, after: a $code to its NOTIFY, requirement: rfc6665/4.2.2/refused-notify}
---
format: 1
id: cms/subscription/ended/by-expiry/$name
title: No change is notified after a subscription of $what has run out
labels: $labels
document: any
cases:
  - {name: brief, what: seconds, labels: [cms], lifetime: 3s, too-long: 11}
  - {name: long, what: up to five minutes, labels: [cms, slow], lifetime: 20s, too-long: 301}
steps:
  - use: subscribe-as-witness
  - use: subscribe-for-a-while
    with: {name: lapsed, lifetime: $lifetime, finish-if: {header: {Expires: {at-least: $too-long}}}}
  - reader: await
    from: expiry
    until: {notify: {header: {Subscription-State: {not: {token: [active, pending]}}}}}
  - use: change-before-witness
  - use: hear-nothing
    with: {name: lapsed, after: the expiry, requirement: rfc6665/4.2.1.4/expiry}
