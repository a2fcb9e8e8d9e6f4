package doctor

import (
	"context"
	"fmt"
	"slices"

	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// probeWord stands for {unique} in the name of a document that nobody has created.
const probeWord = "mcxspec-doctor"

func probeName(u *target.Usage, cast target.Cast) target.Name {
	return u.NameFor(cast.User, cast.Organisation, probeWord)
}

// holdsOnlyCreated reports whether no document of the server exists outside a scenario.
func (d *doctor) holdsOnlyCreated() bool {
	return len(d.server.Declared) > 0 && !slices.ContainsFunc(d.server.Declared, func(u *target.Usage) bool { return u.Identifier == "" })
}

// examineIdentified probes a usage whose documents each scenario creates. It reports whether the path may be right.
func (d *doctor) examineIdentified(ctx context.Context, u *target.Usage, reader string) bool {
	name, pathKey := probeName(u, d.target.Pool.Cast(0)), d.key("usages", u.Name, "path")
	answer := d.read(ctx, reader, "", u)
	seen := fmt.Sprintf("GET %s by %s got %s", name.Path, reader, answer)
	switch {
	case answer.err != nil:
		d.advise(Faulty, u.Name, seen, "The server hangs or has stopped. "+d.slowHint()+".", d.at("timeouts.connect", "look into the server's log for %s, or raise timeouts.connect", u.Name))
		return false
	case answer.holds(u):
		d.blameInvention(u.Name, seen+", though nobody has created it")
		return true
	case !answer.absent():
		d.advise(Faulty, u.Name, seen+", though nobody has created it", "A run creates a group only where a GET shows 404 first. The path leads elsewhere, or the server is at fault.",
			d.at(pathKey, "check %s and %s", d.key("xcap_root"), pathKey))
		return false
	case u.IDs == "":
		d.advise(Noted, u.Name, "the target gives no group_id", "No group is created, so nearly all scenarios of this server are skipped.",
			d.set(d.key("group_id"), "an ID that the server lets users create, such as sip:{unique}@example.com"))
		return true
	}
	d.say(Healthy, u.Name, "absent, as it should be: a run creates groups, and only a write can prove the path and group_id")
	if byID := d.fetch(ctx, fetchKey{actor: reader, path: name.Alias}); byID.served() {
		d.blameInvention(u.Name+" by ID", fmt.Sprintf("GET %s got %s, though nobody has created that group, which a run reports", name.Alias, byID))
	}
	return true
}

// examineWithoutDocuments stands in for the SUBSCRIBE probes, since a server may refuse a subscription to what does not exist.
func (d *doctor) examineWithoutDocuments(ctx context.Context) {
	d.examineByOptions(ctx)
	if !d.write {
		d.say(NotTried, "SUBSCRIBE and NOTIFY", "they need a group, which only a run or --write creates")
	}
}

// examinePartner says what a missing key costs. The server turns to the partner only on behalf of a group, so no probe shows the route.
func (d *doctor) examinePartner() {
	const subject = "partner"
	switch partner := d.target.Partner; {
	case partner == nil:
		d.advise(Noted, subject, "the target has no partner section", "The scenarios with a second GMS are skipped.",
			d.set("partner.id", "an identity on the server's list of authorised GMSs"))
	case !partner.Receives():
		d.advise(Noted, subject, "the partner has no group_id", "The scenarios in which the server turns to the partner are skipped.",
			d.set("partner.group_id", "an ID with {unique} that the server routes to the partner"))
	default:
		d.say(NotTried, subject, "only a run shows whether the server authorises %s, and routes %s to it", partner.ID, partner.GroupID)
	}
}
