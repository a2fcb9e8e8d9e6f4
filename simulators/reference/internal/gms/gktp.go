package gms

// keys is the state of the GKTP documents.
type keys struct{}

func (g *GMS) closeKeys() {}

// These four run after the write and before its response, with no lock held. They may write to the store, but must not wait for a peer.

func (g *GMS) created(*Group) {}

func (g *GMS) deleted(*Group) {}

func (g *GMS) regrouped(*Group, Regrouping) {}

func (g *GMS) released(*Group, Regrouping) {}
