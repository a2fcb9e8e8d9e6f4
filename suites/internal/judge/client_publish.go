package judge

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/mcs/pocsettings"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// publicationTag is an entity tag, with the response that last said something of it.
type publicationTag struct {
	text string
	by   transcript.Entry
	// spent is the rule that a further use breaks, or "".
	spent string
}

// publish is RFC 3903 4 and 5.
func (c *clientModel) publish(f *followed, request *passage) (evidence []transcript.Entry) {
	body, named := readBody(f), f.Get("SIP-If-Match")
	settings := body.part(pocsettings.MediaType)
	oneEvent(f)
	f.found["state-or-tag"] = unless(len(f.Body) == 0 && named == "", "neither a body nor a SIP-If-Match", "")
	if endsAtOnce(f.Message) && named != "" {
		// Later releases of TS 24.379 have the client name itself in such a body.
		f.found["bare-removal"] = lenient(unless(len(f.Body) > 0, "a body of "+f.MediaType(), f.Get("Content-Type")), body.info != nil && settings == nil)
	}
	resource := strings.Join([]string{f.URI, uriIn(f.Get("From")), sipmsg.BareValue(f.Get("Event")), ""}, " ")
	number, _ := f.CSeq()
	// The answer to the request just before it in the call tells which tag is next, with no room for one that we missed.
	next := func(number uint32) string { return fmt.Sprint(resource, f.CallID(), " ", number) }
	switch tag, due := c.tags.get(resource+named), c.tags.get(next(number-1)); {
	case !f.Has("SIP-If-Match"):
	case len(f.Values("SIP-If-Match")) != 1:
		f.found["latest-tag"] = unless(true, field(f.Message, "SIP-If-Match").reading("SIP-If-Match").shown, named)
	case tag != nil && tag.spent != "":
		f.found[tag.spent] = unless(true, fmt.Sprintf("the tag %s again, after its %d", quote(named), tag.by.SIP.Status), named)
		evidence = append(evidence, tag.by)
	case tag != nil:
		f.found["latest-tag"], f.found["drops-tag"] = holds(""), holds("")
	case due != nil:
		f.found["latest-tag"], evidence = mismatch("SIP-If-Match", named, due.text), append(evidence, due.by)
	}
	following, removes := next(number), endsAtOnce(f.Message)
	request.answered = func(answer *followed) []sighting {
		given := &publicationTag{text: answer.Get("SIP-ETag"), by: answer.entry}
		if answer.Status == 412 && named != "" {
			c.tags.put(resource+named, &publicationTag{by: answer.entry, spent: "drops-tag"})
		}
		if answer.Success() && named != "" && (removes || given.text != "") {
			c.tags.put(resource+named, &publicationTag{by: answer.entry, spent: "latest-tag"})
		}
		if answer.Success() && given.text != "" && !removes {
			c.tags.put(resource+given.text, given)
			c.tags.put(following, given)
		}
		return nil
	}
	ofSettings := settings != nil || strings.EqualFold(sipmsg.BareValue(f.Get("Event")), pocsettings.Event)
	// The settings of MCVideo and MCData have texts of their own.
	if ofSettings && (c.known(f.entry) || showsMissionCritical(f.Raw)) && !service(f.Message).siblingOnly() {
		c.users.put(uriIn(f.Get("From")), true)
		serviceSettings(f, body, settings)
	}
	return evidence
}

func (r reading) siblingOnly() bool { return r.value == false && r.soft }

// serviceSettings is TS 24.379 7.2.2 and 7.2.3.
func serviceSettings(f *followed, body *clientBody, settings *sipmsg.Part) {
	f.mark("from-mcptt-client", true)
	f.found["has-icsi"] = service(f.Message)
	own := slices.Concat(f.Values("From"), f.Values("P-Preferred-Identity"), f.Values("P-Asserted-Identity"))
	f.found["to-self"] = unless(!slices.ContainsFunc(own, func(address string) bool { return sipmsg.SameIdentity(uriIn(address), f.URI) }),
		"the Request-URI "+quote(f.URI), f.URI)
	f.found["requires-mcptt"] = unless(!slices.ContainsFunc(f.Values("Accept-Contact"), func(value string) bool {
		_, params := sipmsg.SplitParams(value)
		return keeps(params, sipmsg.Params{{Name: "+g.3gpp.mcptt"}, {Name: "require"}, {Name: "explicit"}})
	}), field(f.Message, "Accept-Contact").reading("Accept-Contact").shown, f.Get("Accept-Contact"))
	if body.opaque {
		return
	}
	// Whether it asks for authorisation here is the client's choice.
	if body.element("mcptt-access-token") != nil {
		f.found["has-token"] = body.token()
		body.protection(f, true, false)
	}
	if body.info != nil && settings != nil {
		f.found["mixed-parts"] = unless(f.MediaType() != "multipart/mixed", "Content-Type "+quote(f.MediaType()), f.Get("Content-Type"))
	}
	if settings != nil {
		f.found["has-settings"] = answerMode(settings.Body)
	} else if len(f.Body) > 0 && !f.Has("SIP-If-Match") && !endsAtOnce(f.Message) {
		f.found["has-settings"] = broken("no part " + pocsettings.MediaType)
	}
}

func answerMode(settings []byte) reading {
	document, err := xmldoc.Parse(settings)
	if err != nil {
		return broken(fmt.Sprintf("settings that are no XML document (%v)", err))
	}
	mode := document.Root().FindElement(".//answer-mode")
	if mode == nil {
		return unless(document.Root().FindElement(".//EncryptedData") == nil, "settings without <answer-mode>", "")
	}
	text := strings.TrimSpace(xmldoc.Text(mode))
	return unless(text != "automatic" && text != "manual", "the answer mode "+quote(text), cmp.Or(text, "answer-mode"))
}
