package cms

import (
	"fmt"

	"github.com/mcxspec/mcxspec/simulators/reference/internal/rule"
)

// Rule is one check in one place. A conforming server enforces them all.
type Rule struct {
	Check Check
	// Door and Stage are zero for a check of HTTP requests.
	Door  Door
	Stage Stage
}

// Check is something that the server makes sure of.
type Check int

// The checks.
const (
	ReadRights Check = iota + 1
	WriteRights
	// RefuseForbidden answers 403 to a subscriber who may read nothing that it asks for.
	RefuseForbidden
	// LeaveOutForbidden keeps what a subscriber may not read out of its NOTIFYs.
	LeaveOutForbidden
	// TakeNewList replaces the resources by those of a re-SUBSCRIBE.
	TakeNewList
)

// Door is a kind of Request-URI, each with its own procedure.
type Door int

// The doors of TS 24.484 6.3.13.3.2.2, .3 and .4, and that of a direct subscription (6.3.13.2.2 a).
const (
	Proxy Door = iota + 1
	XCAPRoot
	Organisation
	Direct
)

// Stage is the place of a SUBSCRIBE in its dialog, and whose rights count.
type Stage int

// The stages.
const (
	Initial Stage = iota + 1
	Refresh
	// RefreshByOther asserts another identity than the one that began the dialog.
	RefreshByOther
	// RefreshForUser names a calling user.
	RefreshForUser
)

// Name is that by which a fault switches the rule off.
func (r Rule) Name() rule.Name { return rule.Name(fmt.Sprint("cms ", r.Check, r.Door, r.Stage)) }

func (c *CMS) enforces(r Rule) bool { return len(c.config.Off) == 0 || c.config.Off.Enforces(r.Name()) }
