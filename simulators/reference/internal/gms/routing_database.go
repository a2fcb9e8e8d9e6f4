package gms

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// portsDomain is the domain whose group IDs carry the ports of their GMS, so that runs need no reserved port.
const portsDomain = "partner.example.net"

var carriedPorts = regexp.MustCompile(`.\.(\d{1,5})\.(\d{1,5})$`)

// Route leads to the GMS of another provider.
type Route struct {
	XCAPRoot string
	// PSI is its public service identity for accessing documents, and SIP is where requests for that go.
	PSI string
	SIP sipnet.Addr
}

// routingDatabase is the group ID routing database. It is safe for concurrent use.
type routingDatabase struct {
	domain string

	mu     sync.Mutex
	static map[string]Route
}

// newRoutes makes the database of a GMS that owns the groups of a domain.
func newRoutes(domain string) *routingDatabase {
	return &routingDatabase{domain: domain, static: map[string]Route{}}
}

// Add routes the groups of another domain.
func (r *routingDatabase) Add(domain string, route Route) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.static[strings.ToLower(domain)] = route
}

// owns reports whether a group ID is one of this provider's, whether or not the group exists.
func (r *routingDatabase) owns(groupID string) bool {
	uri, ok := parseGroupID(groupID)
	return ok && strings.EqualFold(uri.Host, r.domain)
}

// Find returns the route to another provider's group. It reports false for an own group, and for one without a route.
func (r *routingDatabase) Find(groupID string) (Route, bool) {
	uri, ok := parseGroupID(groupID)
	if !ok || r.owns(groupID) {
		return Route{}, false
	}
	domain := strings.ToLower(uri.Host)
	r.mu.Lock()
	route, found := r.static[domain]
	r.mu.Unlock()
	if found || domain != portsDomain {
		return route, found
	}
	return loopbackRoute(uri.User)
}

// loopbackRoute reads NAME.XCAP-PORT.SIP-PORT. The sender of an ID chooses the ports, and never the host.
func loopbackRoute(user string) (Route, bool) {
	ports := carriedPorts.FindStringSubmatch(user)
	if ports == nil {
		return Route{}, false
	}
	web, webErr := strconv.ParseUint(ports[1], 10, 16)
	sip, sipErr := strconv.ParseUint(ports[2], 10, 16)
	if webErr != nil || sipErr != nil || web == 0 || sip == 0 {
		return Route{}, false
	}
	return Route{
		XCAPRoot: fmt.Sprintf("http://127.0.0.1:%d%s", web, xcap.RootPath),
		PSI:      "sip:gms." + portsDomain,
		SIP:      sipnet.Addr{Transport: wire.UDP, Host: "127.0.0.1", Port: int(sip)},
	}, true
}

func parseGroupID(groupID string) (sipmsg.URI, bool) {
	uri, err := sipmsg.ParseURI(groupID)
	return uri, err == nil && uri.Scheme == "sip" && uri.User != "" && !strings.Contains(groupID, "/")
}
