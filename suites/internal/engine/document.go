package engine

import (
	"bytes"
	"fmt"
	"net/url"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/mcxspec/mcxspec/internal/files/yamlfile"
	"github.com/mcxspec/mcxspec/internal/sip/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/usage"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// document is a scenario's document with its cast filled in.
type document struct {
	judge.Document
	planned *plannedDocument
	subject usage.Subject
	// alias is its second path, or "".
	alias string
	// marker is the last value that a write gave the usage's marker node.
	marker int
	// versions are what its hook has made of it.
	versions []*judge.Message
}

func newDocument(planned *plannedDocument, cast target.Cast, t *target.Target) *document {
	owner, edition := cast.Identity(planned.owner), usage.Edition(t.Edition)
	otherUser := cast.OtherUser
	if planned.owner == "other-user" {
		otherUser = cast.User
	}
	editions := []usage.Edition{edition}
	if !t.EditionStated {
		editions = append(editions, usage.Editions()...)
	}
	return &document{
		Document: judge.Document{Usage: planned.usage.Usage, Path: planned.path(cast), Owner: owner.ID, Editions: editions},
		planned:  planned,
		subject:  usage.Subject{Edition: edition, User: owner.ID, OtherUser: otherUser.ID, UE: owner.UE, Domain: cast.Organisation.Domain},
	}
}

// nameDocuments gives each document that has an ID its own: the scenario's word and the document's name.
func (e *execution) nameDocuments() {
	for _, d := range e.documents {
		if u := d.planned.usage; u.IDs != "" {
			name := u.NameFor(e.cast.Identity(d.planned.owner), e.cast.Organisation, e.unique+"-"+d.planned.name)
			d.Path, d.alias, d.subject.ID, d.Usage = name.Path, name.Alias, name.ID, u.WithID(name.ID)
		}
	}
}

// documentAt returns the document that a path names, directly or through its alias, or nil.
func (e *execution) documentAt(escaped string) *document {
	plain := func(text string) string {
		unescaped, err := url.PathUnescape(text)
		if err != nil {
			return text
		}
		return unescaped
	}
	for _, d := range e.documents {
		if d.alias != "" && (plain(escaped) == plain(d.alias) || plain(escaped) == plain(d.Path)) {
			return d
		}
	}
	return nil
}

func (e *execution) document(name string) *document {
	if planned := e.job.document(name); planned != nil {
		return e.documents[planned.name]
	}
	return nil
}

func (d *document) sample() []byte { return d.Usage.Sample(d.subject) }

// nextMarker returns a marker value that differs from the stored one, so that reading it back proves the write.
func (d *document) nextMarker(stored *judge.Message) string {
	const highest = 99
	// The sample's own value would make our content look like a provisioned sample.
	taken := []string{d.markerIn(stored), d.markerIn(&judge.Message{Message: sipmsg.Message{Body: d.sample()}})}
	for {
		if d.marker = d.marker%highest + 1; !slices.Contains(taken, strconv.Itoa(d.marker)) {
			return strconv.Itoa(d.marker)
		}
	}
}

func (d *document) markerIn(stored *judge.Message) (marker string) {
	if parsed, err := xmldoc.Parse(stored.Body); err == nil {
		marker, _ = parsed.Lookup(d.Usage.Base, d.Usage.Marker)
	}
	return marker
}

// changed returns the stored document with nothing but its marker changed, or else the sample.
func (d *document) changed(stored *judge.Message) (*judge.Write, error) {
	marker := d.nextMarker(stored)
	if write, err := buildDocument(d.Usage, stored.Body, marker, scenarios.Edits{}); err == nil && stored.Success() {
		return write, nil
	}
	return buildDocument(d.Usage, d.sample(), marker, scenarios.Edits{})
}

// buildDocument applies the marker and a step's edits to a document.
func buildDocument(u *usage.Usage, source []byte, marker string, edits scenarios.Edits) (*judge.Write, error) {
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

// describeEdits says in a few words how a body differs from the sample.
func describeEdits(edits scenarios.Edits) string {
	short := func(editPath string) string {
		if parent := path.Base(path.Dir(editPath)); len(edits.Set) > 1 && parent != "." && parent != "/" {
			return parent + "/" + path.Base(editPath)
		}
		return path.Base(editPath)
	}
	var words []string
	for _, set := range edits.Set {
		words = append(words, fmt.Sprintf("with %s = %s", short(set.Key), strconv.Quote(set.Value)))
	}
	for _, removed := range edits.Remove {
		words = append(words, "without "+path.Base(removed))
	}
	for _, doubled := range edits.Duplicate {
		words = append(words, "with "+path.Base(doubled)+" twice")
	}
	for _, added := range slices.Concat(edits.Append, edits.Replace) {
		words = append(words, "with "+strings.TrimSpace(added.Value))
	}
	return strings.Join(words, ", ")
}
