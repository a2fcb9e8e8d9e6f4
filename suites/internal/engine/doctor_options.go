package engine

import (
	"context"
	"fmt"
)

// examineByOptions is for a server where any other request would change its state, or need a write first. Any answer shows a server.
func (d *doctor) examineByOptions(ctx context.Context) {
	if !d.reachSIP(ctx, "OPTIONS") {
		return
	}
	waiting, cancel := context.WithTimeout(ctx, d.target.Timeouts.SIP)
	defer cancel()
	network := d.stage.network
	dialog := network.dialog(*d.server.Address, owner{transcript: &transcript{}}, d.stage.login(d.target.Pool.Cast(0).Identity("server")))
	defer network.forget(dialog)
	request := d.stage.ping(d.server)
	_, response, err := dialog.Send(waiting, request)
	cause, change := d.whyUnanswered()
	switch {
	case err != nil:
		d.advise(Faulty, "SIP", fmt.Sprintf("OPTIONS %s got no answer (%v)", request.URI, err), cause, change)
	case d.throughCore() && response.Status >= 300 && network.external.made(response):
		d.advise(Faulty, "SIP", fmt.Sprintf("OPTIONS %s got %d %s, seemingly from the SIP core", request.URI, response.Status, response.Reason), cause, change)
	case d.throughCore():
		d.say(Noted, "SIP", "OPTIONS %s got %d %s, which the SIP core may have answered itself", request.URI, response.Status, response.Reason)
	default:
		d.say(Healthy, "SIP", "it answers: OPTIONS %s got %d %s", request.URI, response.Status, response.Reason)
	}
}
