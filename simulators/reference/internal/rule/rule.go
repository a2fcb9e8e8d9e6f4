// Package rule names what the reference servers make sure of, so that a fault can switch one thing off.
package rule

import "slices"

// Name is one rule. Each server declares its own.
type Name string

// Off is the rules that are switched off. For a conforming server it is empty.
type Off []Name

// Enforces reports whether a rule is still on.
func (o Off) Enforces(name Name) bool { return !slices.Contains(o, name) }
