package faults

import (
	"strconv"
	"strings"
	"sync"

	"github.com/mcxspec/mcxspec/internal/mcs/pocsettings"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/mcptt"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
)

// publishFaults break RFC 3903 and RFC 4354, and SIP itself on the MCPTT server.
func publishFaults() []Fault {
	conditional := func(req *sipmsg.Message) bool { return req.Has("SIP-If-Match") && req.Get("Expires") != "0" }
	return []Fault{
		fault("publish-200-with-two-to-fields", "rfc3261/7/message-syntax", "A 200 to a PUBLISH has its To twice.",
			onPublished(200, func(_, resp *sipmsg.Message) { resp.Add("To", resp.Get("To")) })),
		fault("register-200-without-to-tag", "rfc3261/8.2.6.2/response-fields", "A 200 to a REGISTER has no To tag.",
			onMCPTTResponse("REGISTER", 200, func(req, resp *sipmsg.Message) { resp.Set("To", req.Get("To")) })),
		fault("publish-for-any-resource", "rfc3903/6/unknown-resource", "A PUBLISH is taken as its sender's, whatever its Request-URI.",
			onMCPTTRequest("PUBLISH", func(req *sipmsg.Message) { req.URI = mcptt.PSI })),
		fault("publish-ignores-event", "rfc3903/6/bad-event", "A PUBLISH is taken for poc-settings, whatever its Event.",
			onMCPTTRequest("PUBLISH", func(req *sipmsg.Message) { req.Set("Event", pocsettings.Event) })),
		fault("publish-takes-first-tag", "rfc3903/6/single-tag", "Of several tags in SIP-If-Match, the first counts.",
			onMCPTTRequest("PUBLISH", func(req *sipmsg.Message) {
				if req.Has("SIP-If-Match") {
					req.Set("SIP-If-Match", req.First("SIP-If-Match"))
				}
			})),
		fault("answer-400-to-unknown-tag", "rfc3903/6/unknown-tag", "A PUBLISH with an unknown tag gets 400.",
			onPublished(412, func(_, resp *sipmsg.Message) { resp.Status, resp.Reason = 400, "Bad Request" })),
		fault("publish-takes-foreign-tag", "rfc3903/6/unknown-tag", "The tag of another user's publication is accepted.", without(mcptt.TagsPerResource)),
		fault("publish-keeps-old-tag", "rfc3903/6/tag-replaced", "A tag stays valid after a refresh has brought a new one.", without(mcptt.OldTagVoid)),
		fault("refuse-publish-without-expires", "rfc3903/6/default-expires", "A PUBLISH without Expires gets 400.",
			refuseMCPTT("PUBLISH", 400, func(req *sipmsg.Message) bool { return !req.Has("Expires") })),
		fault("lengthen-publication", "rfc3903/4.2/expires-not-longer", "A 200 to a PUBLISH names a minute more than was asked for.",
			onPublished(200, func(_, resp *sipmsg.Message) {
				if seconds, _ := strconv.ParseInt(resp.Get("Expires"), 10, 32); seconds > 0 && seconds < 1<<30 {
					resp.Set("Expires", strconv.FormatInt(seconds+60, 10))
				}
			})),
		fault("publish-423-without-minimum", "rfc3903/6/min-expires", "A 423 to a PUBLISH has no Min-Expires.",
			onPublished(423, func(_, resp *sipmsg.Message) { resp.Del("Min-Expires") })),
		fault("publish-ignores-wrong-body", "rfc3903/6/body-type", "A text body of a PUBLISH is ignored.",
			onMCPTTRequest("PUBLISH", func(req *sipmsg.Message) {
				if strings.HasPrefix(req.Get("Content-Type"), "text/") {
					req.SetParts()
				}
			})),
		fault("accept-empty-publish", "rfc3903/6/no-body", "An initial PUBLISH without a body is accepted.",
			onMCPTTRequest("PUBLISH", func(req *sipmsg.Message) {
				if len(req.Body) == 0 && !req.Has("SIP-If-Match") {
					req.SetParts(sipmsg.Part{ContentType: pocsettings.MediaType, Body: pocsettings.Settings{}.Bytes()})
				}
			})),
		fault("refused-publish-removes", "rfc3903/6/atomic", "A modification that gets 415 removes the publication.",
			tamper.Effect{MCPTT: func(req notifier.Request, next notifier.Handler) notifier.Answer {
				answer := next(req)
				if answer.Response.Status == 415 {
					next(removalOf(req, req.Get("SIP-If-Match")))
				}
				return answer
			}}),
		fault("publish-200-without-expires", "rfc3903/6/expires-present", "A 200 to a PUBLISH has no Expires.",
			onPublished(200, func(_, resp *sipmsg.Message) { resp.Del("Expires") })),
		fault("publish-200-without-tag", "rfc3903/6/tag-present", "A 200 to a PUBLISH has no SIP-ETag.",
			onPublished(200, func(_, resp *sipmsg.Message) { resp.Del("SIP-ETag") })),
		fault("quote-sip-etag", "rfc3903/12/tag-form", "A SIP-ETag is quoted, as in HTTP.",
			tamper.Effect{MCPTT: func(req notifier.Request, next notifier.Handler) notifier.Answer {
				if len(req.Values("SIP-If-Match")) == 1 {
					req.Set("SIP-If-Match", strings.Trim(req.Get("SIP-If-Match"), `"`))
				}
				answer := next(req)
				if answer.Response.Has("SIP-ETag") {
					answer.Response.Set("SIP-ETag", strconv.Quote(answer.Response.Get("SIP-ETag")))
				}
				return answer
			}}),
		fault("refresh-keeps-tag", "rfc3903/6/fresh-tag", "A publication keeps its first tag.", keepFirstTag()),
		fault("refuse-publish-refresh", "rfc3903/4.3/refresh", "A refresh gets 400 for its lack of a body.",
			refuseMCPTT("PUBLISH", 400, func(req *sipmsg.Message) bool { return conditional(req) && len(req.Body) == 0 })),
		fault("refresh-does-not-renew", "rfc3903/4.3/renewal", "A refresh gets 200 and leaves the expiry as it was.", without(mcptt.Renewal)),
		fault("refuse-modification", "rfc3903/4.4/modify", "A PUBLISH with a tag and a body gets 400.",
			refuseMCPTT("PUBLISH", 400, func(req *sipmsg.Message) bool { return conditional(req) && len(req.Body) > 0 })),
		fault("publication-not-removed", "rfc3903/6/remove", "A removal gets 200, and its tag stays valid.", shamRemoval()),
		fault("publication-never-expires", "rfc3903/4.2/expiry", "A publication can be refreshed after it has run out.", without(mcptt.Expiry)),
		fault("second-publication-evicts-first", "rfc3903/4.1/independent", "An initial PUBLISH removes the user's publication before it.", evictEarlier()),
		fault("publish-200-with-record-route", "rfc3903/6/record-route", "A 200 to a PUBLISH repeats its Record-Route.",
			onPublished(200, func(req, resp *sipmsg.Message) {
				if req.Has("Record-Route") {
					resp.Add("Record-Route", req.Get("Record-Route"))
				}
			})),
		fault("refuse-publish-with-contact", "rfc3903/6/contact", "A PUBLISH with a Contact gets 400.",
			refuseMCPTT("PUBLISH", 400, func(req *sipmsg.Message) bool { return req.Has("Contact") })),
		fault("options-without-publish", "rfc3903/7/allow", "The Allow in a 200 to OPTIONS lacks PUBLISH.",
			onMCPTTResponse("OPTIONS", 200, func(_, resp *sipmsg.Message) { resp.Set("Allow", "REGISTER, OPTIONS") })),
		fault("options-without-allow-events", "rfc3903/7/allow-events", "A 200 to OPTIONS has no Allow-Events.",
			onMCPTTResponse("OPTIONS", 200, func(_, resp *sipmsg.Message) { resp.Del("Allow-Events") })),
		fault("refuse-standard-settings", "rfc4354/5.14/format", "Settings with more than the answer mode get 400.",
			refuseMCPTT("PUBLISH", 400, bodyHolds("<isb-settings"))),
		fault("refuse-settings-extension", "rfc4354/6.1/extensions", "Settings with an element of another namespace get 400.",
			refuseMCPTT("PUBLISH", 400, bodyHolds("urn:example:"))),
	}
}

