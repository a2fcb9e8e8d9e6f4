package gms

import (
	"net/http"

	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// formation is the state of 6.3.14.3.1 and 6.3.15.3.1.
type formation struct{}

func (g *GMS) startFormation() {}

func (g *GMS) closeFormation() {}

// form answers a POST to a whole document. The identity is "" if the request names none, and nothing is authorised yet.
func (g *GMS) form(identity string, req *xcap.Request) *xcap.Response {
	return xcap.Status(http.StatusMethodNotAllowed)
}

// tearDown answers an authorised DELETE of a temporary group. remove is the plain XCAP DELETE, with its preconditions.
func (g *GMS) tearDown(group *Group, remove func() *xcap.Response) *xcap.Response { return remove() }
