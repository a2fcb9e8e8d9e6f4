package xcap

import (
	"cmp"
	"crypto/rand"
	"strconv"
	"sync"
)

// Document is one version of a document. Nobody changes its Body. The zero value is an absent document.
type Document struct {
	Body []byte
	// ETag has no quotes.
	ETag string
}

// Exists reports whether there is a document.
func (d Document) Exists() bool { return d.ETag != "" }

// Store holds the documents. It is safe for concurrent use.
type Store struct {
	provision func(Selector) []byte
	// epoch keeps the ETags of one start apart from those of the next.
	epoch string
	// Tag, if set before the first use, makes the ETag of a body. Otherwise versions are numbered.
	Tag func(body []byte) string
	// Alias, if set before the first use, gives a body a second name, under which it is read, written and watched alike.
	Alias func(home Selector, body []byte) (Selector, bool)
	// After, if set before the first use, is called after each write with no lock held, so it may write.
	After func(home Selector, old, next Document)

	// writing keeps the next write back until the watchers have seen this one.
	writing sync.Mutex

	mu        sync.Mutex
	documents map[Selector]Document
	// aliases is by home, and homes by alias.
	aliases, homes map[Selector]Selector
	versions       int
	watchers       []func(Selector)
}

// NewStore makes a store that asks provision for a document's first content, or nil, when it is first used.
func NewStore(provision func(Selector) []byte) *Store {
	return &Store{
		provision: provision, epoch: rand.Text()[:8],
		documents: map[Selector]Document{}, aliases: map[Selector]Selector{}, homes: map[Selector]Selector{},
	}
}

// Watch has changed called after each write and before the next, so it sees every version, in order. It may read, but not write.
func (s *Store) Watch(changed func(Selector)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.watchers = append(s.watchers, changed)
}

// Get returns the current version.
func (s *Store) Get(sel Selector) Document {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.current(sel)
}

// Home returns the document that an alias stands for. Any other name is returned as it is.
func (s *Store) Home(sel Selector) Selector {
	s.mu.Lock()
	defer s.mu.Unlock()
	return cmp.Or(s.homes[sel], sel)
}

// Swap replaces the version old by body, or deletes it if body is nil.
// It reports false if old is no longer current, or if the body's alias is that of another document.
func (s *Store) Swap(sel Selector, old Document, body []byte) (Document, bool) {
	home, next, ok := s.write(sel, old, body)
	if ok && s.After != nil {
		s.After(home, old, next)
	}
	return next, ok
}

func (s *Store) write(sel Selector, old Document, body []byte) (home Selector, next Document, ok bool) {
	s.writing.Lock()
	defer s.writing.Unlock()
	home = s.Home(sel)
	var alias Selector
	var aliased bool
	if s.Alias != nil && body != nil {
		alias, aliased = s.Alias(home, body)
	}
	s.mu.Lock()
	if s.current(home).ETag != old.ETag || aliased && cmp.Or(s.homes[alias], home) != home {
		s.mu.Unlock()
		return home, Document{}, false
	}
	// A deleted document keeps its entry, or it would be provisioned again.
	next = s.version(body)
	s.documents[home] = next
	names := []Selector{home}
	if former, had := s.aliases[home]; had && former != alias {
		s.documents[former], names = Document{}, append(names, former)
		delete(s.aliases, home)
		delete(s.homes, former)
	}
	if aliased {
		s.documents[alias], names = next, append(names, alias)
		s.aliases[home], s.homes[alias] = alias, home
	}
	watchers := s.watchers
	s.mu.Unlock()
	for _, name := range names {
		for _, changed := range watchers {
			changed(name)
		}
	}
	return home, next, true
}

func (s *Store) current(sel Selector) Document {
	doc, seen := s.documents[sel]
	if !seen {
		if doc = s.version(s.provision(sel)); doc.Exists() {
			s.documents[sel] = doc
		}
	}
	return doc
}

func (s *Store) version(body []byte) Document {
	if body == nil {
		return Document{}
	}
	if s.Tag != nil {
		return Document{Body: body, ETag: s.Tag(body)}
	}
	s.versions++
	return Document{Body: body, ETag: s.epoch + "-" + strconv.Itoa(s.versions)}
}
