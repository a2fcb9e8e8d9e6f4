package doctor

import (
	"context"
	"fmt"
	"time"

	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// findTransport lets the probes go on over the other plain transport, if only that one answers.
func (d *doctor) findTransport(ctx context.Context) {
	declared := d.server.Server
	other, plain := map[wire.Transport]wire.Transport{"udp": "tcp", "tcp": "udp"}[declared.Address.Transport]
	if !plain || d.throughCore() {
		return
	}
	moved, address := *declared, *declared.Address
	address.Transport, moved.Address = other, &address
	answers := func(server *target.Server, patience time.Duration) bool {
		waiting, cancel := context.WithTimeout(ctx, patience)
		defer cancel()
		_, _, _, err := d.lab.Ping(waiting, &lab.Server{Server: server}, nil)
		return err == nil
	}
	if answers(declared, time.Second) || !answers(&moved, time.Second) || answers(declared, d.target.Timeouts.SIP) {
		return
	}
	d.block(need{what: sipSide}, "SIP does not answer over %s", declared.Address.Transport)
	d.advise(Faulty, "SIP", fmt.Sprintf("OPTIONS is answered over %s, and not over %s", other, declared.Address.Transport),
		"The server does not listen on that transport, or a firewall drops it.", d.set(d.key("sip"), fmt.Sprintf("%s:%s", other, address.HostPort())))
	d.server.Server = &moved
}

// examineByOptions is for a server where any other request would change its state, or need a write first. Any answer shows a server.
func (d *doctor) examineByOptions(ctx context.Context) {
	if !d.reachSIP(ctx, "OPTIONS") {
		return
	}
	waiting, cancel := context.WithTimeout(ctx, d.target.Timeouts.SIP)
	defer cancel()
	uri, response, fromCore, err := d.lab.Ping(waiting, d.server, nil)
	cause, change := d.whyUnanswered()
	switch {
	case err != nil:
		d.block(need{what: sipSide}, "SIP does not answer")
		d.advise(Faulty, "SIP", fmt.Sprintf("OPTIONS %s got no answer (%v)", uri, err), cause, change)
	case response.Status >= 300 && fromCore:
		d.advise(Faulty, "SIP", fmt.Sprintf("OPTIONS %s got %d %s, seemingly from the SIP core", uri, response.Status, response.Reason), cause, change)
	case d.throughCore():
		d.say(Noted, "SIP", "OPTIONS %s got %d %s, which the SIP core may have answered itself", uri, response.Status, response.Reason)
	default:
		d.say(Healthy, "SIP", "it answers: OPTIONS %s got %d %s", uri, response.Status, response.Reason)
	}
}
