package usage

import (
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// Phrases that several rules of TS 24.484 8.4.2.6 share.
const (
	phraseMissing    = "mandatory element is missing"
	phraseSemantic   = "semantic error"
	phraseOutOfRange = "element value out of range"
)

var (
	domainLabelPattern = lazyPattern(`^[A-Za-z0-9](?:[A-Za-z0-9-]{0,61}[A-Za-z0-9])?$`)
	// The clause gives both PT<n>S and PT<h>H<m>M<n>S.
	secondsPattern = lazyPattern(`^PT(?:\d+H)?(?:\d+M)?(?s:.*)S$`)
)

// constrainServiceConfig applies TS 24.484 8.4.2.6.
func constrainServiceConfig(v *validation) {
	v.checkParameters()
	for _, n := range v.nodes {
		switch parent := n.Parent().Tag; {
		case n.kind.name == "on-network":
			v.checkPriorityOrder(n.Element)
		case n.kind.value == nil:
		case n.kind.value.builtin == "duration":
			v.checkDuration(n.Element)
		case slices.Contains([]string{"min-length-alias", "num-levels-group-hierarchy", "num-levels-user-hierarchy", "depth"}, n.Tag):
			v.checkCount(n)
		case parent == "default-prose-per-packet-priority":
			v.requireRange(rule{name: "prose-priority", phrase: phraseOutOfRange}, n.Element, 1, 8)
		case parent == "default-pqi":
			v.checkPQI(n.Element)
		case n.Tag == "resource-priority-namespace" && !isPriorityNamespace(xmldoc.Text(n.Element)):
			v.badValue(rule{name: "priority-namespace"}, n.Element, "mcpttp or mcpttq")
		case n.Tag == "resource-priority-priority":
			if _, ok := priorityLevel(xmldoc.Text(n.Element)); !ok {
				v.badValue(rule{name: "priority-level"}, n.Element, "a level from 0 to 15")
			}
		}
	}
	v.checkDuplicates()
}

// constrainVideoServiceConfig applies the known rules of TS 24.484 9.4.2.6.
func constrainVideoServiceConfig(v *validation) {
	v.checkParameters()
	v.checkDuplicates()
}

// constrainDataServiceConfig applies the known rules of TS 24.484 10.4.2.6.
func constrainDataServiceConfig(v *validation) {
	v.checkParameters()
	needed := map[string]string{"on-network": "file-availability", "file-availability": "default-file-availability"}
	for _, n := range v.nodes {
		if child, ok := needed[n.Tag]; ok && len(v.children(n.Element, child)) == 0 {
			r := provisional("file-availability", "default file availability not provided")
			v.breach(r, n.Element, itsStructure, "<%s> lacks <%s>", n.Tag, child)
			// The content model blames the element that stands in the missing one's place.
			for _, other := range n.ChildElements() {
				if other.Tag == "max-file-availability" || other.Tag == "anyExt" {
					v.claimed[place{other, itsStructure}] = true
				}
			}
		}
	}
	v.checkDuplicates()
}

func (v *validation) checkParameters() {
	root := v.doc.Root()
	all := v.children(root, "service-configuration-params")
	if len(all) == 0 {
		v.breach(rule{name: "params-missing", phrase: phraseMissing}, root, "", "<%s> lacks <service-configuration-params>", root.Tag)
	}
	for _, params := range all {
		present := 0
		for _, name := range []string{"common", "on-network", "off-network"} {
			for i, part := range v.children(params, name) {
				if present++; i > 0 {
					v.breach(rule{name: "combination", phrase: phraseSemantic}, part, itsRepetition, "<%s> may stand only once", name)
				}
			}
		}
		if present == 0 {
			v.breach(rule{name: "parts-missing", phrase: phraseMissing}, params, "", "<%s> has none of <common>, <on-network> and <off-network>", params.Tag)
		}
		v.checkDomain(params)
	}
}

func (v *validation) checkDomain(params *etree.Element) {
	switch domain, present := plainAttribute(params, "domain"); {
	case !present:
	case !isDomainName(domain):
		v.breach(rule{name: "domain-syntax", phrase: "syntactically incorrect domain name"}, params, "@domain", "%.80q is no domain name", domain)
	case v.KnownDomain != nil && !v.KnownDomain(strings.ToLower(strings.TrimSuffix(domain, "."))):
		v.breach(rule{name: "domain-unknown", phrase: "unknown domain name"}, params, "@domain", "the domain %q is not known", domain)
	}
}

// isDomainName follows RFC 1123 2.1, under which an IP address is no name.
func isDomainName(name string) bool {
	name = strings.TrimSuffix(name, ".")
	if len(name) > 253 {
		return false
	}
	labels := strings.Split(name, ".")
	return !isDigits(labels[len(labels)-1]) &&
		!slices.ContainsFunc(labels, func(label string) bool { return !domainLabelPattern().MatchString(label) })
}

func (v *validation) checkCount(n node) {
	value := xmldoc.Text(n.Element)
	if length, ok := integer(value); ok && length > 255 && n.Tag == "min-length-alias" {
		v.badValue(rule{name: "alias-length", phrase: phraseOutOfRange}, n.Element, "at most 255")
	} else if !n.kind.value.allows(value) {
		v.badValue(rule{name: "semantic-value", phrase: phraseSemantic}, n.Element, n.kind.value.wanted)
	}
}

func (v *validation) checkPQI(e *etree.Element) {
	if n, ok := integer(xmldoc.Text(e)); ok && !(21 <= n && n <= 26 || 55 <= n && n <= 61 || 90 <= n && n <= 93) {
		v.badValue(rule{name: "pqi-range", phrase: phraseOutOfRange, provisional: true}, e, "21 to 26, 55 to 61 or 90 to 93")
	}
}

func (v *validation) checkDuration(e *etree.Element) {
	switch value := xmldoc.Text(e); {
	case e.Tag == "max-duration-without-floor-control" && e.Parent().Parent().Tag == "off-network": // "shall be ignored"
	case e.Tag == "max-duration-of-call": // newer than the clause's list of durations
	case !secondsPattern().MatchString(value):
		v.badValue(rule{name: "duration-format", phrase: "invalid format for duration"}, e, "the form PT<n>S")
	case !isDuration(value):
		v.badValue(rule{name: "duration-value", phrase: "invalid value for duration"}, e, "a number of seconds in PT<n>S")
	}
}

// isPriorityNamespace ignores case, as RFC 4412 3.1 does.
func isPriorityNamespace(name string) bool {
	return strings.EqualFold(name, "mcpttp") || strings.EqualFold(name, "mcpttq")
}

func priorityLevel(value string) (int64, bool) {
	n, _ := integer(value)
	return n, isDigits(value) && n <= 15
}

// checkPriorityOrder compares valid levels of one namespace. RFC 8101 gives no order across namespaces.
func (v *validation) checkPriorityOrder(onNetwork *etree.Element) {
	names := []string{"emergency-resource-priority", "imminent-peril-resource-priority", "normal-resource-priority"}
	for i, name := range names[1:] {
		above, below := v.children(onNetwork, names[i]), v.children(onNetwork, name)
		if len(above) == 0 || len(below) == 0 {
			continue
		}
		high, highValid := priorityLevel(v.childText(above[0], "resource-priority-priority"))
		low, lowValid := priorityLevel(v.childText(below[0], "resource-priority-priority"))
		comparable := strings.EqualFold(v.childText(above[0], "resource-priority-namespace"), v.childText(below[0], "resource-priority-namespace"))
		if comparable && highValid && lowValid && high < low {
			v.breach(rule{name: "priority-order"}, above[0], "", "<%s> has level %d, below the %d of <%s>", names[i], high, low, name)
		}
	}
}

// checkDuplicates also covers the known elements of an <anyExt>, which the schema lets repeat.
func (v *validation) checkDuplicates() {
	type slot struct {
		parent *etree.Element
		name   string
	}
	repeats, taken := slices.Clone(v.repeats), map[slot]bool{}
	for _, n := range v.nodes {
		if s := (slot{n.Parent(), n.Tag}); s.parent.Tag == "anyExt" {
			if taken[s] {
				repeats = append(repeats, n.Element)
			}
			taken[s] = true
		}
	}
	for _, e := range repeats {
		v.breach(rule{name: "duplicate", phrase: "duplicate attribute or element received"}, e, itsRepetition,
			"<%s> may stand only once in <%s>", e.Tag, e.Parent().Tag)
	}
}
