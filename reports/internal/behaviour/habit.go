package behaviour

import (
	"cmp"
	"slices"
	"strings"
)

// habit is a guess at a behaviour that breaks several requirements: to such a request, where that is due, the server gives this.
type habit struct {
	party, request string
	// due is "" for a server that gives the same answer whatever is due.
	due, got string
	idle     bool
}

func (s *sighting) habits() (all []habit) {
	if s.got == "" {
		return nil
	}
	for _, request := range s.requests {
		all = append(all, habit{s.Party, request, "", s.got, s.idle})
		if (s.due == precondition || s.due == refusal) && s.accepted() {
			all = append(all, habit{s.Party, request, s.due, success, false})
		} else if s.wrongStatus() || s.idle {
			all = append(all, habit{s.Party, request, cmp.Or(s.due, success), s.got, s.idle})
		}
		if s.got[0] == '5' && s.due != "" && s.due[0] != '2' && s.due != refusal {
			all = append(all, habit{s.Party, request, refusal, s.got, false})
		}
	}
	return all
}

// broadestHabit returns the habit that explains the most checks. Of equals it is the one that claims least.
func broadestHabit(left, held []*sighting, against map[habit]int) (best habit, explained []*sighting) {
	members := map[habit][]*sighting{}
	var order []habit
	for _, s := range left {
		for _, h := range s.habits() {
			if members[h] = append(members[h], s); len(members[h]) == 1 {
				order = append(order, h)
			}
		}
	}
	for _, h := range order {
		if len(members[h]) < len(explained) || !h.supportedBy(members[h]) {
			continue
		}
		if _, known := against[h]; !known {
			against[h] = len(slices.DeleteFunc(slices.Clone(held), func(s *sighting) bool { return !h.refutedBy(s) }))
		}
		// A server error that is this common is the server's answer to whatever it does not expect, and a door that is
		// open to most senders is open.
		const common, most = 6, 3
		if against[h] == 0 || h.due == refusal && (h.got[0] == '5' && distinct(members[h], requirementOf) >= common || h.got == success && len(members[h]) >= most*against[h]) {
			best, explained = h, members[h]
		}
	}
	return best, explained
}

func requirementOf(s *sighting) string { return s.Requirement }

func distinct(members []*sighting, of func(*sighting) string) int {
	seen := map[string]bool{}
	for _, s := range members {
		seen[of(s)] = true
	}
	return len(seen)
}

// supportedBy asks more of a habit of accepting, since each check that a server lacks looks the same from outside.
func (h habit) supportedBy(members []*sighting) bool {
	requirements := distinct(members, requirementOf)
	switch {
	case !status.MatchString(h.got):
		return requirements >= 2
	case h.due == "":
		return distinct(members, func(s *sighting) string { return s.due }) >= 2 && (h.got[0] != '2' || h.idle || requirements >= 4 && strings.Contains(h.request, "node"))
	case h.got == success && h.due == refusal:
		return requirements >= 4
	case h.got[0] == '2' && !h.idle && slices.Contains([]string{"400", "404", "409"}, h.due):
		return requirements >= 8
	}
	return requirements >= 2
}

func (h habit) refutedBy(s *sighting) bool {
	switch what, absence := strings.CutPrefix(h.got, "no "); {
	case s.Party != h.party || !slices.Contains(s.requests, h.request):
		return false
	case absence:
		return strings.Contains(s.Actual, what) && !strings.Contains(s.Actual, h.got)
	case !status.MatchString(h.got):
		return strings.Contains(s.Actual, "reports") || strings.Contains(s.Actual, "new-etag")
	case h.idle && h.due == success:
		return strings.HasPrefix(s.Expected, "2xx and the document")
	// Who may not ask is turned away before the request is looked at.
	case s.got == "", h.due == "" && s.due == refusal, h.due != "" && h.due != s.due && (h.due != refusal || h.got == success || s.accepted()):
		return false
	}
	return s.got != h.got || h.idle
}

// key leaves out the party, and the kind of request where that depends on which scenarios ran.
func (h habit) key() string {
	key := h.got
	if h.idle {
		key += " without effect"
	}
	if h.due == "" || h.due == success || h.due == refusal && h.got == success {
		return key + " to " + h.request
	}
	return key + " for " + h.due
}

func (h habit) String() string {
	answer := h.got
	if h.idle {
		answer += " and stores nothing"
	}
	switch {
	case h.request == "a wait":
		return "Sends " + answer + " where one is waited for"
	case !status.MatchString(h.got):
		return "Follows " + h.request + " with " + answer
	case h.due == "":
		return "Answers " + h.request + " with " + answer + ", whatever is due"
	case h.due == success && h.idle:
		return "Answers " + h.request + " with " + answer
	case h.due == success:
		return "Refuses " + h.request + " with " + answer + ", where success is due"
	case h.due == refusal && h.got == success:
		return "Accepts " + h.request + " from senders who must be refused"
	case h.due == precondition && h.got[0] == '2':
		return "Ignores the preconditions of " + h.request
	}
	return "Answers " + h.request + " with " + answer + ", where " + h.due + " is due"
}
