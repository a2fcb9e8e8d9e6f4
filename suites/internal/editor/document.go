// Package editor drafts the documents of a cast, and has them changed under custody: for a scenario or for a load.
package editor

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/plan"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// Document is a planned document with its cast filled in.
type Document struct {
	judge.Document
	Planned *plan.Document
	Subject usage.Subject
	// Alias is its second path, or "".
	Alias string
	// marker is the last value that a write gave the usage's marker node.
	marker int
}

// Cast names a document. If it has an ID, it gets its own from a word.
func Cast(planned *plan.Document, cast target.Cast, t *target.Target, word string) *Document {
	u, owner, edition := planned.Usage, cast.Identity(planned.Owner), usage.Edition(t.Edition)
	otherUser := cast.OtherUser
	if planned.Owner == "other-user" {
		otherUser = cast.User
	}
	d := &Document{
		Document: judge.Document{Usage: u.Usage, Path: planned.Path(cast), Owner: owner.ID, Editions: []usage.Edition{edition}},
		Planned:  planned,
		Subject:  usage.Subject{Edition: edition, User: owner.ID, OtherUser: otherUser.ID, UE: owner.UE, Domain: cast.Organisation.Domain},
	}
	if !t.EditionStated {
		d.Editions = append(d.Editions, usage.Editions()...)
	}
	if u.IDs != "" {
		name := u.NameFor(owner, cast.Organisation, word+"-"+planned.Name)
		d.Path, d.Alias, d.Subject.ID, d.Usage = name.Path, name.Alias, name.ID, u.WithID(name.ID)
	}
	// A report names the actor, not its ID, so that scenarios with one cause share one reason.
	if d.Called = "the " + u.Name + " document"; strings.Contains(d.Path, "/users/") {
		d.Called += " of " + planned.Owner
	}
	return d
}

// Sample is our own content for the document.
func (d *Document) Sample() []byte { return d.Usage.Sample(d.Subject) }

// Draft returns the sample with a step's edits, and another marker than the document had before.
func (d *Document) Draft(edits scenarios.Edits) (*judge.Write, error) {
	return build(d.Usage, d.Sample(), d.nextMarker(d.Before), edits)
}

// TryEdits passes if edits fit a usage's sample in some edition.
func TryEdits(u *usage.Usage, edits scenarios.Edits) (err error) {
	for _, edition := range usage.Editions() {
		if _, err = build(u, u.Sample(usage.Subject{Edition: edition, UE: "ue"}), "1", edits); err == nil {
			break
		}
	}
	return err
}

// nextMarker returns a marker value that differs from the stored one, so that reading it back proves the write.
func (d *Document) nextMarker(stored *transcript.Message) string {
	const highest = 99
	// The sample's own value would make our content look like a provisioned sample.
	taken := []string{d.markerIn(stored), d.markerIn(&transcript.Message{Message: sipmsg.Message{Body: d.Sample()}})}
	for {
		if d.marker = d.marker%highest + 1; !slices.Contains(taken, strconv.Itoa(d.marker)) {
			return strconv.Itoa(d.marker)
		}
	}
}

func (d *Document) markerIn(stored *transcript.Message) (marker string) {
	if parsed, err := stored.XML(); err == nil {
		marker, _ = parsed.Lookup(d.Usage.Base, d.Usage.Marker)
	}
	return marker
}

// Changed returns the stored document with nothing but its marker changed, or else the sample.
func (d *Document) Changed(stored *transcript.Message) (*judge.Write, error) {
	marker := d.nextMarker(stored)
	if write, err := build(d.Usage, stored.Body, marker, scenarios.Edits{}); err == nil && stored.Success() {
		return write, nil
	}
	return build(d.Usage, d.Sample(), marker, scenarios.Edits{})
}

// build applies the marker and a step's edits to a document.
func build(u *usage.Usage, source []byte, marker string, edits scenarios.Edits) (*judge.Write, error) {
	parsed, err := xmldoc.Parse(source)
	if err != nil {
		return nil, err
	}
	if _, found := parsed.Lookup(u.Base, u.Marker); !found {
		return nil, fmt.Errorf("the document has no %s", u.Marker)
	}
	marked := yamlfile.Pairs[string]{{Key: u.Marker, Value: marker}}
	var steps []func() error
	for _, set := range slices.Concat(marked, edits.Set) {
		steps = append(steps, func() error { return parsed.Set(u.Base, set.Key, set.Value) })
	}
	for _, path := range edits.Remove {
		steps = append(steps, func() error { return parsed.Remove(u.Base, path) })
	}
	for _, path := range edits.Duplicate {
		steps = append(steps, func() error { return parsed.Duplicate(u.Base, path) })
	}
	for _, add := range edits.Append {
		steps = append(steps, func() error { return parsed.Append(u.Base, add.Key, add.Value) })
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return nil, err
		}
	}
	write := &judge.Write{Body: parsed.Bytes()}
	for _, replace := range edits.Replace {
		if !bytes.Contains(write.Body, []byte(replace.Key)) {
			return nil, fmt.Errorf("the document does not hold the text %q", replace.Key)
		}
		write.Body = bytes.Replace(write.Body, []byte(replace.Key), []byte(replace.Value), 1)
	}
	switch {
	case edits.Ignorable:
		write.Edits = &scenarios.Edits{Set: marked}
	case len(edits.Duplicate)+len(edits.Append)+len(edits.Replace) == 0:
		write.Edits = &scenarios.Edits{Set: slices.Concat(marked, edits.Set), Remove: edits.Remove}
	}
	return write, nil
}
