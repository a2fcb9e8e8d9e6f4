package judge

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/scenarios"
)

type documentTest func(*Observation, *Message) reading

// document adds the conditions on a whole document: the body of a GET, or what a write left behind.
func (c *compiler) document(source *scenarios.Conditions) {
	switch source.Document {
	case "own":
		c.add(yesNo("the document that was asked for", onDocument(isOwn)))
	case "written":
		c.add(yesNo("the document as last written", onDocument(isWritten)))
	case "identical":
		c.add(yesNo("the document as last written, to the last space and comment", onDocument(isIdentical)))
	case "unchanged":
		c.add(yesNo("the document as it was before", onDocument(isUnchanged)))
	case "changed":
		c.add(yesNo("a changed document", onDocument(isChanged)))
	}
	if which := source.Valid; which != nil {
		if !which.All && len(which.Only)+len(which.Except) == 0 {
			c.refuse(errors.New("valid takes true, only or except"))
		}
		c.add(yesNo("a valid document", onDocument(func(o *Observation, m *Message) reading { return isValid(o, m, source.Valid) })))
	}
	c.part(source.Part)
	for _, expression := range source.Kept {
		c.kept(expression)
	}
	c.nested(source.ReadBack, "on read-back", func(o *Observation) (*Message, reading) {
		return o.ReadBack, unknown("the document could not be read back")
	})
}

func onDocument(test documentTest) func(*Observation) reading {
	return onMessage(func(o *Observation, m *Message) reading {
		switch {
		case o.Document == nil:
			return unknown("the step names no document")
		case o.Request != nil && o.Request.Method != http.MethodGet:
			return afterWrite(o, test)
		}
		return test(o, m)
	})
}

// isOwn guards against a server that answers every URI with something.
func isOwn(o *Observation, m *Message) reading {
	document, problem := parsed(m)
	u := o.Document.Usage
	switch {
	case document == nil:
		return broken(problem)
	case !u.IsRoot(document):
		root := document.Root()
		shown := fmt.Sprintf("%s with <%s> in %q, not <%s> in %q", m.Summary(), root.Tag, root.NamespaceURI(), u.Root, u.Namespace)
		return reading{value: false, shown: shown, offending: root.Tag}
	case u.ID() != "":
		if id, _ := document.Lookup(u.Base, u.Identifier); id != u.ID() {
			return reading{value: false, shown: fmt.Sprintf("%s with a <%s> whose ID is %s, not %s", m.Summary(), u.Root, quote(id), quote(u.ID())), offending: id}
		}
	case u.Owner != "":
		if owner, named := document.Lookup(u.Base, u.Owner); named && owner != o.Document.Owner {
			return reading{value: false, shown: fmt.Sprintf("%s with the document of %s", m.Summary(), quote(owner)), offending: owner}
		}
	}
	return holds(m.Summary() + " with <" + u.Root + ">")
}

// isWritten compares what the write was about. A server that keeps documents in a database may spell the rest its own way.
func isWritten(o *Observation, m *Message) reading {
	write := o.Document.Written
	if write == nil {
		return unknown("nothing has been written")
	}
	got, problem := parsed(m)
	if got == nil {
		return broken(problem)
	}
	want, err := xmldoc.Parse(write.Body)
	if err != nil {
		return unknown("what was written is no XML document")
	}
	if write.Edits == nil {
		return differs(xmldoc.Difference(want, got), "the document as written")
	}
	base := o.Document.Usage.Base
	for _, path := range slices.Concat(write.Edits.Set.Keys(), write.Edits.Remove) {
		wanted, wantedThere := want.Lookup(base, path)
		value, there := got.Lookup(base, path)
		if there != wantedThere || !sameValue(wanted, value) {
			shown := text{value, there}.reading(path).shown + " where " + text{wanted, wantedThere}.reading("").shown + " was written"
			return reading{value: false, shown: strings.NewReplacer("where no ", "where none", "  ", " ").Replace(shown), offending: value}
		}
	}
	return holds("the document as written")
}

