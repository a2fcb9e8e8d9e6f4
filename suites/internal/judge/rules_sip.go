package judge

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
)

func sipRules() map[string]rule {
	return map[string]rule{
		"echoes-request":      {"the request's Via, From, To, Call-ID and CSeq, and a To tag", echoesRequest},
		"initial-request":     {"an answer to a request outside a dialog", initialRequest},
		"record-routed":       {"an answer to a request with Record-Route", recordRouted},
		"copies-record-route": {"the request's Record-Route", copiesRecordRoute},
		"expires-not-longer":  {"an expiry no later than was asked for", expiresNotLonger},
		"in-dialog":           {"the Call-ID and tags of the subscription", inDialog},
		"same-event":          {"the event package and id of the SUBSCRIBE", sameEvent},
		"accepted-type":       {"a media type that the SUBSCRIBE accepts", acceptedType},
		"to-contact":          {"the SUBSCRIBE's Contact as its Request-URI", toContact},
		"brief-expiry":        {"an answer to a request for more than no time and less than an hour", briefExpiry},
		"names-minimum":       {"a Min-Expires above what was asked for", namesMinimum},
		"gruu":                {"a Contact whose URI has a gr parameter", gruu},
		"one-contact":         {"one SIP URI as its Contact", oneContact},
		"notified-over-udp":   {"a NOTIFY over UDP", notifiedOverUDP},
		Retransmitted:         {"the unanswered NOTIFY sent again", retransmitted},
	}
}

func mismatch(field, got, want string) reading {
	if got == "" {
		return broken(fmt.Sprintf("no %s, where %s is due", field, quote(want)))
	}
	return reading{value: false, shown: fmt.Sprintf("%s %s, where %s is due", field, quote(got), quote(want)), offending: got}
}

// sameVia lets the server add parameters, as RFC 3261 18.2.1 has it do.
func sameVia(got, want string) bool {
	x, err := sipmsg.ParseVia(got)
	y, _ := sipmsg.ParseVia(want)
	gotBranch, _ := x.Params.Get("branch")
	wantBranch, _ := y.Params.Get("branch")
	sent := slices.DeleteFunc(y.Params, func(p sipmsg.Param) bool { return strings.EqualFold(p.Name, "received") })
	return err == nil && x.Transport == y.Transport && strings.EqualFold(x.Host, y.Host) && x.Port == y.Port && gotBranch == wantBranch && keeps(x.Params, sent)
}

func cseq(m *Message) string {
	number, method := m.CSeq()
	return fmt.Sprint(number, " ", method)
}

// echoesRequest is RFC 3261 8.2.6.2.
func echoesRequest(o *Observation, m *Message) reading {
	request := o.Request
	if got, want := m.Values("Via"), request.Values("Via"); !slices.EqualFunc(got, want, sameVia) {
		return mismatch("Via", strings.Join(got, ", "), strings.Join(want, ", "))
	}
	for _, field := range []struct{ name, got, want string }{
		{"Call-ID", m.CallID(), request.CallID()},
		{"CSeq", cseq(m), cseq(request)},
		{"From tag", m.FromTag(), request.FromTag()},
		{"To tag", m.ToTag(), cmp.Or(request.ToTag(), m.ToTag())},
	} {
		if field.got != field.want {
			return mismatch(field.name, field.got, field.want)
		}
	}
	for _, name := range []string{"From", "To"} {
		if !sameURI(uriIn(m.Get(name)), uriIn(request.Get(name))) {
			return mismatch(name, m.Get(name), request.Get(name))
		}
	}
	if m.Status >= 200 && m.ToTag() == "" {
		return reading{value: false, shown: "no To tag", offending: m.Get("To")}
	}
	return holds("")
}

func initialRequest(o *Observation, _ *Message) reading {
	return reading{value: o.Request.ToTag() == ""}
}

func recordRouted(o *Observation, _ *Message) reading {
	return reading{value: o.Request.Has("Record-Route")}
}

// copiesRecordRoute is RFC 3261 12.1.1. Proxies of the server's own may have added to the list.
func copiesRecordRoute(o *Observation, m *Message) reading {
	got := m.Values("Record-Route")
	rest := got
	for _, want := range o.Request.Values("Record-Route") {
		i := slices.IndexFunc(rest, func(value string) bool { return sameRoute(value, want) })
		if i < 0 {
			return mismatch("Record-Route", strings.Join(got, ", "), strings.Join(o.Request.Values("Record-Route"), ", "))
		}
		rest = rest[i+1:]
	}
	return holds("")
}

// expiresNotLonger is RFC 6665 4.2.1.1.
func expiresNotLonger(o *Observation, m *Message) reading {
	asked, err := strconv.ParseUint(o.Request.Get("Expires"), 10, 64)
	if err != nil {
		return holds("no expiry was asked for")
	}
	granted, err := strconv.ParseUint(m.Get("Expires"), 10, 64)
	return reading{value: err == nil && granted <= asked, shown: fmt.Sprintf("Expires %s for %d asked", m.Get("Expires"), asked), offending: m.Get("Expires")}
}

// inDialog is RFC 6665 4.4.1. The From tag is not compared with the 200's, which forking can make differ.
func inDialog(o *Observation, m *Message) reading {
	switch {
	case m.CallID() != o.Request.CallID():
		return mismatch("Call-ID", m.CallID(), o.Request.CallID())
	case m.ToTag() != o.Request.FromTag():
		return mismatch("To tag", m.ToTag(), o.Request.FromTag())
	case m.FromTag() == "":
		return reading{value: false, shown: "no From tag", offending: m.Get("From")}
	}
	return holds("")
}

// gruu is RFC 6665 4.5.1.
func gruu(_ *Observation, m *Message) reading {
	uri, _ := sipmsg.ParseURI(uriIn(m.First("Contact")))
	_, found := uri.Params.Get("gr")
	return unless(!found, "Contact "+quote(m.Get("Contact")), m.Get("Contact"))
}

// sameEvent is RFC 6665 8.2.1: only the package and the id are compared.
func sameEvent(o *Observation, m *Message) reading {
	event := func(m *Message) string {
		value, _ := m.Field("Event")
		name, params := sipmsg.SplitParams(value)
		if id, ok := params.Get("id"); ok {
			return name + ";id=" + id
		}
		return name
	}
	if got, want := event(m), event(o.Request); got != want {
		return mismatch("Event", got, want)
	}
	return holds("")
}

// acceptedType is RFC 6665 3.2.1. A multipart body passes if it holds the diff, as a protected one does.
func acceptedType(o *Observation, m *Message) reading {
	accepted := o.Request.Values("Accept")
	if len(accepted) == 0 {
		accepted = []string{xcapdiff.MediaType}
	}
	mediaTypes := []string{m.Get("Content-Type")}
	parts, _ := m.Parts()
	for _, part := range parts {
		mediaTypes = append(mediaTypes, part.ContentType)
	}
	for _, want := range accepted {
		if slices.ContainsFunc(mediaTypes, func(got string) bool { return inMediaRange(got, want) }) {
			return holds("")
		}
	}
	return mismatch("Content-Type", m.Get("Content-Type"), strings.Join(accepted, ", "))
}

func inMediaRange(mediaType, mediaRange string) bool {
	top, _, _ := strings.Cut(mediaType, "/")
	return sipmsg.SameMediaType(mediaType, mediaRange) || mediaType != "" && (sipmsg.SameMediaType(mediaRange, "*/*") || sipmsg.SameMediaType(mediaRange, top+"/*"))
}
