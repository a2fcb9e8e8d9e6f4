# Frozen: a change is a new version.
version: 1
mandatory: [
  24.484/6.2.2/tls, 24.484/6.2.4.1/http-identity, 24.484/6.2.4.1/http-server-list, 24.484/6.2.4.1/http-token,
  24.484/6.2.4.1/read-authorization, 24.484/6.2.4.1/write-authorization, 24.484/6.3.10.3/delete-attribute, 24.484/6.3.11.3/fetch-attribute,
  24.484/6.3.12.3/fetch-bindings, 24.484/6.3.13.3.2.2/forbidden, 24.484/6.3.13.3.2.2/mixed-list, 24.484/6.3.13.3.2.2/notifier,
  24.484/6.3.13.3.2.2/resubscribe, 24.484/6.3.13.3.2.2/resubscribe-forbidden, 24.484/6.3.13.3.2.2/token-identity,
  24.484/6.3.13.3.2.3/calling-user, 24.484/6.3.13.3.2.3/notifier, 24.484/6.3.13.3.2.3/unlisted-server, 24.484/6.3.13.3.2.4/notifier,
  24.484/6.3.13.3.2.4/resubscribe-identity, 24.484/6.3.13.3.2.4/unlisted-server, 24.484/6.3.2.3/create, 24.484/6.3.3.3/retrieve,
  24.484/6.3.4.3/update, 24.484/6.3.5.3/delete, 24.484/6.3.6.3/create-element, 24.484/6.3.6.3/replace-element,
  24.484/6.3.7.3/delete-element, 24.484/6.3.8.3/fetch-element, 24.484/6.3.9.3/create-attribute, 24.484/6.3.9.3/replace-attribute,
  24.484/8.4.2.1/domain, 24.484/8.4.2.1/extensions, 24.484/8.4.2.1/optional-elements, 24.484/8.4.2.1/resource-priorities,
  24.484/8.4.2.1/timers-and-counters, 24.484/8.4.2.6/alias-length, 24.484/8.4.2.6/auid, 24.484/8.4.2.6/combination,
  24.484/8.4.2.6/domain-syntax, 24.484/8.4.2.6/domain-unknown, 24.484/8.4.2.6/duplicate, 24.484/8.4.2.6/duration-format,
  24.484/8.4.2.6/duration-value, 24.484/8.4.2.6/off-network-duration-ignored, 24.484/8.4.2.6/params-missing, 24.484/8.4.2.6/parts-missing,
  24.484/8.4.2.6/priority-level, 24.484/8.4.2.6/priority-namespace, 24.484/8.4.2.6/priority-order, 24.484/8.4.2.6/prose-priority,
  24.484/8.4.2.6/schema, 24.484/8.4.2.6/semantic-value, 24.484/8.4.2.6/served-resource-priority, 24.484/8.4.2.6/served-valid,
  24.484/8.4.2.6/unknown-ignored, rfc3261/12.1.1/contact, rfc3261/12.1.1/record-route, rfc3261/12.2.1.1/cseq, rfc3261/12.2.1.1/dialog-uris,
  rfc3261/12.2.1.1/local-tag, rfc3261/12.2.1.1/remote-target, rfc3261/12.2.1.1/route-set, rfc3261/12.2.2/unknown-dialog,
  rfc3261/18.1.1/via-transport, rfc3261/18.3/content-length, rfc3261/18/tcp, rfc3261/7.3.1/header-forms, rfc3261/7.3.3/compact-forms,
  rfc3261/7.4.1/quoted-boundary, rfc3261/7/message-syntax, rfc3261/8.1.1.7/unique-branch, rfc3261/8.1.1.8/contact,
  rfc3261/8.2.6.2/response-fields, rfc4825/10/bindings, rfc4825/11/error-report, rfc4825/12.2/structure, rfc4825/12.4/media-type,
  rfc4825/12.7/global-only, rfc4825/12.9/read-only, rfc4825/12/lists-itself, rfc4825/12/served, rfc4825/6.2/encoded-xui, rfc4825/6.2/trees,
  rfc4825/6.3/no-declarations, rfc4825/6.3/predicates, rfc4825/6.3/steps, rfc4825/6.4/other-schemes, rfc4825/6.4/prefixes,
  rfc4825/6/encoded-selector, rfc4825/8.2.1/absent-directory, rfc4825/8.2.1/no-parent, rfc4825/8.2.2/att-value,
  rfc4825/8.2.2/document-encoding, rfc4825/8.2.2/document-type, rfc4825/8.2.2/fragment, rfc4825/8.2.2/node-encoding,
  rfc4825/8.2.2/node-type, rfc4825/8.2.2/type-parameter, rfc4825/8.2.2/well-formed, rfc4825/8.2.2/xml-forms, rfc4825/8.2.3/cannot-insert,
  rfc4825/8.2.3/declarations-kept, rfc4825/8.2.3/insert-after-namesakes, rfc4825/8.2.3/insert-at-position, rfc4825/8.2.3/insert-last,
  rfc4825/8.2.3/surroundings, rfc4825/8.2.4/characters, rfc4825/8.2.4/identical, rfc4825/8.2.4/replace-in-place,
  rfc4825/8.2.5/refusal-changes-nothing, rfc4825/8.2.5/schema, rfc4825/8.2.6/node-always-exists, rfc4825/8.2.7/accepted-is-stored,
  rfc4825/8.2.7/document-created, rfc4825/8.2.7/document-replaced, rfc4825/8.2.7/empty-200, rfc4825/8.2.7/interdependencies,
  rfc4825/8.2.7/node-status, rfc4825/8.2.7/success-status, rfc4825/8.2/bindings-read-only, rfc4825/8.3/absent-document,
  rfc4825/8.3/attribute-quoted, rfc4825/8.3/media-type, rfc4825/8.3/no-added-declarations, rfc4825/8.3/no-match,
  rfc4825/8.3/node-media-type, rfc4825/8.4/absent-document, rfc4825/8.4/cannot-delete, rfc4825/8.4/delete-etag, rfc4825/8.4/no-match,
  rfc4825/8.4/result-valid, rfc4825/8.4/whitespace-kept, rfc4825/8.5/etag-of-write, rfc4825/8.5/etag-present, rfc4825/8.5/new-etag,
  rfc4825/8.5/shared-etag, rfc4825/8/first-separator, rfc4825/8/unbound-prefix, rfc4825/8/unknown-auid, rfc4825/8/unknown-selector,
  rfc4825/8/unknown-xui, rfc5874/3/attribute-value, rfc5874/3/change-etags, rfc5874/3/element-content, rfc5874/3/element-namespaces,
  rfc5874/3/etag-forms, rfc5874/3/etag-matches, rfc5874/3/relative-sel, rfc5874/3/removal, rfc5874/3/sel-resolves, rfc5874/3/well-formed,
  rfc5874/3/xcap-root, rfc5874/6/etag-chain, rfc5874/6/latest-version, rfc5875/4.1/collection, rfc5875/4.1/components,
  rfc5875/4.3/default-mode, rfc5875/4.3/mode-accepted, rfc5875/4.4/default-accept, rfc5875/4.4/kept-list, rfc5875/4.4/new-list,
  rfc5875/4.4/unknown-content, rfc5875/4.5/default-duration, rfc5875/4.6/same-sel, rfc5875/4.6/selector-prefixes,
  rfc5875/4.6/subscribed-only, rfc5875/4.7/component-latest, rfc5875/4.7/component-removal, rfc5875/4.7/existing-only,
  rfc5875/4.7/initial-state, rfc5875/4.7/missing-resource, rfc5875/4.7/mode-ceiling, rfc5875/4.7/new-in-collection,
  rfc5875/4.7/no-false-change, rfc5875/4.7/notify-on-change, rfc5875/4.7/one-in-flight, rfc5875/4.7/refresh-state, rfc5875/4.7/time-order,
  rfc5875/4.7/unmatched-condition, rfc5875/4.7/unreadable-left-out, rfc6665/3.1.1/contact-expires, rfc6665/3.1.1/expires-present,
  rfc6665/3.1/target-refresh, rfc6665/3.2.1/notify-event, rfc6665/3.2.1/notify-media-type, rfc6665/4.2.1.1/expires-not-longer,
  rfc6665/4.2.1.2/immediate-notify, rfc6665/4.2.1.4/refresh, rfc6665/4.2.1.4/unsubscribe, rfc6665/4.2.2/expires-not-lengthened,
  rfc6665/4.2.2/expires-parameter, rfc6665/4.2.2/refused-notify, rfc6665/4.2.2/subscription-state, rfc6665/4.4.1/ended,
  rfc6665/4.4.1/notify-dialog, rfc6665/4.4.1/stays-terminated, rfc6665/4.4.3/fetch, rfc6665/4.4.3/fetch-state, rfc6665/4.6/cancel,
  rfc6665/8.2.1/event-id, rfc6665/8.2/not-in-responses, rfc7230/3.2/field-forms, rfc7230/3/message-syntax, rfc7230/4.1/chunked,
  rfc7230/5.3.2/absolute-form, rfc7231/3.1.1.1/type-forms, rfc7231/5.1.1/continue, rfc7231/5.3.2/accept, rfc7232/2.3/etag-quoted,
  rfc7232/3.1/any, rfc7232/3.1/match, rfc7232/3.1/no-match, rfc7232/3.2/no-match, rfc7232/3.2/not-modified, rfc7232/3.2/write,
  rfc7232/4.1/etag, rfc7232/6/precedence, rfc8101/3.1/namespaces, rfc8101/3.2/levels,
  ]
