package xcap

import "github.com/mcxspec/mcxspec/internal/xcap/xcapnode"

// Guard is a Policy whose rights also depend on what a document holds. It is asked after MayRead and MayWrite.
type Guard interface {
	// MayReadPart judges a GET of a node, or with nil of the whole document.
	MayReadPart(identity string, doc Selector, stored Document, node *xcapnode.Selector) bool
	// MayChange judges a write by its outcome, however it is addressed. body is nil if the document is deleted.
	MayChange(identity string, doc Selector, old Document, body []byte) bool
}

func (s server) mayReadPart(doc Selector, stored Document, node *xcapnode.Selector) bool {
	guard, guarded := s.policy.(Guard)
	return !guarded || guard.MayReadPart(s.identity, doc, stored, node)
}

func (s server) mayChange(doc Selector, old Document, body []byte) bool {
	guard, guarded := s.policy.(Guard)
	return !guarded || guard.MayChange(s.identity, doc, old, body)
}
