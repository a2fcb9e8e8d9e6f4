package behaviour

import (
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
	all := absorbVariants(absorbSameAnswer(slices.SortedFunc(maps.Values(groups), byKey)), held)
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
