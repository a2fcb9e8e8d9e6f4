// Package behaviour groups checks by what the server was seen to do. It reads only the words of a check, which every
// report has, with or without its messages.
package behaviour

import (
	"regexp"
	"slices"
	"strings"
)

// Check is one requirement held against one answer.
type Check struct {
	Requirement, Sent, Expected, Actual string
	// Party is who was judged, and Exchange is the same for the checks of one answer.
	Party, Exchange string
	Broken, Warning bool
	// Control is set if the answer is also why the scenario could not go on.
	Control bool
}

// sighting is a check with its words read.
type sighting struct {
	Check
	index int
	// requests are the kinds of request that it was, from the widest to the narrowest. A standing check has none.
	requests []string
	// due is the status that was expected, or "".
	due string
	// got is the status, or what was missing, or "".
	got string
	// idle is set for a write that was accepted and had no effect.
	idle bool
}

var (
	method  = regexp.MustCompile(`^(?:[a-z-]+[ -])?([A-Z]{3,9})\b`)
	status  = regexp.MustCompile(`^[1-6](?:[0-9]{2}|xx)\b`)
	missing = regexp.MustCompile(`(?:^|, then |, )(no [A-Z][A-Za-z-]+|a NOTIFY with no body|a NOTIFY with an empty <xcap-diff>)$`)
)

const (
	refusal      = "a refusal"
	success      = "2xx"
	precondition = "412 or 304"
	nodeRequest  = "a request for a node"
)

func read(c Check, index int) *sighting {
	s := &sighting{Check: c, index: index, requests: requestKinds(c.Sent), due: status.FindString(c.Expected), got: status.FindString(c.Actual)}
	switch {
	case strings.HasPrefix(c.Expected, refusal), slices.Contains([]string{"401", "403", "4xx"}, s.due):
		s.due = refusal
	case (s.due == "412" || s.due == "304") && !slices.Contains(s.requests, "a SIP request"):
		s.due = precondition
	case s.due == "200":
		s.due = success
	}
	if absent := missing.FindStringSubmatch(c.Actual); absent != nil && c.Broken && (s.got == "" || s.got[0] == '2' && s.due == success) {
		s.got = absent[1]
	}
	s.idle = s.accepted() && (strings.Contains(c.Actual, "the document did not change") || strings.Contains(c.Actual, "but the next GET gave"))
	return s
}

func (s *sighting) accepted() bool { return strings.HasPrefix(s.got, "2") }

func (s *sighting) hasStatus() bool { return status.MatchString(s.got) }

// wrongStatus reports whether the status is at fault, and not only what came with it.
func (s *sighting) wrongStatus() bool {
	switch {
	case !s.hasStatus():
		return false
	case s.due == "" || s.due == success:
		return !s.accepted()
	case s.due == refusal:
		return s.got[0] != '4' || !strings.Contains(s.Expected, s.got) && !strings.HasPrefix(s.Expected, refusal)
	}
	return !strings.Contains(s.Expected, s.got)
}

func requestKinds(sent string) []string {
	if strings.HasPrefix(sent, "wait for") {
		return []string{"a wait"}
	}
	found := method.FindStringSubmatch(sent)
	if found == nil {
		return nil
	}
	verb := found[1]
	switch {
	case verb == "SUBSCRIBE" && (strings.HasPrefix(sent, "re-") || strings.HasPrefix(sent, "SUBSCRIBE with Expires 0")):
		return []string{"a SIP request", "a SUBSCRIBE", "a SUBSCRIBE in a dialog"}
	case verb == "SUBSCRIBE":
		return []string{"a SIP request", "a SUBSCRIBE", "an initial SUBSCRIBE"}
	case !slices.Contains([]string{"GET", "PUT", "DELETE", "POST"}, verb):
		return []string{"a SIP request", "a " + verb}
	}
	uri, _, _ := strings.Cut(sent, " by ")
	_, selector, node := strings.Cut(uri, "/~~/")
	kinds, subjects := []string{"an HTTP request"}, []string{"", " of a document"}
	if node {
		kinds, subjects = append(kinds, nodeRequest), []string{"", " of a node"}
	}
	if selector, _, _ = strings.Cut(selector, "?"); strings.HasPrefix(selector[strings.LastIndex(selector, "/")+1:], "@") {
		subjects = append(subjects, " of an attribute")
	}
	for _, subject := range subjects {
		if verb == "PUT" || verb == "DELETE" {
			kinds = append(kinds, "a write"+subject)
		}
		kinds = append(kinds, "a "+verb+subject)
	}
	return kinds
}
