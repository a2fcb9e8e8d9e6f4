package target

import (
	"net"
	"strconv"
)

// Core describes the SIP side of the harness.
type Core struct {
	Mode      string `key:"mode" enum:"simulated|none" doc:"simulated (the default): a record-routing proxy of our own. none: the actors talk to the server directly."`
	Listen    string `key:"listen" doc:"The local host:port at which servers reach us, on UDP and TCP. The default is a free port on the address that leads to the server."`
	Advertise string `key:"advertise" doc:"The host or host:port to put in Via, Contact and Record-Route, behind NAT."`
}

// Digest holds the credentials with which an identity answers a SIP challenge.
type Digest struct {
	Username string `key:"username" doc:"The user name."`
}

func (t *Target) checkCore() error {
	if t.Core.Listen == "" {
		return nil
	}
	_, port, err := net.SplitHostPort(t.Core.Listen)
	if _, bad := strconv.ParseUint(port, 10, 16); err != nil || bad != nil {
		return t.Where("core", "listen").Errorf("listen takes host:port or :port, not %q", t.Core.Listen)
	}
	return nil
}
