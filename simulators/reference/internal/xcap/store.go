package xcap

import (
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

	// writing keeps the next write back until the watchers have seen this one.
	writing sync.Mutex

	mu        sync.Mutex
	documents map[Selector]Document
	versions  int
	watchers  []func(Selector)
}

// NewStore makes a store that asks provision for a document's first content, or nil, when it is first used.
func NewStore(provision func(Selector) []byte) *Store {
	return &Store{provision: provision, epoch: rand.Text()[:8], documents: map[Selector]Document{}}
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

// Swap replaces the version old by body, or deletes it if body is nil. It reports false if old is no longer current.
func (s *Store) Swap(sel Selector, old Document, body []byte) (Document, bool) {
	s.writing.Lock()
	defer s.writing.Unlock()
	s.mu.Lock()
	if s.current(sel).ETag != old.ETag {
		s.mu.Unlock()
		return Document{}, false
	}
	// A deleted document keeps its entry, or it would be provisioned again.
	next := s.version(body)
	s.documents[sel] = next
	watchers := s.watchers
	s.mu.Unlock()
	for _, changed := range watchers {
		changed(sel)
	}
	return next, true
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
