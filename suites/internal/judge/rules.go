package judge

import (
	"cmp"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/nearest"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcapdiff"
	"github.com/mcxspec/mcxspec/internal/xcaperror"
)

// rule is a condition that YAML cannot spell, mostly because it relates a message to others.
type rule struct {
	expected string
	test     func(*Observation, *Message) reading
}

func namedRules() map[string]rule {
	return map[string]rule{
		"well-formed":         {"a well-formed message", wellFormed},
		"echoes-request":      {"the request's Via, From, To, Call-ID and CSeq, and a To tag", echoesRequest},
		"initial-request":     {"an answer to a request outside a dialog", initialRequest},
		"record-routed":       {"an answer to a request with Record-Route", recordRouted},
		"copies-record-route": {"the request's Record-Route", copiesRecordRoute},
		"expires-not-longer":  {"an expiry no later than was asked for", expiresNotLonger},
		"in-dialog":           {"the Call-ID and tags of the subscription", inDialog},
		"same-event":          {"the event package and id of the SUBSCRIBE", sameEvent},
		"accepted-type":       {"a media type that the SUBSCRIBE accepts", acceptedType},
		"error-report":        {"an <xcap-error> with one error element", errorReport},
		"diff-document":       {"an <xcap-diff> whose entries each have a sel", diffDocument},
		"target-root":         {"the target's XCAP root", targetRoot},
		"initial-etags":       {"new-etag alone, or an equal previous-etag", initialETags},
		"etag-chain":          {"a previous-etag that is the last new-etag reported", etagChain},
	}
}

// RuleNames returns the names that "holds" takes.
func RuleNames() []string { return slices.Sorted(maps.Keys(namedRules())) }

func (c *compiler) rules(names []string) {
	for _, name := range names {
		r, known := namedRules()[name]
		if !known {
			c.refuse(fmt.Errorf("unknown rule %q%s", name, nearest.Hint(name, RuleNames())))
			continue
		}
		c.add(yesNo(r.expected, onMessage(func(o *Observation, m *Message) reading {
			// After an await, rules that look at the request see an empty one.
			view := *o
			view.Request = cmp.Or(o.Request, &Message{})
			result := r.test(&view, m)
			if result.value == true && result.shown == "" {
				result.shown = r.expected
			}
			return result
		})))
	}
}

func wellFormed(_ *Observation, m *Message) reading {
	if m.Problem != "" {
		return broken(m.Problem)
	}
	if !m.HTTP && m.Raw != nil {
		if faults := sipmsg.Lint(m.Raw); len(faults) > 0 {
			return broken(strings.Join(faults, "; "))
		}
	}
	return holds("")
}

func errorReport(_ *Observation, m *Message) reading {
	if _, err := xcaperror.Parse(m.Body); err != nil {
		return broken(err.Error())
	}
	return holds("")
}

func diffDocument(_ *Observation, m *Message) reading {
	diff, err := xcapdiff.Parse(m.Body)
	if err != nil {
		return broken(err.Error())
	}
	for _, entry := range diff.Entries {
		if entry.Sel == "" {
			return broken(fmt.Sprintf("a <%s> with no sel", entry.Kind))
		}
	}
	return holds("")
}

func targetRoot(o *Observation, m *Message) reading {
	diff, err := xcapdiff.Parse(m.Body)
	if err != nil {
		return broken(err.Error())
	}
	r := text{diff.Root, diff.HasRoot}.reading("xcap-root")
	rest, under := UnderRoot(o.Root, strings.TrimRight(diff.Root, "/")+"/")
	r.value = under && rest == ""
	return r
}

// UnderRoot returns what follows the XCAP root in an absolute URI, if the URI lies below that root.
func UnderRoot(root *url.URL, uri string) (rest string, under bool) {
	origin := func(u *url.URL) string {
		port := u.Port()
		if port == "" {
			port = map[string]string{"http": "80", "https": "443"}[u.Scheme]
		}
		return strings.ToLower(u.Scheme + " " + u.Hostname() + " " + port)
	}
	u, err := url.Parse(strings.TrimSpace(uri))
	if err != nil || origin(u) != origin(root) || slices.Contains(strings.Split(u.Path, "/"), "..") {
		return "", false
	}
	return strings.CutPrefix(u.RequestURI(), root.EscapedPath()+"/")
}

// etagChain follows each document through the NOTIFYs of a step and those before it (RFC 5874 6).
func etagChain(o *Observation, _ *Message) reading {
	last := map[string]string{}
	for _, n := range slices.Concat(o.History, o.Notifies) {
		if n.Diff == nil {
			continue
		}
		for _, entry := range n.Diff.Entries {
			sel, previous := o.comparable(entry.Sel), BareETag(entry.PreviousETag)
			if before, seen := last[sel]; seen && previous != "" && previous != before {
				shown := fmt.Sprintf("previous-etag %s after new-etag %s", quote(previous), quote(before))
				return reading{value: false, shown: shown, offending: entry.PreviousETag}
			}
			last[sel] = BareETag(entry.NewETag)
		}
	}
	return holds("")
}

// initialETags takes the baseline of RFC 5874 3 and that of TS 24.484 A.2.3 step 7 alike.
func initialETags(o *Observation, _ *Message) reading {
	for _, entry := range entries(o) {
		if previous := BareETag(entry.PreviousETag); previous != "" && previous != BareETag(entry.NewETag) {
			shown := fmt.Sprintf("previous-etag %s and new-etag %s", quote(previous), quote(entry.NewETag))
			return reading{value: false, shown: shown, offending: entry.PreviousETag}
		}
	}
	return holds("")
}
