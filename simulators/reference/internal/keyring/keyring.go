// Package keyring holds the reference servers' key material, and opens protected requests with it.
package keyring

import "github.com/mcxspec/mcxspec/simulators/reference/internal/rule"

// Keyring is shared by all the servers.
type Keyring struct{}

// New makes a keyring.
func New(rule.Off) *Keyring { return &Keyring{} }

// Target returns the protection section of a target file.
func (k *Keyring) Target() string { return "" }
