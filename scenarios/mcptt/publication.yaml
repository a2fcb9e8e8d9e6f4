# The life of a publication (RFC 3903 4 and 6).
format: 1
id: mcptt/publication/$operation
title: A $what succeeds, and its new tag replaces the old
labels: [mcptt]
cases:
  - {operation: refresh, what: refresh, requirement: rfc3903/4.3/refresh}
  - {operation: modify, what: modification, requirement: rfc3903/4.4/modify}
steps:
  - {user: publish, control: accepted, save: {first: {header: SIP-ETag}}}
  - user: publish
    operation: $operation
    expect:
      - {requirement: $requirement, status: 2xx}
      - {requirement: rfc3903/6/fresh-tag, when: {status: 2xx}, header: {SIP-ETag: {not: $first}}}
    save: {second: {header: SIP-ETag, otherwise: $first}}
    finish-if: {status: not 2xx}
  - user: publish
    operation: $operation
    expect:
      - {requirement: $requirement, status: 2xx}
      - {requirement: rfc3903/6/fresh-tag, when: {status: 2xx}, header: {SIP-ETag: {not: $first}}}
      - {requirement: rfc3903/6/fresh-tag, when: {status: 2xx}, header: {SIP-ETag: {not: $second}}}
    finish-if: {header: {SIP-ETag: $first}}
  - user: publish
    operation: $operation
    headers: {SIP-If-Match: $first}
    says: with a tag that has been replaced
    expect: {requirement: rfc3903/6/tag-replaced, status: 412}
---
format: 1
id: mcptt/publication/remove
title: A removed publication is gone at once, and its tag is not used again
labels: [mcptt]
steps:
  - {user: publish, control: accepted}
  - {user: publish, operation: refresh, control: accepted, save: {removed: {header: SIP-ETag}}}
  - user: publish
    operation: remove
    expect: {requirement: rfc3903/6/remove, status: 2xx}
    finish-if: {status: not 2xx}
  - use: publication-gone
    with: {requirement: rfc3903/6/remove}
  - user: publish
    control: accepted
    expect: {requirement: rfc3903/6/fresh-tag, header: {SIP-ETag: {not: $removed}}}
---
format: 1
id: mcptt/publication/$name
title: A publication of $lifetime runs out
labels: [mcptt, $slow]
cases:
  - {name: expiry, lifetime: 3s, too-long: 9}
  # For a server whose minimum is too long for the first.
  - {name: expiry-after-minimum, lifetime: 16s, too-long: 601, slow: slow}
steps:
  - {user: publish, control: accepted}
  - user: publish
    operation: refresh
    control: accepted
  - {user: publish, operation: remove}
  - user: publish
    lifetime: $lifetime
    control: accepted
    finish-if: {header: {Expires: {at-least: $too-long}}}
  - use: publication-gone
    with: {requirement: rfc3903/4.2/expiry, after: expiry}
---
format: 1
id: mcptt/publication/$name
title: A publication of $lifetime that is refreshed outlasts that time
labels: [mcptt, $slow]
cases:
  - {name: renewal, lifetime: 5s, too-long: 9, too-short: 20}
  - {name: renewal-after-minimum, lifetime: 16s, too-long: 301, too-short: 320, slow: slow}
steps:
  - user: publish
    lifetime: $lifetime
    control: accepted
    finish-if: {header: {Expires: {at-least: $too-long}}}
  - user: publish
    operation: refresh
    control: accepted
    finish-if: {header: {Expires: {at-most: $too-short}}}
  - user: publish
    operation: refresh
    after: replaced-expiry
    expect: {requirement: rfc3903/4.3/renewal, status: 2xx}
---
format: 1
id: mcptt/publication/two-clients
title: The publications of two clients of one user stand side by side
labels: [mcptt]
steps:
  - {user: publish, publication: first, control: accepted}
  - {user: publish, publication: first, operation: refresh, control: accepted, save: {tag: {header: SIP-ETag}}}
  - user: publish
    publication: second
    # The user may be allowed only one client.
    finish-if: {status: [403, 486]}
    expect: {requirement: rfc3903/6/fresh-tag, when: {status: 2xx}, header: {SIP-ETag: {not: $tag}}}
  - {user: publish, publication: second, operation: refresh, control: accepted}
  - user: publish
    publication: first
    operation: refresh
    expect: {requirement: rfc3903/4.1/independent, status: 2xx}
---
format: 1
id: mcptt/publication/default-expires
title: A PUBLISH without Expires is granted a default
labels: [mcptt]
steps:
  - {user: publish, control: accepted}
  - {user: publish, operation: remove}
  - user: publish
    headers: {Expires: ~}
    expect: {requirement: rfc3903/6/default-expires, status: 2xx, header: {Expires: {not: {at-most: 0}}}}
---
format: 1
id: mcptt/publication/$name
title: The $field of a PUBLISH is ignored
labels: [mcptt]
cases:
  - {name: record-route, field: Record-Route, value: "<sip:proxy.mcxspec.invalid;lr>"}
  - {name: contact, field: Contact, value: "<sip:client.mcxspec.invalid>"}
steps:
  - {user: publish, control: accepted}
  - {user: publish, operation: remove}
  - user: publish
    headers: {$field: $value}
    expect: {requirement: rfc3903/6/$name, status: 2xx, header: {Record-Route: {present: false}}}
---
format: 1
id: mcptt/publication/sent-twice
title: A PUBLISH that comes twice over UDP makes one publication
labels: [mcptt]
steps:
  - user: publish
    says: sent again after its answer
    transport: udp
    twice: true
    control: accepted
    expect: {requirement: rfc3261/17.2.2/request-copy, holds: same-answer}
---
format: 1
id: mcptt/publication/options
title: The answer to OPTIONS tells of PUBLISH and poc-settings
labels: [mcptt]
steps:
  - user: sip
    method: OPTIONS
    to: psi
    control: accepted
    expect:
      - {requirement: rfc3903/7/allow, header: {Allow: {matches: '(^|,)\s*PUBLISH\s*(,|$)', means: listing PUBLISH}}}
      - {requirement: rfc3903/7/allow-events, header: {Allow-Events: {matches: '(^|,)\s*poc-settings\s*(,|$)', means: listing poc-settings}}}
---
format: 1
sequences:
  publication-gone:
    parameters: [requirement]
    optional: {after: ~}
    steps:
      - user: publish
        operation: refresh
        after: $after
        expect:
          requirement: $requirement
          status: 412
          or: {status: [403, 404], because: "the binding may have ended with the publication"}
