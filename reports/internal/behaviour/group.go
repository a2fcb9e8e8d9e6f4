package behaviour

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// Group is the broken checks that show one behaviour.
type Group struct {
	// Key is the same for the same behaviour in another run.
	Key string
	// Checks are indexes into those that were given. The first is the best example.
	Checks []int
	// Habit says what the server does, if that goes beyond one requirement.
	Habit string

	members []*sighting
}

// habit is a guess at a behaviour that breaks several requirements: to such a request, where that is due, the server gives this.
type habit struct {
	party, request string
	// due is "" for a server that gives the same answer whatever is due.
	due, got string
	idle     bool
}

// Find groups the broken checks. Failures under different requirements are one behaviour only if a habit explains them
// all and no check that held speaks against it: so 400 for every 409 is one, and two missing validations stay two.
func Find(checks []Check) []*Group {
	var left, held []*sighting
	for i, c := range checks {
		if s := read(c, i); c.Broken {
			left = append(left, s)
		} else if s.requests != nil {
			held = append(held, s)
		}
	}
	groups := map[string]*Group{}
	add := func(key, words string, members ...*sighting) {
		if groups[key] == nil {
			groups[key] = &Group{Key: key, Habit: words}
		}
		groups[key].members = append(groups[key].members, members...)
	}
	for _, party := range ignoringSelectors(left, held) {
		left = slices.DeleteFunc(left, func(s *sighting) bool {
			follows := s.Party == party && slices.Contains(s.requests, nodeRequest) && s.due != refusal
			if follows {
				add("selectors ignored", "Does not apply node selectors: a request for an element or attribute does not get or change that node", s)
			}
			return follows
		})
	}
	against := map[habit]int{}
	for {
		h, members := broadestHabit(left, held, against)
		if members == nil {
			break
		}
		key := h.key()
		if !slices.ContainsFunc(members, func(s *sighting) bool { return !s.Warning }) {
			key += " warning"
		}
		add(key, h.String(), members...)
		left = slices.DeleteFunc(left, func(s *sighting) bool { return slices.Contains(s.habits(), h) })
	}
	for _, s := range left {
		if !s.Control {
			add(s.ownKey(), "", s)
		}
	}
	// A control is no scenario's own point, so it joins the group that tests what it met.
	own := slices.SortedFunc(maps.Values(groups), byKey)
	for _, s := range left {
		if !s.Control {
			continue
		}
		if g := likeliest(own, s); g != nil {
			g.members = append(g.members, s)
		} else {
			add(s.ownKey(), "", s)
		}
	}
	all := absorb(slices.SortedFunc(maps.Values(groups), byKey))
	for _, g := range all {
		slices.SortStableFunc(g.members, func(a, b *sighting) int { return a.weakness() - b.weakness() })
		for _, s := range g.members {
			g.Checks = append(g.Checks, s.index)
		}
	}
	return all
}

func byKey(a, b *Group) int { return strings.Compare(a.Key, b.Key) }

// weakness ranks examples: a failure before a warning, an effect before none, and a leak before a write.
func (s *sighting) weakness() (rank int) {
	for _, weak := range []bool{s.Warning, s.idle && s.due != success, s.due == refusal && !strings.HasPrefix(s.Sent, "GET")} {
		if rank *= 2; weak {
			rank++
		}
	}
	return rank
}

// ignoringSelectors returns the parties whose answer to the GET of a node is next to never that node. All else that is
// wrong with their nodes follows from that. A few checks may hold, since the root element is the whole document.
func ignoringSelectors(broken, held []*sighting) (parties []string) {
	balance := map[string]int{}
	for _, s := range slices.Concat(broken, held) {
		switch {
		case !slices.Contains(s.requests, "a GET of a node") || !s.accepted():
		case !strings.Contains(s.Expected, "the element ") && !strings.Contains(s.Expected, "the value of "):
		case s.Broken:
			balance[s.Party]++
		default:
			balance[s.Party] -= 2
		}
	}
	for _, party := range slices.Sorted(maps.Keys(balance)) {
		if balance[party] >= 3 {
			parties = append(parties, party)
		}
	}
	return parties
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
	case s.got == "", h.due == "" && s.due == refusal, h.due != "" && h.due != s.due && (h.due != refusal || s.accepted()):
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

// ownKey keeps a requirement's wrong errors apart from each other, and from all else that breaks it.
func (s *sighting) ownKey() string {
	key := s.Requirement
	if s.wrongStatus() && s.requests != nil && !s.accepted() {
		key += " " + s.got
	}
	if s.Warning {
		key += " warning"
	}
	return key
}

// absorb joins a group to another if each of its checks is about an answer that the other has already found wrong as a whole.
func absorb(groups []*Group) []*Group {
	first := map[string]*sighting{}
	of := map[*sighting]*Group{}
	for _, g := range groups {
		for _, s := range g.members {
			if of[s] = g; s.got != "" && !s.Warning && s.requests != nil && (first[s.Exchange] == nil || s.index < first[s.Exchange].index) {
				first[s.Exchange] = s
			}
		}
	}
	return slices.DeleteFunc(groups, func(g *Group) bool {
		cause := of[first[g.members[0].Exchange]]
		if cause == nil || cause == g || slices.ContainsFunc(g.members, func(s *sighting) bool { return of[first[s.Exchange]] != cause }) {
			return false
		}
		for _, s := range g.members {
			of[s], cause.members = cause, append(cause.members, s)
		}
		return true
	})
}
