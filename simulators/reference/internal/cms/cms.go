// Package cms is what makes an XCAP server and a notifier a configuration management server (TS 24.484):
// its population, its access policy, its validation and its subscription procedures.
package cms

import (
	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/keyring"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/rule"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// Config is what a CMS works with.
type Config struct {
	Edition usage.Edition
	// Key is that of the identity server.
	Key      *accesstoken.Key
	Keyring  *keyring.Keyring
	XCAPRoot string
	Off      rule.Off
	Roster   Roster
	// OwnLists lets a user write its own resource-lists.
	OwnLists bool
	// Addresses replace those in the sample of the initial UE configuration, by the name of their element.
	Addresses map[string]string
	// Review has the last word on what is wrong with a document.
	Review func(Verdict) []usage.Violation
}

// CMS is an xcap.Policy, and the source of a notifier's procedures. It has no state that changes.
type CMS struct {
	config  Config
	shelves map[string]shelf // by AUID
	store   *xcap.Store
}

// New makes a CMS.
func New(config Config) (*CMS, error) {
	shelves, err := newShelves(config.Roster)
	return &CMS{config: config, shelves: shelves}, err
}
