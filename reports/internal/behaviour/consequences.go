package behaviour

import (
	"maps"
	"slices"
	"strings"
)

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

// absorbSameAnswer joins a group to another if each of its checks is about an answer that the other has already found wrong as a whole.
func absorbSameAnswer(groups []*Group) []*Group {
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

// absorbVariants joins the groups about special forms of a request to the one which shows that its plain form goes wrong alike.
func absorbVariants(groups []*Group, held []*sighting) []*Group {
	balance := map[string]int{}
	for _, s := range held {
		balance[s.Party+s.Requirement]--
	}
	plain := map[string]*Group{}
	for _, g := range groups {
		for _, s := range g.members {
			if balance[s.Party+s.Requirement]++; s.mishap() == "" || s.Warning || s.occasion() != "" || s.due != success {
				continue
			}
			if other := plain[s.mishap()]; balance[s.Party+s.Requirement] >= 2 && (other == nil || len(g.members) > len(other.members)) {
				plain[s.mishap()] = g
			}
		}
	}
	causes := slices.Collect(maps.Values(plain))
	return slices.DeleteFunc(groups, func(g *Group) bool {
		cause := plain[g.members[0].mishap()]
		if cause == nil || slices.Contains(causes, g) || slices.ContainsFunc(g.members, func(s *sighting) bool { return plain[s.mishap()] != cause }) {
			return false
		}
		cause.members = append(cause.members, g.members...)
		return true
	})
}

// mishap says how a request that is due a success went wrong, if it was refused or left the wrong content.
func (s *sighting) mishap() string {
	switch {
	case s.requests == nil || s.due != success && s.due != "":
		return ""
	case s.hasStatus() && !s.accepted():
		return s.Party + s.requests[len(s.requests)-1] + s.got
	case s.idle || strings.Contains(s.Actual, "read-back"):
		return s.Party + s.requests[len(s.requests)-1]
	}
	return ""
}
