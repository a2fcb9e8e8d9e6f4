# RFC 8101: the Resource-Priority namespaces of MCPTT. To refuse other values is the duty of TS 24.484 8.4.2.6.
format: 1
requirements:
  - id: rfc8101/3.1/namespaces
    level: must
    text: Both mcpttp and mcpttq are MCPTT namespaces, so a resource priority in either is accepted.
  - id: rfc8101/3.2/levels
    level: must
    text: Each namespace has the levels 0 to 15, so a resource priority at either end is accepted.
  - id: rfc8101/3.2/order
    level: must
    text: A greater level is more urgent.
    exclusion: no-duty
    excluded: On a CMS it shows only in 3GPP's own rule, which 24.484/8.4.2.6/priority-order checks.
  - id: rfc8101/3.2/algorithms
    level: must
    text: Requests in mcpttp pre-empt and requests in mcpttq queue, and neither namespace ranks above the other.
    exclusion: no-duty
    excluded: It cannot be observed on a CMS, which stores the values and handles no calls.
  - id: rfc8101/3.2/header-form
    level: must
    text: In a Resource-Priority header, a value is namespace.level in either case, as RFC 4412 3.1 defines.
    exclusion: no-duty
    excluded: 3GPP's own rule replaces it. A service configuration holds the namespace and the level in two elements.
  - id: rfc8101/3.2/unknown-values
    level: must
    text: An unknown value is ignored, or gets 417 if the request requires resource-priority, as RFC 4412 4.6.2 defines.
    exclusion: no-duty
    excluded: It cannot be observed on a CMS, since no procedure of TS 24.484 acts on Resource-Priority.