each-usage:
  24.484/6.3.3.3/retrieve: [mcptt-service-config, mcptt-ue-config, mcptt-ue-init-config, mcptt-user-profile]
  24.484/6.2.4.1/http-identity: [mcptt-service-config, mcptt-ue-config, mcptt-user-profile]
  24.484/6.2.4.1/http-token: [mcptt-service-config, mcptt-ue-config, mcptt-user-profile]
  24.484/6.2.4.1/read-authorization: [mcptt-ue-config, mcptt-user-profile]
  24.484/6.3.13.3.2.2/token-identity: [mcptt-service-config, mcptt-ue-config, mcptt-user-profile]
  24.484/6.3.4.3/update: [mcptt-service-config, mcptt-user-profile]
  24.484/6.2.4.1/write-authorization: [mcptt-service-config, mcptt-user-profile]
# TS 24.484 6.2.2 binds the client to TLS, so none can use a server without it.
strict: [24.484/6.2.2/tls]
conditional: [
  24.484/6.2.4.2/response-source, 24.484/6.3.13.2.2/direct, 24.484/6.3.13.2.2/direct-identity, 24.484/6.3.13.3.2.2/auid-entry,
  24.484/6.3.13.3.2.2/auid-entry-on-refresh, 24.484/6.3.13.3.2.3/resubscribe-forbidden, 24.484/6.3.13.3.2.4/resubscribe-forbidden,
  rfc3261/17.1.2.2/retransmit, rfc3261/17.2.2/request-copy, rfc3261/8.1.2/next-hop, rfc4825/11.1/encoded-uris, rfc4825/11.1/field-prefixes,
  rfc4825/14/no-cleartext-basic, rfc4825/8.2.5/uniqueness, rfc4825/8.2.5/unknown-namespace, rfc5874/3/patch-applies,
  rfc5875/4.1/subcollections, rfc5875/4.7/timeout-removes, rfc6665/4.2.1.1/423-only-if-brief, rfc6665/4.2.1.1/min-expires,
  rfc6665/4.2.1.4/expiry, rfc6665/4.2.1/no-unsolicited-notify, rfc6665/4.4.4/allow-events-complete, rfc7230/3.3/whole-body,
  rfc7231/6.5.5/allow, rfc7235/3.1/challenge,
  ]
