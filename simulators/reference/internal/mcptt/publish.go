package mcptt

import (
	"cmp"
	"maps"
	"strconv"

	"github.com/mcxspec/mcxspec/internal/mcs/pocsettings"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/rule"
)

// The rules of a publication.
const (
	NeedsBinding    rule.Name = "settings need a binding"
	Expiry          rule.Name = "publications expire"
	Renewal         rule.Name = "a refresh renews"
	OldTagVoid      rule.Name = "a new tag voids the old"
	TagsPerResource rule.Name = "a tag is for one resource"
)

const minExpires = 2

// publish takes the steps of RFC 3903 6 in order, with 7.3.3 and 7.3.4 among them. Only the last changes anything.
func (s *Server) publish(req *sipmsg.Message) *sipmsg.Message {
	resource, sender := s.userOf("<"+req.URI+">"), cms.SIPIdentity(req)
	if resource == PSI {
		resource = sender
	}
	event, _ := sipmsg.SplitParams(req.Get("Event"))
	seconds, dated := askedExpires(req)
	parts, err := req.Parts()
	switch {
	case resource == "":
		return notifier.Respond(req, 404)
	case event != pocsettings.Event:
		return notifier.Respond(req, 489, "Allow-Events", pocsettings.Event)
	case !dated || err != nil || len(req.Values("SIP-If-Match")) > 1:
		return notifier.Respond(req, 400)
	}
	// The cryptography needs no lock.
	mcpttID, warning := s.authorise(req, parts)

	s.mu.Lock()
	defer s.mu.Unlock()
	tag := req.Get("SIP-If-Match")
	p, known := s.find(resource, tag)
	body, hasSettings := partOf(parts, pocsettings.MediaType)
	switch {
	case req.Has("SIP-If-Match") && !known:
		return notifier.Respond(req, 412)
	case seconds > 0 && seconds < minExpires:
		return notifier.Respond(req, 423, "Min-Expires", strconv.Itoa(minExpires))
	case len(parts) > 0 && !hasSettings:
		return notifier.Respond(req, 415, "Accept", pocsettings.MediaType+", multipart/mixed")
	case len(parts) == 0 && !known:
		return notifier.Respond(req, 400)
	case warning != "" || sender != resource:
		return refuse(req, 403, cmp.Or(warning, authorisationFailed))
	case !known && mcpttID == "" && s.binding(resource) == "" && s.config.Off.Enforces(NeedsBinding):
		return refuse(req, 404, "141 user unknown to the participating function")
	case hasSettings:
		if _, err := pocsettings.Parse(body); err != nil {
			return notifier.Respond(req, 400)
		}
	}
	if s.config.Off.Enforces(Bind.On(req.Method)) {
		p.mcpttID = cmp.Or(mcpttID, p.mcpttID)
	}
	if !known || seconds == 0 || s.config.Off.Enforces(Renewal) {
		p.expiry = expiryIn(seconds)
	}
	return notifier.Respond(req, 200, "SIP-ETag", s.replace(resource, tag, p), "Expires", strconv.FormatUint(seconds, 10))
}

// find returns the running publication that a tag names.
func (s *Server) find(resource, tag string) (lease, bool) {
	p, known := s.publications[resource][tag]
	if !known && !s.config.Off.Enforces(TagsPerResource) {
		for _, other := range s.publications {
			if p, known = other[tag]; known {
				break
			}
		}
	}
	return p, known && s.lasts(p)
}

func (s *Server) lasts(p lease) bool { return p.running() || !s.config.Off.Enforces(Expiry) }

// replace stores a publication under a new tag, unless its time is over.
func (s *Server) replace(resource, oldTag string, p lease) (newTag string) {
	held := s.publications[resource]
	if held == nil {
		held = map[string]lease{}
	}
	if s.config.Off.Enforces(OldTagVoid) || !p.running() {
		delete(held, oldTag)
	}
	maps.DeleteFunc(held, func(_ string, p lease) bool { return !s.lasts(p) })
	if newTag = sipmsg.Token(); p.running() {
		held[newTag] = p
	}
	if s.publications[resource] = held; len(held) == 0 {
		delete(s.publications, resource)
	}
	return newTag
}
