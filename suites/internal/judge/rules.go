package judge

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/mcxspec/mcxspec/internal/files/nearest"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
)

// rule is a condition that YAML cannot spell, mostly because it relates a message to others.
type rule struct {
	expected string
	test     func(*Observation, *Message) reading
}

var namedRules = sync.OnceValue(func() map[string]rule {
	rules := map[string]rule{"well-formed": {"a well-formed message", wellFormed}, "same-answer": {"the same answer to the second copy", sameAnswer}}
	for _, group := range []map[string]rule{xcapRules(), sipRules(), modelRules(), diffRules(), protectionRules()} {
		maps.Copy(rules, group)
	}
	return rules
})

func (c *compiler) rules(names []string) {
	for _, name := range names {
		r, known := namedRules()[name]
		if !known {
			c.refuse(fmt.Errorf("unknown rule %q%s", name, nearest.Hint(name, slices.Sorted(maps.Keys(namedRules())))))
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
