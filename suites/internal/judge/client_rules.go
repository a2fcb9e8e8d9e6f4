package judge

// clientGuards say whose message it is, and at which point. They serve under "when".
func clientGuards() map[string]string {
	return map[string]string{
		"from-cmc":          "a request of a CMC",
		"from-gmc":          "a request of a GMC",
		"server-to-cms":     "a request of an MCS server to a CMS",
		"server-to-gms":     "a request of a server to a GMS",
		"from-mcptt-client": "a request of an MCPTT client",
		"opens":             "an initial SUBSCRIBE",
		"from-plain-client": "a request that shows no sign of being Mission Critical",
		"is-response":       "a response",
		"renews":            "a SUBSCRIBE that changes a subscription",
	}
}

// clientDuties are what the client model settles.
func clientDuties() map[string]string {
	return map[string]string{
		"readable-body":   "a body whose parts can be read",
		"one-event":       "exactly one Event",
		"reachable":       "one SIP URI as its Contact, with an address of its own",
		"keeps-tags":      "the tags of the dialog",
		"keeps-uris":      "the From and To of the initial SUBSCRIBE",
		"keeps-event":     "the event package and id of the initial SUBSCRIBE",
		"keeps-route":     "the dialog's route set as its Route",
		"keeps-target":    "the notifier's Contact as its Request-URI",
		"counts-up":       "a CSeq above that of each SUBSCRIBE before it",
		"still-running":   "no SUBSCRIBE in a dialog that has ended",
		"new-call":        "a new Call-ID for a new subscription",
		"in-time":         "a refresh within the time that was granted",
		"waits":           "no new subscription before retry-after has passed",
		"gives-up":        "no new subscription after the reason rejected, noresource or invariant",
		"answers-notify":  "a final response to the NOTIFY",
		"echoes-notify":   "the NOTIFY's Via, From, To, Call-ID and CSeq",
		"takes-notify":    "a 2xx to a NOTIFY of a running subscription",
		"takes-early":     "no 481 to a NOTIFY that overtakes the 2xx",
		"has-token":       "an mcptt-info body with the access token",
		"has-icsi":        "the MCPTT ICSI in P-Preferred-Service or P-Asserted-Service",
		"has-feature-tag": "the MCPTT ICSI in the Contact's +g.3gpp.icsi-ref",
		"has-list":        "a resource list with an entry",
		"names-service":   "the AUID of a service configuration in the Request-URI",
		"brings-csk":      "an application/mikey body beside what is encrypted",
		"hides-all":       "a signature, and neither token nor resource in clear",
		"flat-list":       "a well-formed, flat resource list",
		"relative-list":   "a relative path in each entry",
		"sound-entries":   "entries that name a collection, a document, an element or an attribute",
		"accepts-diff":    "an Accept that includes application/xcap-diff+xml",
		"to-self":         "the user's own identity as its Request-URI",
		"requires-mcptt":  "an Accept-Contact with +g.3gpp.mcptt, require and explicit",
		"has-settings":    "a poc-settings body with the answer mode",
		"mixed-parts":     "multipart/mixed around its parts",
		"state-or-tag":    "a body, or a SIP-If-Match",
		"latest-tag":      "one SIP-If-Match, with the tag that was last given",
		"drops-tag":       "no tag that has got 412",
		"bare-removal":    "no body with Expires 0",
		"over-tls":        "TLS",
		"identified":      "a bearer token, or a server's X-3GPP-Asserted-Identity",
		"root-and-auid":   "the XCAP root, and then the AUID of the document",
		"in-a-tree":       "users or global after the AUID",
		"escaped-uri":     "a URI whose special characters are percent-encoded",
		"bound-prefixes":  "a query that binds each prefix of the node selector",
		"leaves-bindings": "no write to namespace bindings",
		"leaves-gktp":     "no XCAP request for a GKTP document",
		"typed-body":      "the media type of what the URI selects",
		"sound-body":      "a well-formed document, element or attribute value, in UTF-8",
		"valid-body":      "a document that keeps the rules of its usage",
		"code-flow":       "response_type=code, a client_id, a redirect_uri and the scope openid",
		"pkce":            "a code_challenge, and later its code_verifier",
		"login-profile":   "code_challenge_method=S256 and acr_values=3gpp:acr:password",
	}
}

func clientRules() map[string]rule {
	rules := map[string]rule{}
	add := func(names map[string]string, otherwise reading) {
		for name, expected := range names {
			rules[name] = rule{expected, func(o *Observation, _ *Message) reading {
				if r, found := o.found[name]; found {
					return r
				}
				return otherwise
			}}
		}
	}
	add(clientGuards(), broken("another kind of message"))
	add(clientDuties(), unknown("only a check of clients that has seen the messages before can tell"))
	return rules
}
