package target

import (
	"path"
	"slices"
)

// Part returns the target with one of count parts of its pool, from 0. If two parts would still meet in a folder
// of a written usage, shared names that usage.
func (t *Target) Part(index, count int, written func(*Usage) bool) (part *Target, shared string) {
	pools := t.Pool.split(count)
	for _, server := range t.Servers {
		for _, u := range server.Declared {
			// Documents with an ID have names of their own in each scenario, wherever they lie.
			if written(u) && u.Identifier == "" && u.sharedBy(pools) {
				return nil, u.Name
			}
		}
	}
	narrowed := *t
	narrowed.Pool = pools[index]
	return &narrowed, ""
}

// split deals out the organisations and the users. Those of which there are too few stay whole in every part.
func (p *Pool) split(count int) []Pool {
	parts := slices.Repeat([]Pool{*p}, count)
	home := map[string]int{}
	if len(p.Organisations) >= count {
		for i := range parts {
			parts[i].Organisations = nil
		}
		for i, o := range p.Organisations {
			home[o.ID] = i % count
			parts[i%count].Organisations = append(parts[i%count].Organisations, o)
		}
	}
	users, free := make([][]Identity, count), 0
	for _, user := range p.Users {
		i, bound := home[user.Organisation]
		if !bound {
			i, free = free%count, free+1
		}
		users[i] = append(users[i], user)
	}
	switch {
	case !slices.ContainsFunc(users, func(part []Identity) bool { return len(part) < 2 }):
		for i := range parts {
			parts[i].Users = users[i]
		}
	case free < len(p.Users): // a user needs its organisation beside it
		return slices.Repeat([]Pool{*p}, count)
	}
	return parts
}

func (u *Usage) sharedBy(pools []Pool) bool {
	owners := map[string]int{}
	for i, pool := range pools {
		for n := range pool.Size() {
			cast := pool.Cast(n)
			for _, user := range []Identity{cast.User, cast.OtherUser} {
				folder := path.Dir(u.PathFor(user, cast.Organisation))
				if owner, taken := owners[folder]; taken && owner != i {
					return true
				}
				owners[folder] = i
			}
		}
	}
	return false
}
