package doctor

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
	uri, response, fromCore, err := d.lab.Ping(waiting, d.server, nil)
	cause, change := d.whyUnanswered()
	switch {
	case err != nil:
		d.advise(Faulty, "SIP", fmt.Sprintf("OPTIONS %s got no answer (%v)", uri, err), cause, change)
	case response.Status >= 300 && fromCore:
		d.advise(Faulty, "SIP", fmt.Sprintf("OPTIONS %s got %d %s, seemingly from the SIP core", uri, response.Status, response.Reason), cause, change)
	case d.throughCore():
		d.say(Noted, "SIP", "OPTIONS %s got %d %s, which the SIP core may have answered itself", uri, response.Status, response.Reason)
	default:
		d.say(Healthy, "SIP", "it answers: OPTIONS %s got %d %s", uri, response.Status, response.Reason)
	}
}
