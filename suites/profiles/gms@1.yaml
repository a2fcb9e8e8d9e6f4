# Frozen: a change is a new version.
version: 1
mandatory: [
  24.481/6.2.5.1/http-server, 24.481/6.2.5.1/server-list, 24.481/6.2.5.x/authenticated-identity, 24.481/6.3.13.3.1/proxy-identity,
  24.481/6.3.13.3.2.2/forbidden, 24.481/6.3.13.3.2.2/interwork, 24.481/6.3.13.3.2.2/mixed-list, 24.481/6.3.13.3.2.2/notifier,
  24.481/6.3.13.3.2.2/resubscribe, 24.481/6.3.13.3.2.2/resubscribe-at-owner, 24.481/6.3.13.3.2.2/resubscribe-forbidden,
  24.481/6.3.13.3.2.2/subscribe-at-owner, 24.481/6.3.13.3.2.2/token-identity, 24.481/6.3.13.3.2.3/notifier,
  24.481/6.3.13.3.2.3/resubscribe-forbidden, 24.481/6.3.13.3.2.3/resubscribe-identity, 24.481/6.3.13.3.3/calling-group-forbidden,
  24.481/6.3.13.3.3/calling-user, 24.481/6.3.13.3.3/calling-user-forbidden, 24.481/6.3.13.3.3/notifier,
  24.481/6.3.13.3.3/other-temporary-group, 24.481/6.3.13.3.3/unlisted-gms, 24.481/6.3.14.3.2/already-regrouped,
  24.481/6.3.14.3.2/check-accepted, 24.481/6.3.14.3.2/check-changes-nothing, 24.481/6.3.14.3.2/notification-accepted,
  24.481/6.3.14.3.2/notification-places, 24.481/6.3.14.3.2/subscribe-to-keys, 24.481/6.3.14.3.2/temporary-group,
  24.481/6.3.14.3.2/unacceptable-body, 24.481/6.3.14.3.2/unlisted-gms, 24.481/6.3.15.3.2/absent-document, 24.481/6.3.15.3.2/absent-element,
  24.481/6.3.15.3.2/remove, 24.481/6.3.15.3.2/unlisted-gms, 24.481/6.3.2.3/create, 24.481/7.2.12.1/gms-creates-regrouped,
  24.481/7.2.12.1/list-for-members, 24.481/7.2.12.1/list-needs-rule, 24.481/7.2.12.1/member-list-in-notify,
  24.481/7.2.12.1/member-reads-list, 24.481/7.2.12.1/member-reads-settings, 24.481/7.2.12.1/others-by-policy, 24.481/7.2.12.1/own-entry,
  24.481/7.2.12.1/owner-manages, 24.481/7.2.12.1/regrouped-by-gms-only, 24.481/7.2.12.1/regrouped-group-stays, 24.481/7.2.12.1/server-reads,
  24.481/7.2.12.1/settings-for-members, 24.481/7.2.12.1/subscribe-gms, 24.481/7.2.12.1/subscribe-member, 24.481/7.2.12.1/subscribe-server,
  24.481/7.2.12.1/temporary-is-fixed, 24.481/7.7.12/no-gmk-for-server, 24.481/7.7.12/not-over-xcap, 24.481/7.7.12/subscribe-gms,
  24.481/7.7.12/subscribe-member, 24.481/7.7.12/subscribe-server, 24.481/A.2.3/no-other-group, rfc3261/12.1.1/contact,
  rfc3261/12.1.1/record-route, rfc3261/12.2.1.1/cseq, rfc3261/12.2.1.1/dialog-uris, rfc3261/12.2.1.1/local-tag,
  rfc3261/12.2.1.1/remote-target, rfc3261/12.2.1.1/route-set, rfc3261/12.2.2/unknown-dialog, rfc3261/18.1.1/via-transport,
  rfc3261/7/message-syntax, rfc3261/8.1.1.7/unique-branch, rfc3261/8.1.1.8/contact, rfc3261/8.2.6.2/response-fields, rfc4825/10/bindings,
  rfc4825/11/error-report, rfc4825/12.2/structure, rfc4825/12.4/media-type, rfc4825/12.7/global-only, rfc4825/12.9/read-only,
  rfc4825/12/lists-itself, rfc4825/12/served, rfc4825/6.2/encoded-xui, rfc4825/6.2/trees, rfc4825/6.3/no-declarations,
  rfc4825/6.3/predicates, rfc4825/6.3/steps, rfc4825/6.4/other-schemes, rfc4825/6.4/prefixes, rfc4825/6/encoded-selector,
  rfc4825/8.2.1/absent-directory, rfc4825/8.2.1/no-parent, rfc4825/8.2.2/document-type, rfc4825/8.2.2/fragment, rfc4825/8.2.2/node-type,
  rfc4825/8.2.2/type-parameter, rfc4825/8.2.2/well-formed, rfc4825/8.2.2/xml-forms, rfc4825/8.2.3/cannot-insert,
  rfc4825/8.2.3/insert-after-namesakes, rfc4825/8.2.4/characters, rfc4825/8.2.4/identical, rfc4825/8.2.5/refusal-changes-nothing,
  rfc4825/8.2.5/schema, rfc4825/8.2.7/accepted-is-stored, rfc4825/8.2.7/document-created, rfc4825/8.2.7/document-replaced,
  rfc4825/8.2.7/empty-200, rfc4825/8.2.7/interdependencies, rfc4825/8.2.7/node-status, rfc4825/8.2.7/success-status,
  rfc4825/8.2/bindings-read-only, rfc4825/8.3/absent-document, rfc4825/8.3/media-type, rfc4825/8.3/no-match, rfc4825/8.4/cannot-delete,
  rfc4825/8.4/delete-etag, rfc4825/8.4/result-valid, rfc4825/8.5/etag-of-write, rfc4825/8.5/etag-present, rfc4825/8.5/new-etag,
  rfc4825/8.5/shared-etag, rfc4825/8/unbound-prefix, rfc4825/8/unknown-auid, rfc4825/8/unknown-selector, rfc4825/8/unknown-xui,
  rfc5874/3/change-etags, rfc5874/3/etag-forms, rfc5874/3/etag-matches, rfc5874/3/relative-sel, rfc5874/3/well-formed, rfc5874/3/xcap-root,
  rfc5874/6/etag-chain, rfc5875/4.6/subscribed-only, rfc5875/4.7/initial-state, rfc5875/4.7/notify-on-change, rfc5875/4.7/refresh-state,
  rfc6665/3.1.1/expires-present, rfc6665/3.2.1/notify-event, rfc6665/3.2.1/notify-media-type, rfc6665/4.2.1.1/expires-not-longer,
  rfc6665/4.2.1.2/immediate-notify, rfc6665/4.2.1.4/refresh, rfc6665/4.2.1.4/unsubscribe, rfc6665/4.2.2/expires-not-lengthened,
  rfc6665/4.2.2/expires-parameter, rfc6665/4.2.2/subscription-state, rfc6665/4.4.1/notify-dialog, rfc6665/4.4.1/stays-terminated,
  rfc6665/8.2.1/event-id, rfc6665/8.2/not-in-responses, rfc7230/3.2/field-forms, rfc7230/3/message-syntax, rfc7230/4.1/chunked,
  rfc7230/5.3.2/absolute-form, rfc7231/3.1.1.1/type-forms, rfc7231/5.1.1/continue, rfc7231/5.3.2/accept, rfc7232/2.3/etag-quoted,
  rfc7232/3.1/any, rfc7232/3.1/match, rfc7232/3.1/no-match, rfc7232/3.2/no-match, rfc7232/3.2/not-modified, rfc7232/3.2/write,
  rfc7232/4.1/etag, rfc7232/6/precedence,
  ]
conditional: [
  rfc3261/17.2.2/request-copy, rfc3261/8.1.2/next-hop, rfc4825/11.1/encoded-uris, rfc4825/14/no-cleartext-basic,
  rfc6665/4.2.1.1/423-only-if-brief, rfc6665/4.2.1.1/min-expires, rfc6665/4.2.1/no-unsolicited-notify, rfc6665/4.4.4/allow-events-complete,
  rfc7230/3.3/whole-body, rfc7231/6.5.5/allow, rfc7235/3.1/challenge,
  ]
options:
  identity-hiding:
    protection: true
    mandatory: [
      24.481/6.3.13.3.2.2/decrypt-info, 24.481/6.3.13.3.2.2/decrypt-list, 24.481/6.3.13.3.2.2/decrypt-new-list,
      24.481/6.3.13.3.2.2/notify-encryption, 24.481/6.3.13.3.2.2/notify-signature, 24.481/6.3.13.3.2.2/protect-notify,
      ]
