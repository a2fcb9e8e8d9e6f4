package faults

import (
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/keyring"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/mcptt"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
)

// mcpttFaults break TS 24.379 7.3.
func mcpttFaults() []Fault {
	return slices.Concat(authorisationFaults("REGISTER", "7.3.2"), authorisationFaults("PUBLISH", "7.3.3"), publishFaults(), []Fault{
		fault("refuse-third-party-register", "24.379/7.3.2/third-party-register", "A third-party REGISTER gets 405.",
			refuseMCPTT("REGISTER", 405, func(*sipmsg.Message) bool { return true })),
		fault("register-binds-inner-identity", "24.379/7.3.2/public-identity", "The binding is made for the identity in the client's own REGISTER.",
			onMCPTTRequest("REGISTER", func(req *sipmsg.Message) { req.Set("To", sipmsg.Salvage(req.Body).Get("To")) })),
		fault("refuse-publish-with-token", "24.379/7.3.3/publish", "A PUBLISH with mcptt-info beside the settings gets 415.",
			refuseMCPTT("PUBLISH", 415, func(req *sipmsg.Message) bool { return strings.HasPrefix(req.Get("Content-Type"), "multipart/") })),
		fault("publish-identity-from-from", "24.379/7.3.3/asserted-identity", "The sender of a PUBLISH is taken from From.",
			onMCPTTRequest("PUBLISH", func(req *sipmsg.Message) { req.Set("P-Asserted-Identity", req.Get("From")) })),
		fault("publish-binds-request-uri", "24.379/7.3.3/asserted-identity", "The identity that a PUBLISH binds is taken from the Request-URI.",
			onMCPTTRequest("PUBLISH", func(req *sipmsg.Message) { req.Set("P-Asserted-Identity", "<"+req.URI+">") })),
		fault("settings-for-asserted-identity", "24.379/7.3.4/request-uri", "Settings are kept for the asserted user, whomever the Request-URI names.",
			onMCPTTRequest("PUBLISH", func(req *sipmsg.Message) {
				if strings.HasSuffix(req.URI, "@"+cms.Domain) {
					req.URI = mcptt.PSI
				}
			})),
		fault("refuse-token-without-warning", "24.379/7.3.3/refusal", "The 403 to a PUBLISH has no Warning.",
			onPublished(403, func(_, resp *sipmsg.Message) { resp.Del("Warning") })),
		fault("refuse-protection-without-warning", "24.379/7.3.3/protection-refusal", "A PUBLISH with a bad signature gets the warning for a bad token.",
			onPublished(403, func(_, resp *sipmsg.Message) {
				resp.Set("Warning", `399 example.com "101 service authorisation failed"`)
			})),
		fault("bind-nothing", "24.379/7.3.4/settings-alone", "Neither REGISTER nor PUBLISH binds a user, so settings without a token are refused.",
			without(mcptt.Bind.On("REGISTER"), mcptt.Bind.On("PUBLISH"))),
		fault("accept-settings-from-anyone", "24.379/7.3.4/unknown-user", "Settings are accepted from a user without a binding.", without(mcptt.NeedsBinding)),
		fault("refuse-longest-expires", "24.379/7.3.4/longest-expires", "A PUBLISH with Expires 4294967295 gets 400.",
			refuseMCPTT("PUBLISH", 400, asksLongest)),
		fault("overflow-longest-expires", "24.379/7.3.4/cache", "Settings with Expires 4294967295 are accepted and lost at once.",
			tamper.Effect{MCPTT: func(req notifier.Request, next notifier.Handler) notifier.Answer {
				if !asksLongest(req.Message) {
					return next(req)
				}
				req.Set("Expires", "0")
				answer := next(req)
				answer.Response.Set("Expires", longestExpires)
				return answer
			}}),
		fault("answer-202-to-publish", "24.379/7.3.4/ok", "A PUBLISH gets 202 instead of 200.",
			onPublished(200, func(_, resp *sipmsg.Message) { resp.Status, resp.Reason = 202, "Accepted" })),
	})
}

// authorisationFaults are the same for both ways to be authorised.
func authorisationFaults(method, clause string) []Fault {
	name, requirement := strings.ToLower(method), "24.379/"+clause+"/"
	return []Fault{
		fault(name+"-binds-nothing", requirement+"bind", "A "+method+" with a valid token gets 200 and binds nothing.", without(mcptt.Bind.On(method))),
		fault(name+"-token-not-checked", requirement+"authorise", "A "+method+" binds the user whoever has signed its token.", without(mcptt.TokenSignature.On(method))),
		fault(name+"-accepts-expired-token", requirement+"authorise", "A "+method+" with an expired token binds the user.", without(mcptt.TokenExpiry.On(method))),
		fault(name+"-ignores-scope", requirement+"scope", "A "+method+" binds the user whatever the scope of its token.", without(mcptt.TokenScope.On(method))),
		fault(name+"-token-not-decrypted", requirement+"decrypt", "A "+method+" with an encrypted token binds nothing.", without(mcptt.Decrypt.On(method))),
		fault(name+"-trusts-unreadable-token", requirement+"authorise", "A "+method+" whose token cannot be decrypted binds the user.", without(mcptt.Readable.On(method))),
		fault(name+"-signature-not-checked", requirement+"protection", "No XML signature is checked, so an altered "+method+" binds the user.", without(keyring.CheckSignature)),
	}
}

const longestExpires = "4294967295"

func asksLongest(req *sipmsg.Message) bool { return req.Get("Expires") == longestExpires }

// onMCPTTRequest rewrites requests before the MCPTT server sees them. The response still repeats the To that was sent.
func onMCPTTRequest(method string, rewrite func(*sipmsg.Message)) tamper.Effect {
	return tamper.Effect{MCPTT: func(req notifier.Request, next notifier.Handler) notifier.Answer {
		if req.Method != method {
			return next(req)
		}
		to := notifier.Respond(req.Message, 200).Get("To")
		rewrite(req.Message)
		answer := next(req)
		answer.Response.Set("To", to)
		return answer
	}}
}

// refuseMCPTT answers some requests in the MCPTT server's place.
func refuseMCPTT(method string, status int, when func(*sipmsg.Message) bool) tamper.Effect {
	return tamper.Effect{MCPTT: func(req notifier.Request, next notifier.Handler) notifier.Answer {
		if req.Method == method && when(req.Message) {
			return req.Answer(status)
		}
		return next(req)
	}}
}

// onMCPTTResponse rewrites the MCPTT server's responses to a method that have a status.
func onMCPTTResponse(method string, status int, rewrite func(req, resp *sipmsg.Message)) tamper.Effect {
	return tamper.Effect{MCPTT: func(req notifier.Request, next notifier.Handler) notifier.Answer {
		answer := next(req)
		if req.Method == method && answer.Response.Status == status {
			rewrite(req.Message, answer.Response)
		}
		return answer
	}}
}

func onPublished(status int, rewrite func(req, resp *sipmsg.Message)) tamper.Effect {
	return onMCPTTResponse("PUBLISH", status, rewrite)
}
