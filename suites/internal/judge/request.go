package judge

import (
	"errors"
	"fmt"
	"slices"

	"github.com/mcxspec/mcxspec/scenarios"
)

// request adds the conditions on a request that the server sent.
func (c *compiler) request(source *scenarios.Conditions) {
	if source.Received != nil {
		c.received(*source.Received)
	}
	if source.URI != nil {
		c.value("URI", *source.URI, onMessage(func(_ *Observation, m *Message) reading {
			return text{m.DecodedURI(), m.IsRequest()}.reading("URI")
		}))
	}
	for _, part := range source.BodyPart {
		conditions := part.Value
		if conditions == nil {
			conditions = &scenarios.Conditions{}
		}
		c.nested(conditions, "a part "+part.Key, func(o *Observation) (*Message, reading) {
			if o.Message == nil {
				return nil, reading{shown: o.Missing}
			}
			found, err := o.Message.BodyPart(part.Key)
			if err != nil {
				return nil, broken(err.Error())
			}
			return found, reading{}
		})
	}
	c.order("before", source.CameBefore, func(m, other *Message) bool { return m.Arrival < other.Arrival })
	c.order("after", source.CameAfter, func(m, other *Message) bool { return m.Arrival > other.Arrival })
}

func (c *compiler) received(wanted bool) {
	expected := "such a request"
	if !wanted {
		expected = "no such request"
	}
	c.add(yesNo(expected, func(o *Observation) reading {
		if o.Message == nil {
			return reading{value: !wanted, shown: o.Missing}
		}
		return reading{value: wanted, shown: o.Message.Method + " " + quote(o.Message.DecodedURI()), offending: o.Message.URI}
	}))
}

func (c *compiler) order(word, name string, inOrder func(m, other *Message) bool) {
	if name == "" {
		return
	}
	relation := fmt.Sprintf("%s the request %q", word, name)
	c.add(yesNo(relation, onMessage(func(o *Observation, m *Message) reading {
		switch other := o.Received[name]; {
		case other == nil:
			return unknown(fmt.Sprintf("the request %q did not come", name))
		case inOrder(m, other):
			return holds(relation)
		}
		return broken("not " + relation)
	})))
}

// NeedsArrival reports whether conditions are about when a request came, or if at all.
func NeedsArrival(c *scenarios.Conditions) bool {
	return c.Received != nil || c.CameBefore+c.CameAfter != ""
}

// Confine refuses the conditions that another action than their own would ignore.
func Confine(all []*scenarios.Conditions, action string) error {
	switch {
	case action != "receive" && slices.ContainsFunc(all, NeedsArrival):
		return errors.New("received, came-before and came-after are for a receive step")
	case action != "binding" && slices.ContainsFunc(all, func(c *scenarios.Conditions) bool { return c.Bound != nil }):
		return errors.New(`the condition "bound" is for a binding step`)
	}
	return nil
}
