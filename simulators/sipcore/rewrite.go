package sipcore

import (
	"net"
	"strconv"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/wire"
)

// addHop makes a proxy's changes to a request (RFC 3261 16.6). It mends nothing:
// a fault must reach the other side as it was sent.
func (c *Core) addHop(req *sipmsg.Message, transport wire.Transport) {
	if hops, ok := maxForwards(req); ok && hops > 0 {
		req.Set("Max-Forwards", strconv.Itoa(hops-1))
	}
	via := c.endpoint.Via(transport)
	switch subscribed, known := c.vias.Get(req.Branch()); {
	case req.Method == "SUBSCRIBE":
		c.vias.Put(req.Branch(), via)
	case req.Method == "CANCEL" && known:
		via = subscribed // or the server could not match the two (RFC 3261 16.10)
	}
	if previous := req.First("Via"); previous != "" {
		via += ", " + previous // on one line, as in TS 24.484 table A.2.3-2
	}
	c.recordRoute(req, transport)
	req.SetFirst("Via", via)
}

// stayOut is the header field by which a scenario asks the core to keep out of a dialog's route set.
const stayOut = "Mcxspec-No-Record-Route"

func (c *Core) recordRoute(req *sipmsg.Message, transport wire.Transport) {
	asked := req.Has(stayOut)
	req.Del(stayOut)
	if req.Method != "SUBSCRIBE" && req.Method != "NOTIFY" || asked && c.agentsReachable() {
		return
	}
	uri := "sip:" + c.endpoint.HostPort() + sipnet.TransportParam(transport) + ";lr"
	route := "<" + uri + ">"
	if req.Method == "SUBSCRIBE" {
		// One value for each side, as in RFC 5658. Their order shows, and either leads here.
		route += ", <" + uri + ";side=ua>"
	}
	if req.Has("Record-Route") {
		req.Prepend("Record-Route", route)
	} else {
		req.Add("Record-Route", route)
	}
}

// agentsReachable is false where a server may get through to one port only.
func (c *Core) agentsReachable() bool {
	_, port, _ := net.SplitHostPort(c.config.Listen)
	return c.config.Advertise == "" && (port == "" || port == "0")
}

func maxForwards(req *sipmsg.Message) (int, bool) {
	hops, err := strconv.Atoi(req.Get("Max-Forwards"))
	return hops, err == nil
}

func (c *Core) isOwnRoute(route string) bool {
	address, err := sipmsg.ParseAddress(route)
	if err != nil {
		return false
	}
	uri, _ := sipmsg.ParseURI(address.URI)
	hostPort := net.JoinHostPort(uri.Host, strconv.Itoa(uri.Port))
	return hostPort == c.endpoint.HostPort() || hostPort == c.Addr(wire.UDP).HostPort()
}

// AssertPreferred vouches for whatever a user agent prefers (RFC 3325, RFC 6050).
// What a simulated server asserts itself is trusted, and stays.
func AssertPreferred(req *sipmsg.Message) {
	for _, field := range []string{"Identity", "Service"} {
		preferred, asserted := "P-Preferred-"+field, "P-Asserted-"+field
		if !req.Has(preferred) {
			continue
		}
		req.Del(asserted)
		for i, h := range req.Headers {
			if h.Is(preferred) {
				req.Headers[i].Name = asserted
			}
		}
	}
}
