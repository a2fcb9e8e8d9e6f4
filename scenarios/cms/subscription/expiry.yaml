# Each scenario asks for a brief subscription. If the server's minimum is too long for it, it is skipped,
# and its slow twin, which waits up to five minutes, can still test that server.
format: 1
id: cms/subscription/expiry/$name
title: A subscription of $what runs out with a NOTIFY
labels: $labels
document: any
cases:
  - {name: brief, what: seconds, labels: [cms], lifetime: 3s, too-long: 11}
  - {name: long, what: up to five minutes, labels: [cms, slow], lifetime: 20s, too-long: 301}
steps:
  - use: subscribe-for-a-while
    with: {lifetime: $lifetime, finish-if: {header: {Expires: {at-least: $too-long}}}}
  - reader: await
    says: as the subscription runs out
    from: expiry
    until: {notify: {header: {Subscription-State: {not: {token: [active, pending]}}}}}
    expect:
      - {requirement: rfc6665/4.2.1.4/expiry-notify, notify: {header: {Subscription-State: {token: terminated}}}}
      - requirement: rfc6665/4.2.1.4/timeout-reason
        when: {notify: {header: {Subscription-State: {token: terminated}, "Subscription-State;reason": {present: true}}}}
        notify: {header: {"Subscription-State;reason": {token: timeout}}}
---
format: 1
id: cms/subscription/refresh-extends/$name
title: A subscription of $what outlives its deadline once it is refreshed
labels: $labels
document: any
cases:
  - {name: brief, what: seconds, labels: [cms], lifetime: 4s, too-long: 11, too-short: 59}
  - {name: long, what: up to five minutes, labels: [cms, slow], lifetime: 20s, too-long: 301, too-short: 399}
steps:
  # A server that grants only little might end the refreshed subscription before the wait is over.
  - use: subscribe-for-a-while
    with: {finish-if: {header: {Expires: {at-most: $too-short}}}}
  - use: subscribe-for-a-while
    with: {lifetime: $lifetime, finish-if: {header: {Expires: {at-least: $too-long}}}}
  - reader: resubscribe
    control: {status: 2xx}
    # A NOTIFY from before the refresh may still be on its way.
    until: {notify: {header: {"Subscription-State;expires": {not: {matches: '^[0-2]?\d$$', means: below 30}}}}}
    finish-if: {notify: {header: {"Subscription-State;expires": {at-most: $too-short}}}}
  # Silence shows nothing here. The next refresh does.
  - reader: await
    says: past the deadline that the refresh replaced
    from: replaced-expiry
    expect: {requirement: rfc6665/4.2.1.4/refresh, when: {notify: {header: {Subscription-State: {token: terminated}}}}, notified: false}
  - reader: resubscribe
    says: past the deadline that the refresh replaced
    expect: {requirement: rfc6665/4.2.1.4/refresh, status: 2xx}