func bodyHolds(text string) func(*sipmsg.Message) bool {
	return func(req *sipmsg.Message) bool { return strings.Contains(string(req.Body), text) }
}

func removalOf(req notifier.Request, tag string) notifier.Request {
	req.Message = req.Clone()
	req.SetParts()
	req.Set("SIP-If-Match", tag)
	req.Set("Expires", "0")
	return req
}

// keepFirstTag shows the first tag of a publication for all the later ones.
func keepFirstTag() tamper.Effect {
	var latest sync.Map // by first tag
	return tamper.Effect{MCPTT: func(req notifier.Request, next notifier.Handler) notifier.Answer {
		first := req.Get("SIP-If-Match")
		if tag, known := latest.Load(first); known {
			req.Set("SIP-If-Match", tag.(string))
		}
		answer := next(req)
		if first != "" && answer.Response.Has("SIP-ETag") {
			latest.Store(first, answer.Response.Get("SIP-ETag"))
			answer.Response.Set("SIP-ETag", first)
		}
		return answer
	}}
}

// shamRemoval lets the binding go, so that other scenarios find the user free, and goes on accepting the tag.
func shamRemoval() tamper.Effect {
	var removed sync.Map
	return tamper.Effect{MCPTT: func(req notifier.Request, next notifier.Handler) notifier.Answer {
		tag := req.Get("SIP-If-Match")
		if _, known := removed.Load(tag); known {
			return req.Answer(200, "SIP-ETag", sipmsg.Token(), "Expires", req.Get("Expires"))
		}
		answer := next(req)
		if tag != "" && req.Get("Expires") == "0" && answer.Response.Status == 200 {
			removed.Store(tag, true)
		}
		return answer
	}}
}

func evictEarlier() tamper.Effect {
	var latest sync.Map // by Request-URI
	return tamper.Effect{MCPTT: func(req notifier.Request, next notifier.Handler) notifier.Answer {
		answer := next(req)
		if answer.Response.Has("SIP-ETag") {
			if earlier, known := latest.Swap(req.URI, answer.Response.Get("SIP-ETag")); known && bodyHolds("mcptt-access-token")(req.Message) {
				next(removalOf(req, earlier.(string)))
			}
		}
		return answer
	}}
}
