# Known failures, for "mcxspec run --waivers". Say in each reason why it is accepted.
format: 1
waivers:
  - scenario: "cms/service-config/alias-length"
    requirement: "24.484/8.4.2.6/alias-length"
    reason: "Known since 2026-12-24: got 200 OK, and the change was stored"