options:
  identity-hiding:
    protection: true
    mandatory: [
      24.484/6.3.13.3.2.2/csk-recipient, 24.484/6.3.13.3.2.2/csk-signature, 24.484/6.3.13.3.2.2/decrypt-info,
      24.484/6.3.13.3.2.2/decrypt-list, 24.484/6.3.13.3.2.2/decrypt-new-list, 24.484/6.3.13.3.2.2/notify-encryption,
      24.484/6.3.13.3.2.2/notify-signature, 24.484/6.3.13.3.2.2/protect-notify, 24.484/6.3.13.3.2.2/request-signature,
      24.484/6.3.13.3.2.2/undecryptable,
      ]
  mcdata:
    usages: [mcdata-service-config, mcdata-user-profile]
    mandatory: [
      24.484/10.3/required, 24.484/10.4/domain,
      ]
    each-usage:
      24.484/6.3.3.3/retrieve: [mcdata-service-config, mcdata-user-profile]
      24.484/6.2.4.1/http-identity: [mcdata-service-config, mcdata-user-profile]
      24.484/6.2.4.1/http-token: [mcdata-service-config, mcdata-user-profile]
      24.484/6.2.4.1/read-authorization: [mcdata-user-profile]
      24.484/6.3.13.3.2.2/token-identity: [mcdata-service-config, mcdata-user-profile]
  mcvideo:
    usages: [mcvideo-service-config, mcvideo-user-profile, mcvideo-ue-config]
    each-usage:
      24.484/6.3.3.3/retrieve: [mcvideo-service-config, mcvideo-user-profile]
      24.484/6.2.4.1/http-identity: [mcvideo-service-config, mcvideo-user-profile]
      24.484/6.2.4.1/http-token: [mcvideo-service-config, mcvideo-user-profile]
      24.484/6.2.4.1/read-authorization: [mcvideo-user-profile]
      24.484/6.3.13.3.2.2/token-identity: [mcvideo-service-config, mcvideo-user-profile]
