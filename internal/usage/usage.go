// Package usage describes the XCAP application usages: their names, samples, content models and constraints.
package usage

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"slices"
	"strings"
	"sync"
	"text/template"

	"github.com/mcxspec/mcxspec/fixtures"
	"github.com/mcxspec/mcxspec/internal/files/nearest"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// Edition is a version of TS 24.484. The empty string stands for DefaultEdition.
type Edition string

// The editions whose schemas differ.
const (
	Edition1810    Edition = "18.1.0"
	EditionCR0252  Edition = "18.1.0+cr0252"
	Edition1960    Edition = "19.6.0"
	DefaultEdition         = EditionCR0252
)

// Editions lists the editions, oldest first.
func Editions() []Edition { return []Edition{Edition1810, EditionCR0252, Edition1960} }

func (e Edition) orDefault() Edition {
	if slices.Contains(Editions(), e) {
		return e
	}
	return DefaultEdition
}

// Usage is one kind of document. Values are shared: do not change them.
type Usage struct {
	Name                             string
	Server                           string // the kind of server that holds it
	AUID, MediaType, Namespace, Root string
	Path                             string   // default below the XCAP root, with {user}, {ue}, {organisation} and {unique}
	Alias                            string   // a second path below the AUID, with {id}, or ""
	Base                             string   // the absolute path that edit paths are relative to
	Marker                           string   // edit path of a harmless node that takes any integer from 1 to 99
	Owner                            string   // edit path of the node that names the owning user, or ""
	Identifier                       string   // edit path of the node that holds the ID by which Alias finds a document, or ""
	RefersTo                         string   // the usage of a document of the same owner that must exist when this one is written, or ""
	Readers                          []string // who may read by default: anyone, users, owner, admin, server
	Nodes                            Nodes

	clause     string   // of the validation constraints
	modelFiles []string // in models/, with {edition}
	constrain  func(*validation)
	unique     map[string]string // by element, the attribute that tells it from its siblings

	id     string
	models map[Edition]func() *model
	sample func() *template.Template
	// declared is the sample of a usage that a target declares.
	declared string
}

var usages = sync.OnceValue(func() []*Usage {
	list := slices.Concat(table(), videoAndDataTable(), groupTable())
	for _, u := range list {
		u.prepareModels()
		u.sample = sync.OnceValue(func() *template.Template {
			return must(template.New(u.Name).Parse(string(must(fixtures.Document(u.Name)))))
		})
	}
	return list
})

func (u *Usage) prepareModels() {
	u.models = map[Edition]func() *model{}
	for _, edition := range Editions() {
		u.models[edition] = sync.OnceValue(func() *model { return must(u.loadModel(edition)) })
	}
}

// must is for embedded files only, all of which the tests load.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// All returns every usage.
func All() []*Usage { return slices.Clone(usages()) }

// ByName finds a usage by its name.
func ByName(name string) (*Usage, bool) { return find(func(u *Usage) bool { return u.Name == name }) }

// ByAUID finds a usage by its application unique ID.
func ByAUID(auid string) (*Usage, bool) { return find(func(u *Usage) bool { return u.AUID == auid }) }

// ByRoot finds the usage of a document by its root element.
func ByRoot(doc *xmldoc.Document) (*Usage, bool) {
	return find(func(u *Usage) bool { return u.IsRoot(doc) })
}

func find(wanted func(*Usage) bool) (*Usage, bool) {
	if i := slices.IndexFunc(usages(), wanted); i >= 0 {
		return usages()[i], true
	}
	return nil, false
}

// WithID returns the usage as it holds for the one document with an ID.
func (u *Usage) WithID(id string) *Usage {
	narrowed := *u
	narrowed.id = id
	return &narrowed
}

// ID is what WithID was given, or "".
func (u *Usage) ID() string { return u.id }

// IsRoot reports whether a document has this usage's root element, in its namespace.
func (u *Usage) IsRoot(doc *xmldoc.Document) bool {
	return doc.Root() != nil && nameOf(doc.Root()) == xml.Name{Space: u.Namespace, Local: u.Root}
}

// Subject says whom a sample is for. An empty field gets an example value.
type Subject struct {
	Edition          Edition
	User, UE, Domain string
	// OtherUser is a second member, and ID the document's own.
	OtherUser, ID string
}

// Sample returns a valid document.
func (u *Usage) Sample(s Subject) []byte {
	filled := Subject{
		Edition:   s.Edition.orDefault(),
		User:      escape(cmp.Or(s.User, "sip:user@example.com")),
		UE:        escape(cmp.Or(s.UE, "urn:uuid:00000000-0000-4000-8000-000000000001")),
		Domain:    escape(cmp.Or(s.Domain, "example.com")),
		OtherUser: escape(cmp.Or(s.OtherUser, "sip:other-user@example.com")),
		ID:        escape(cmp.Or(s.ID, "sip:group@example.com")),
	}
	if u.Declared() {
		return []byte(strings.NewReplacer("{user}", filled.User, "{ue}", filled.UE, "{domain}", filled.Domain).Replace(u.declared))
	}
	var out bytes.Buffer
	err := u.sample().Execute(&out, filled)
	return must(out.Bytes(), err)
}

func escape(value string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(value)) // a strings.Builder does not fail
	return out.String()
}

// Of returns the usages of a kind of server.
func Of(server string) []*Usage {
	return slices.DeleteFunc(All(), func(u *Usage) bool { return u.Server != server })
}

// Unknown is the error for a name that none of the usages has.
func Unknown(name string, among []*Usage) error {
	var names []string
	for _, u := range among {
		names = append(names, u.Name)
	}
	return fmt.Errorf("unknown application usage %q%s", name, nearest.Hint(name, names))
}