// sameValue takes 0.30 for 0.3 and PT13.0S for PT13S.
func sameValue(a, b string) bool {
	seconds := func(value string) (float64, error) {
		if inner, ok := strings.CutPrefix(value, "PT"); ok {
			value = strings.TrimSuffix(inner, "S")
		}
		return parseNumber(value)
	}
	x, errX := seconds(a)
	y, errY := seconds(b)
	return a == b || errX == nil && errY == nil && x == y && strings.HasPrefix(a, "PT") == strings.HasPrefix(b, "PT")
}

func differs(difference, same string) reading {
	if difference != "" {
		return broken("a document that differs: " + difference)
	}
	return holds(same)
}

func isIdentical(o *Observation, m *Message) reading {
	if o.Document.Written == nil {
		return unknown("nothing has been written")
	}
	got, problem := parsed(m)
	want, err := xmldoc.Parse(o.Document.Written.Body)
	switch {
	case got == nil:
		return broken(problem)
	case err != nil:
		return unknown("what was written is no XML document")
	case bytes.Equal(xmldoc.Canonical(want), xmldoc.Canonical(got)):
		return holds("the document as written")
	case xmldoc.Difference(want, got) == "":
		return broken("the same content with other whitespace, comments or prefixes")
	}
	return differs(xmldoc.Difference(want, got), "")
}

func isUnchanged(o *Observation, m *Message) reading {
	if o.Document.Before == nil {
		return unknown("the document was not read before the write")
	}
	return compareStates(o.Document.Before, m)
}

// compareStates holds if two answers to a GET show a document in the same state.
func compareStates(before, after *Message) reading {
	absent := func(m *Message) bool {
		return m.NotFound() || m.Status == before.Status && !before.Success()
	}
	switch {
	case before.Status >= http.StatusInternalServerError:
		return unknown("the GET before the write gave " + before.Summary())
	case !before.Success() && absent(after):
		return holds("still no document")
	case absent(after):
		return broken("the document is gone")
	case !after.Success():
		return unknown("the read-back gave " + after.Summary())
	case !before.Success():
		return broken("a document where there was none")
	case bytes.Equal(before.Body, after.Body):
		return holds("the same document")
	}
	was, _ := parsed(before)
	is, problem := parsed(after)
	if was == nil || is == nil {
		return broken("another body than before: " + problem)
	}
	return differs(xmldoc.Difference(was, is), "the same document")
}

func isChanged(o *Observation, m *Message) reading {
	r := isUnchanged(o, m)
	r.value = r.value == false && m.Success()
	return r
}

func isValid(o *Observation, m *Message, which *scenarios.Validity) reading {
	document, problem := parsed(m)
	if document == nil {
		return broken(problem)
	}
	if !o.Document.Usage.IsRoot(document) {
		return isOwn(o, m)
	}
	var closest []usage.Violation
	var closestEdition usage.Edition
	isFirm := func(v usage.Violation) bool { return !v.Provisional }
	for _, edition := range o.Document.Editions {
		violations := slices.DeleteFunc(o.Document.Usage.Validate(document, usage.Context{Edition: edition, XUI: o.Document.Owner}),
			func(v usage.Violation) bool {
				return slices.Contains(which.Except, v.Rule) || which.Only != nil && !slices.Contains(which.Only, v.Rule)
			})
		if len(violations) == 0 {
			return holds("a valid document")
		}
		// The first edition decides between a failure and a warning, and the closest of those that agree explains it.
		if closest == nil || len(violations) < len(closest) && slices.ContainsFunc(violations, isFirm) == slices.ContainsFunc(closest, isFirm) {
			closest, closestEdition = violations, cmp.Or(edition, usage.DefaultEdition)
		}
	}
	firm := slices.IndexFunc(closest, isFirm)
	v := closest[max(firm, 0)]
	shown := fmt.Sprintf("line %d: %s", v.Line, v.Message)
	if len(closest) > 1 {
		shown += fmt.Sprintf(" (and %d more)", len(closest)-1)
	}
	// Editions are those of TS 24.484, which has no say in other documents.
	if strings.HasPrefix(o.Document.Usage.AUID, "org.3gpp.mc") {
		if shown += ", by edition " + string(closestEdition); len(o.Document.Editions) > 1 {
			shown += ", to which the document comes closest"
		}
	}
	return reading{value: false, shown: shown, offending: v.Element, soft: firm < 0}
}
