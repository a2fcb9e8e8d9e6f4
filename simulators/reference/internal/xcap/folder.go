package xcap

import (
	"cmp"
	"slices"
	"strings"
)

// ParseFolder reads an escaped path that ends in a slash, and lies in the global tree or in one user's.
func ParseFolder(escaped string) (Selector, bool) {
	const name = "x"
	folder, ok := ParseSelector(escaped + name)
	folder.Path = strings.TrimSuffix(folder.Path, name)
	return folder, ok && folder.IsFolder()
}

// IsFolder reports whether the selector lacks a document's name.
func (s Selector) IsFolder() bool { return s.Path == "" || strings.HasSuffix(s.Path, "/") }

// Holds reports whether a document lies in the folder, at any depth.
func (s Selector) Holds(doc Selector) bool {
	return s.AUID == doc.AUID && s.XUI == doc.XUI && strings.HasPrefix(doc.Path, s.Path)
}

// Folders returns those that hold the document.
func (s Selector) Folders() []Selector {
	folders := []Selector{{AUID: s.AUID, XUI: s.XUI}}
	for i := range len(s.Path) {
		if s.Path[i] == '/' {
			folders = append(folders, Selector{AUID: s.AUID, XUI: s.XUI, Path: s.Path[:i+1]})
		}
	}
	return folders
}

// List returns the documents in a folder that have been used, deleted ones too.
func (s *Store) List(folder Selector) []Selector {
	s.mu.Lock()
	defer s.mu.Unlock()
	var docs []Selector
	for doc := range s.documents {
		if folder.Holds(doc) {
			docs = append(docs, doc)
		}
	}
	slices.SortFunc(docs, func(a, b Selector) int { return cmp.Compare(a.Path, b.Path) })
	return docs
}
