package main

import "github.com/mcxspec/mcxspec/reports"

// probe ties what Kamailio 5.6.3 did when asked with curl or SIPp to the checks that must say the same.
type probe struct {
	name string
	// scenario starts the ID after "cms/", and sent is a pattern for the request, where a scenario has several.
	scenario, sent string
	requirement    string
	verdict        reports.Verdict
}

// kamailioProbes leaves out GET namespace::*, whose outcome varies, and what the harness never sends:
// a PUBLISH, and the AUIDs of presence and of OMA.
func kamailioProbes() []probe {
	return []probe{
		{"GET missing doc", "xcap/absent/", "never stored", "rfc4825/8.3/absent-document", reports.Pass},
		{"PUT create", "xcap/delete-and-create/", "where there is none", "rfc4825/8.2.7/document-created", reports.Fail},
		{"PUT replace", "xcap/replace/", "", "rfc4825/8.2.7/document-replaced", reports.Pass},
		{"PUT replace", "xcap/replace/", "", "rfc4825/8.5/new-etag", reports.Pass},
		{"GET doc", "xcap/replace/", "", "rfc4825/8.5/etag-of-write", reports.Pass},
		{"GET, XUI percent-encoded", "xcap/encoded-xui", "", "rfc4825/6.2/encoded-xui", reports.Pass},
		{"GET If-None-Match current", "xcap/not-modified/", ", with the current tag", "rfc7232/3.2/not-modified", reports.Pass},
		{"GET If-None-Match current", "xcap/not-modified/", ", with the current tag", "rfc7232/4.1/etag", reports.Fail},
		{"GET If-None-Match list", "xcap/not-modified/", "a list", "rfc7232/3.2/not-modified", reports.Pass},
		{"GET If-None-Match list", "xcap/not-modified/", "a list", "rfc7232/4.1/etag", reports.Fail},
		{"GET If-None-Match stale", "xcap/if-none-match/", "^GET", "rfc7232/3.2/no-match", reports.Pass},
		{"GET If-Match stale", "xcap/if-match/", "^GET", "rfc7232/3.1/no-match", reports.Pass},
		{"PUT If-Match current", "xcap/if-match/", "^PUT", "rfc7232/3.1/match", reports.Pass},
		{"PUT If-Match stale", "xcap/if-match/", "^PUT", "rfc7232/3.1/no-match", reports.Pass},
		{"PUT If-Match * (exists)", "xcap/if-match/", "", "rfc7232/3.1/any", reports.Fail},
		{"PUT If-None-Match * (exists)", "xcap/if-none-match/", "If-None-Match of", "rfc7232/3.2/write", reports.Fail},
		{"DELETE If-Match stale", "xcap/conditional-delete-and-create", "^DELETE", "rfc7232/3.1/no-match", reports.Pass},
		{"DELETE doc", "xcap/delete-and-create/", "", "24.484/6.3.5.3/delete", reports.Pass},
		{"DELETE missing doc", "xcap/delete-and-create/", "", "rfc4825/8.4/absent-document", reports.Fail},
		{"PUT If-Match (missing doc)", "xcap/conditional-delete-and-create", "^PUT", "rfc7232/3.1/no-match", reports.Pass},
		{"PUT If-None-Match * (missing)", "xcap/conditional-delete-and-create", "", "rfc7232/3.2/no-match", reports.Pass},
		{"PUT If-None-Match * (missing)", "xcap/delete-and-create/", "", "rfc4825/8.2.7/document-created", reports.Fail},
		{"GET element by attr", "xcap/selector-predicates/", "@name", "rfc4825/6.3/predicates", reports.Pass},
		{"GET element by attr", "xcap/element-fetch/", "", "rfc4825/8.3/node-media-type", reports.Fail},
		{"GET element by position", "xcap/selector-steps/", "", "rfc4825/6.3/steps", reports.Pass},
		{"GET element, %7E%7E", "xcap/selector-steps/", "", "rfc4825/6/encoded-separator", reports.Pass},
		{"GET element, xmlns() query", "xcap/selector-prefixes/", "", "rfc4825/6.4/prefixes", reports.Fail},
		{"GET element, no match", "xcap/selector-steps/", "", "rfc4825/8.3/no-match", reports.Pass},
		{"GET element, two matches", "xcap/selector-predicates/", "", "rfc4825/8.3/no-match", reports.Fail},
		{"GET unbound prefix", "xcap/selector-prefixes/", "", "rfc4825/8/unbound-prefix", reports.Fail},
		{"GET attribute", "xcap/attribute-fetch/", "", "24.484/6.3.11.3/fetch-attribute", reports.Pass},
		{"GET attribute", "xcap/attribute-fetch/", "", "rfc4825/8.3/node-media-type", reports.Fail},
		{"GET attribute", "xcap/attribute-fetch/", "", "rfc4825/8.3/attribute-quoted", reports.Fail},
		{"PUT namespace::*", "xcap/namespace-write/", "^PUT", "rfc4825/8.2/bindings-read-only", reports.Fail},
		{"DELETE namespace::*", "xcap/namespace-write/", "^DELETE", "rfc4825/8.2/bindings-read-only", reports.Fail},
		{"PUT new element", "xcap/element-create/", "", "24.484/6.3.6.3/create-element", reports.Pass},
		{"PUT new element", "xcap/element-create/", "", "rfc4825/8.2.7/node-status", reports.Fail},
		{"PUT replace element", "xcap/element-replace/", "", "24.484/6.3.6.3/replace-element", reports.Pass},
		{"PUT replace element", "xcap/element-replace/", "", "rfc4825/8.2.4/replace-in-place", reports.Fail},
		{"PUT new attribute", "xcap/attribute-write/", "", "24.484/6.3.9.3/create-attribute", reports.Fail},
		{"PUT replace attribute", "xcap/attribute-write/", "", "24.484/6.3.9.3/replace-attribute", reports.Fail},
		// It takes no quoted value either.
		{"PUT replace attribute, unquoted", "xcap/attribute-body/", "", "rfc4825/8.2.2/att-value", reports.Inconclusive},
		// It answers 200, but leaves name="".
		{"DELETE attribute", "xcap/attribute-write/", "", "24.484/6.3.10.3/delete-attribute", reports.Fail},
		{"DELETE element", "xcap/element-delete/", "", "24.484/6.3.7.3/delete-element", reports.Pass},
		{"DELETE element", "xcap/element-delete/", "", "rfc4825/8.4/delete-etag", reports.Pass},
		{"DELETE missing element", "xcap/element-cannot-delete/", "", "rfc4825/8.4/no-match", reports.Fail},
		{"DELETE not idempotent", "xcap/element-cannot-delete/", "", "rfc4825/8.4/cannot-delete", reports.Fail},
		{"PUT element, no parent", "xcap/element-no-parent/", "", "rfc4825/8.2.1/no-parent", reports.Fail},
		{"PUT element unlike selector", "xcap/element-cannot-insert/", "", "rfc4825/8.2.3/cannot-insert", reports.Fail},
		{"PUT broken fragment", "xcap/element-body/", "", "rfc4825/8.2.2/fragment", reports.Fail},
		{"PUT malformed doc", "xcap/not-well-formed/", "", "rfc4825/8.2.2/well-formed", reports.Fail},
		{"PUT schema-invalid doc", "xcap/schema/", "", "rfc4825/8.2.5/schema", reports.Fail},
		{"PUT duplicate list names", "xcap/uniqueness", "", "rfc4825/8.2.5/uniqueness", reports.Fail},
		{"PUT Latin-1 doc", "xcap/latin-1/", "", "rfc4825/8.2.2/document-encoding", reports.Fail},
		{"PUT doc as text/plain", "xcap/media-type/", "text/plain", "rfc4825/8.2.2/document-type", reports.Fail},
		{"PUT element as text/plain", "xcap/element-body/", "", "rfc4825/8.2.2/node-type", reports.Fail},
		{"PUT doc, charset parameter", "xcap/media-type/", "", "rfc4825/8.2.2/type-parameter", reports.Pass},
		{"POST", "xcap/post", "", "rfc4825/8.1/post", reports.Pass},
		{"GET xcap-caps", "xcap/capabilities", "", "rfc4825/12/served", reports.Fail},
		{"GET unknown AUID", "xcap/unknown-auid", "", "rfc4825/8/unknown-auid", reports.Fail},
		{"AUID resource-lists", "xcap/update/", "", "24.484/6.3.4.3/update", reports.Pass},
		{"AUID resource-lists", "xcap/retrieve/", "", "24.484/6.3.3.3/retrieve", reports.Pass},

		{"SUBSCRIBE, Event: xcap-diff", "diff/changes", "", "rfc6665/4.2.1.2/immediate-notify", reports.Pass},
		{"SUBSCRIBE, Event: xcap-diff", "diff/changes", "", "rfc5875/4.7/initial-state", reports.Fail},
		{"xcap-diff;diff-processing=aggregate", "diff/burst/aggregate", "", "rfc5875/4.3/mode-accepted", reports.Fail},
		{"xcap-diff;id=7", "subscription/event-id", "", "rfc6665/8.2.1/event-id", reports.Fail},
		{"compact o:", "subscription/spelling/", "", "rfc3261/7.3.3/compact-forms", reports.Inconclusive}, // a NOTIFY without a body shows no list read,
		{"quoted multipart boundary", "subscription/spelling/", "", "rfc3261/7.4.1/quoted-boundary", reports.Inconclusive},
		{"PUT doc, chunked", "xcap/framing/chunked", "", "rfc7230/4.1/chunked", reports.Fail},
		{"XCAP PUT on a subscribed document", "diff/changes", "", "rfc5875/4.7/notify-on-change", reports.Fail},
		{"refresh", "subscription/", "", "rfc6665/4.2.1.4/refresh", reports.Pass},
		{"unsubscribe", "subscription/", "", "rfc6665/4.2.1.4/unsubscribe", reports.Pass},
		{"fetch", "subscription/", "", "rfc6665/4.4.3/fetch", reports.Pass},
		{"expiry", "subscription/", "", "rfc6665/4.2.1.4/expiry-notify", reports.Pass},
		{"expiry", "subscription/", "", "rfc6665/4.2.1.4/timeout-reason", reports.Pass},
		{"refresh of an ended dialog", "subscription/", "", "rfc3261/12.2.2/unknown-dialog", reports.Pass},
		{"refresh after a 481 to NOTIFY", "subscription/", "after a 481", "rfc3261/12.2.2/unknown-dialog", reports.Pass},
		{"unanswered NOTIFY", "subscription/retransmission", "", "rfc3261/17.1.2.2/retransmit", reports.Pass},
	}
}
