// Package doctor probes a target, tells its mistakes from the server's faults, and foresees what a run cannot decide.
package doctor

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/yamlfile"
	"github.com/mcxspec/mcxspec/suites/internal/engine"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

type (
	Condition = engine.Condition
	Finding   = engine.Finding
)

const Healthy, Noted, Faulty, Breach, NotTried = engine.Healthy, engine.Noted, engine.Faulty, engine.Breach, engine.NotTried

// leaveOn is the advice on every fault of the server.
const leaveOn = "mend the server, and leave the test on: a run reports this"

// Diagnose probes a target with GET, SUBSCRIBE and OPTIONS, and with write set tries a write under custody. It runs no hook.
// An error means that nothing was sent.
func Diagnose(ctx context.Context, described *target.Target, write bool, found func(Finding)) (*Outlook, error) {
	t := *described
	// Only a write has a throttle to wait out, or must be waited for to be undone. Without one, an answer is late much sooner than in a run.
	if patience := t.Timeouts.Connect + t.Timeouts.Settle; !write {
		t.Timeouts.HTTP, t.Timeouts.SIP, t.Timeouts.Notify = min(t.Timeouts.HTTP, patience), min(t.Timeouts.SIP, patience), min(t.Timeouts.Notify, patience)
	}
	l, err := lab.Open(&t, lab.Operator{}, lab.Recorded)
	if err != nil {
		return nil, err
	}
	defer l.Close()
	outlook := &Outlook{obstacles: map[need]string{}, written: map[need]bool{}}
	if left := l.Keeper.Unrestored(ctx, nil); left != "" {
		found(Finding{Condition: Faulty, Subject: "backups", Seen: left, Cause: "A run was killed, or could not put a document back.", Change: "run " + l.Keeper.RestoreCommand()})
		outlook.unrestored = "nothing is written while backups are left"
	} else if write {
		// What is not back is told even after an interruption.
		defer func() {
			l.Keeper.Settle(ctx)
			for _, problem := range l.Problems() {
				found(Finding{Condition: Faulty, Subject: "writes", Seen: problem})
			}
		}()
	}
	var changes yamlfile.Pairs[string]
	for _, server := range t.Servers {
		d := &doctor{lab: l, target: &t, server: l.Server(server.Kind), refused: map[string]bool{}, tokenless: map[string]bool{}, fetched: map[fetchKey]fetched{}, changes: &changes, outlook: outlook, write: write}
		d.found = func(f Finding) {
			// What an interruption cut short says nothing of the target.
			if ctx.Err() == nil {
				hide := l.Secrets.String
				found(Finding{Condition: f.Condition, Subject: server.Kind + " " + f.Subject, Seen: hide(f.Seen), Cause: hide(f.Cause), Change: hide(f.Change)})
			}
		}
		d.examineKeys()
		if server.Root == nil {
			d.examineByOptions(ctx)
			continue
		}
		d.examineXCAP(ctx)
		d.examineSIP(ctx)
		d.suggestHook()
		if write {
			d.examineWrites(ctx)
		}
		if server == t.Server("gms") {
			d.examinePartner()
		}
	}
	return outlook, nil
}

// doctor examines one server.
type doctor struct {
	lab     *lab.Lab
	target  *target.Target
	server  *lab.Server
	found   func(Finding)
	outlook *Outlook

	fetched map[fetchKey]fetched
	// refused holds the actors whose credentials are missing or turned down, and tokenless those of the first kind.
	refused, tokenless map[string]bool
	// usable are the usages whose path is right as far as can be told, or was put right.
	usable []*target.Usage
	// notifying are the SUBSCRIBEs that brought a NOTIFY.
	notifying []*attempt
	// write is the user's consent to one write of each usage.
	write bool
	// keysUsable is set if a user can send the server a CSK.
	keysUsable bool
	// changes are those asked for so far on any server, each with the subject that asked.
	changes *yamlfile.Pairs[string]
}

func (d *doctor) say(condition Condition, subject, format string, args ...any) {
	d.found(Finding{Condition: condition, Subject: subject, Seen: fmt.Sprintf(format, args...)})
}

// advise reports a finding with its remedy. A remedy that was given before is not given again.
func (d *doctor) advise(condition Condition, subject, seen, cause, change string) {
	if earlier, given := d.changes.Get(change); given {
		d.say(Noted, subject, "%s; see %q above", seen, earlier)
		return
	}
	*d.changes = append(*d.changes, yamlfile.Pair[string]{Key: change, Value: d.server.Kind + " " + subject})
	d.found(Finding{Condition: condition, Subject: subject, Seen: seen, Cause: cause, Change: change})
}

// blame reports a fault of the server. Each is given in full, since no line of the target mends it.
func (d *doctor) blame(subject, seen, cause, clause string, more ...string) {
	d.found(Finding{Condition: Breach, Subject: subject, Seen: seen, Cause: fmt.Sprintf("%s This breaks %s.", cause, clause),
		Change: strings.Join(append([]string{leaveOn}, more...), "; ")})
}

// clause chooses between the specifications of a CMS and a GMS.
func (d *doctor) clause(ofCMS, ofGMS string) string {
	if d.server.Kind == "gms" {
		return "TS 24.481 " + ofGMS
	}
	return "TS 24.484 " + ofCMS
}

// at words a change at a dotted key, or in the section where that key belongs.
func (d *doctor) at(key, format string, args ...any) string {
	return fmt.Sprintf("%s: %s", d.target.Where(strings.Split(key, ".")...), fmt.Sprintf(format, args...))
}

// set words a new value for a dotted key.
func (d *doctor) set(key, value string) string { return d.at(key, "set %s to %s", key, value) }

// key returns the dotted name of a key in the server's section.
func (d *doctor) key(names ...string) string { return d.server.Kind + "." + strings.Join(names, ".") }

// identityKey is the dotted key of an actor's identity.
func identityKey(actor string) string {
	return "identities." + cmp.Or(map[string]string{"user": "users", "unlisted-server": "unlisted_server"}[actor], actor)
}

// readers returns the kinds of identity that may read a usage's document and are not known to be refused.
func (d *doctor) readers(u *target.Usage) []string {
	return slices.DeleteFunc([]string{"user", "admin", "server"}, func(actor string) bool {
		return d.refused[actor] || !target.Allows(u.Readers, actor, "user")
	})
}

// witnesses returns the readers of a usage, and then whoever else might be shown where its document is.
func (d *doctor) witnesses(u *target.Usage) []string {
	all := d.readers(u)
	for _, actor := range []string{"user", "admin", "server", "anonymous"} {
		if !d.refused[actor] && !slices.Contains(all, actor) {
			all = append(all, actor)
		}
	}
	return all
}

func (d *doctor) slowHint() string {
	return fmt.Sprintf("If the server is only slow, raise timeouts.connect (%s)", d.target.Timeouts.Connect)
}

func (d *doctor) visit(cast int) *lab.Visit {
	return d.lab.Visit("doctor", d.server.Server, d.target.Pool.Cast(cast))
}
