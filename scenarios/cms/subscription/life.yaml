# How a subscription begins, goes on and ends. None of this needs a NOTIFY to have a body.
format: 1
sequences:
  # A subscription that is granted no time cannot be tested, though the server is within its rights.
  subscribe-for-a-while:
    optional: {name: ~, lifetime: ~, finish-if: ~}
    steps:
      - reader: subscribe
        subscription: $name
        lifetime: $lifetime
        control: {status: 2xx, header: {Expires: {not: {matches: '^0+$$', means: zero}}}}
        finish-if: $finish-if

  end-at-once:
    parameters: [action, says, requirement]
    steps:
      - reader: $action
        says: $says
        headers: {Expires: 0}
        until: {notify: {header: {Subscription-State: {not: {token: [active, pending]}}}}}
        expect:
          - {requirement: $requirement, status: 2xx}
          - {requirement: rfc6665/4.2.1.2/immediate-notify, when: {status: 2xx}, notified: true}
          - requirement: $requirement
            when: {status: 2xx, notify: {header: {Subscription-State: {present: true}}}}
            notify: {header: {Subscription-State: {token: terminated}}}
          - requirement: rfc6665/4.2.1.4/timeout-reason
            when: {notify: {header: {Subscription-State: {token: terminated}, "Subscription-State;reason": {present: true}}}}
            notify: {header: {"Subscription-State;reason": {token: timeout}}}
        finish-if: {status: not 2xx}
---
format: 1
id: $server/subscription/refresh-and-unsubscribe
title: A subscription is refreshed and ended, and its dialog is then gone
labels: [$server]
cases: [{server: cms}, {server: gms}]
document: any
steps:
  - use: subscribe-for-a-while
  - reader: resubscribe
    expect:
      - {requirement: rfc6665/4.2.1.4/refresh, status: 2xx}
      - {requirement: rfc6665/4.2.1.2/immediate-notify, when: {status: 2xx}, notified: true}
  - use: end-at-once
    with: {action: unsubscribe, says: to end it, requirement: rfc6665/4.2.1.4/unsubscribe}
  - reader: resubscribe
    says: after the subscription has ended
    expect: &gone
      requirement: rfc3261/12.2.2/unknown-dialog
      status: 481
      or: {status: 2xx, because: a server may set the dialog up again}
  - {reader: subscribe, answer: 481, control: {status: 2xx, notified: true}}
  - reader: resubscribe
    says: after a 481 to its NOTIFY
    answer: 200
    # It may overtake the 481, and then no NOTIFY is owed.
    until: {status: 2xx}
    expect: *gone
---
format: 1
id: cms/subscription/fetch
title: A SUBSCRIBE with Expires 0 brings one last NOTIFY
labels: [cms]
document: any
steps:
  - use: subscribe-for-a-while
  - use: end-at-once
    with: {action: subscribe, says: with Expires 0, requirement: rfc6665/4.4.3/fetch}
---
format: 1
id: $server/subscription/too-brief
title: A server that refuses a subscription of one second also refuses such a refresh
labels: [$server]
cases: [{server: cms}, {server: gms}]
document: any
steps:
  - use: subscribe-for-a-while
    with: {name: long}
  - reader: subscribe
    says: with Expires 1
    headers: {Expires: 1}
    expect: {requirement: rfc6665/4.2.1.1/too-brief, when: {status: 423}, notified: false}
    finish-if: {status: not 423}
  - reader: resubscribe
    subscription: long
    says: with Expires 1
    headers: {Expires: 1}
    expect: {requirement: rfc6665/4.2.1.4/refresh-too-brief, status: 423}
---
format: 1
id: cms/subscription/contact-expires
title: An expires parameter in Contact does not end a subscription
labels: [cms]
document: any
steps:
  - use: subscribe-for-a-while
  - reader: subscribe
    says: with expires=0 in its Contact
    headers: {Contact: '$sip.contact;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";expires=0'}
    expect:
      - {requirement: rfc6665/3.1.1/contact-expires, status: 2xx, header: {Expires: {not: {at-most: 0}}}}
      - {requirement: rfc6665/3.1.1/contact-expires, when: {notified: true}, notify: {header: {Subscription-State: {not: {token: terminated}}}}}
---
format: 1
id: cms/subscription/new-contact
title: A refresh with a new Contact moves the NOTIFYs there
labels: [cms]
document: any
steps:
  - use: subscribe-for-a-while
  - {reader: resubscribe, control: {status: 2xx, notified: true}}
  - reader: resubscribe
    says: with a new Contact
    contact: moved
    until: {notify: {holds: to-contact}}
    expect: {requirement: rfc6665/3.1/target-refresh, status: 2xx, notify: {holds: to-contact}}
---
format: 1
id: cms/subscription/cancel
title: A CANCEL leaves a subscription as it was
labels: [cms]
document: any
steps:
  - use: subscribe-for-a-while
  - {reader: resubscribe, control: {status: 2xx}}
  - use: subscribe-for-a-while
    with: {name: cancelled}
  - {reader: sip, method: CANCEL, subscription: cancelled}
  - reader: resubscribe
    says: after a CANCEL of the first SUBSCRIBE
    expect:
      - {requirement: rfc6665/4.6/cancel, status: 2xx}
      - {requirement: rfc6665/4.6/cancel, when: {notified: true}, notify: {header: {Subscription-State: {not: {token: terminated}}}}}
---
format: 1
id: $server/subscription/prompt
title: The NOTIFY after a SUBSCRIBE, a refresh and an unsubscribe is not held back
labels: [$server]
cases: [{server: cms}, {server: gms}]
document: any
steps:
  - reader: $action
    for-each: [{action: subscribe}, {action: resubscribe}, {action: unsubscribe}]
    control: {status: 2xx}
    expect:
      - {requirement: rfc6665/4.2.1.2/immediate-notify, notified: true}
      - {requirement: rfc6665/4.2.1.2/prompt-notify, when: {notified: true}, notified-within: 4s}
