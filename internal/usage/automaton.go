package usage

import (
	"encoding/xml"
	"slices"
	"strings"
)

// position is a state of a Glushkov automaton: one element or wildcard of a content model, and what may follow it.
type position struct {
	name     xml.Name // of a wildcard, only the model's own namespace
	wildcard string
	element  *elementType
	next     []*position
	final    bool
	repeats  bool
}

func (p *position) follow(name xml.Name) *position {
	for _, n := range p.next {
		switch {
		case n.wildcard == "" && n.name == name,
			n.wildcard == "##any",
			n.wildcard == "##other" && name.Space != "" && name.Space != n.name.Space:
			return n
		}
	}
	return nil
}

// expected says in words what may follow.
func (p *position) expected() string {
	var options []string
	for _, n := range p.next {
		option := "<" + n.name.Local + ">"
		if n.wildcard != "" {
			option = "an element of another namespace"
		}
		if !slices.Contains(options, option) {
			options = append(options, option)
		}
	}
	if len(options) == 0 {
		return "no further element"
	}
	return strings.Join(options, " or ")
}

// fragment is a part of an automaton under construction.
type fragment struct {
	first, last, all []*position
	optional         bool
}

func single(p *position) fragment {
	only := []*position{p}
	return fragment{first: only, last: only, all: only}
}

func sequence(parts []fragment) fragment {
	whole := fragment{optional: true}
	for _, part := range parts {
		link(whole.last, part.first)
		if whole.optional {
			whole.first = append(whole.first, part.first...)
		}
		if !part.optional {
			whole.last, whole.optional = nil, false
		}
		whole.last = append(whole.last, part.last...)
		whole.all = append(whole.all, part.all...)
	}
	return whole
}

func choice(parts []fragment) fragment {
	var whole fragment
	for _, part := range parts {
		whole.first = append(whole.first, part.first...)
		whole.last = append(whole.last, part.last...)
		whole.all = append(whole.all, part.all...)
		whole.optional = whole.optional || part.optional
	}
	return whole
}

func (f fragment) counted(count string) fragment {
	if count == "*" || count == "+" {
		link(f.last, f.first)
		for _, p := range f.all {
			p.repeats = true
		}
	}
	f.optional = f.optional || count == "*" || count == "?"
	return f
}

func link(from, to []*position) {
	for _, p := range from {
		p.next = append(p.next, to...)
	}
}

// automaton completes the fragment and returns the start state.
func (f fragment) automaton() *position {
	for _, p := range f.last {
		p.final = true
	}
	return &position{next: f.first, final: f.optional}
}
