package doctor

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// examineKeys finds out whether the first users can send this server a CSK now.
func (d *doctor) examineKeys() {
	const subject = "key material"
	keys, now := d.target.Protection, time.Now()
	if keys == nil {
		return
	}
	uri := keys.Servers.URI(d.server.Kind)
	if uri == "" {
		d.advise(Noted, subject, "the target gives no URI for this server's keys", "Its protected scenarios are skipped.",
			d.set("protection.servers."+d.server.Kind, "the URI under which the server holds its keys"))
		return
	}
	users := d.target.Pool.Users
	if keys.InitFile == "" {
		users = users[:1] // the simulated KMS issues keys to anyone
	}
	for _, user := range users {
		if _, err := keys.Source.KeySet(user.ID, now); err != nil {
			d.advise(Faulty, subject, err.Error(), "A user's keys are missing, or are for another key period.",
				d.set("protection.kms_keyprov_files", "current key-provisioning responses for each user"))
			return
		}
	}
	domain := keys.Source.Domain()
	d.keysUsable = true
	d.say(Healthy, subject, "the users' keys from %s hold until %s, and CSKs go to %s", domain.URI, domain.PeriodEnd(now).Format(time.RFC3339), uri)
}

// reading is one way to set the keys on which servers differ.
type reading struct {
	keys target.ProtectionKeys
	// changes are the names and values that differ from the target's.
	changes [][2]string
}

// readings lists every combination, starting with the target's own and going on to those with more changes.
func readings(own target.ProtectionKeys) []reading {
	all := []reading{{keys: own}}
	for _, setting := range []struct {
		name, usual, other string
		field              func(*target.ProtectionKeys) *string
	}{
		{"xml_keys", "derived", "direct", func(k *target.ProtectionKeys) *string { return &k.XMLKeys }},
		{"mikey_layout", "uids", "uris", func(k *target.ProtectionKeys) *string { return &k.Layout }},
		{"resource_list", "content", "uris", func(k *target.ProtectionKeys) *string { return &k.ResourceList }},
	} {
		value := setting.other
		if *setting.field(&own) == value {
			value = setting.usual
		}
		for _, r := range all {
			*setting.field(&r.keys) = value
			r.changes = append(slices.Clone(r.changes), [2]string{"protection." + setting.name, value})
			all = append(all, r)
		}
	}
	slices.SortStableFunc(all, func(a, b reading) int { return cmp.Compare(len(a.changes), len(b.changes)) })
	return all
}

// examineProtection repeats a client's accepted SUBSCRIBE with protection, in each reading until the server understands one.
func (d *doctor) examineProtection(ctx context.Context, accepted []*attempt) {
	const subject = "protected SUBSCRIBE"
	if !d.keysUsable {
		return
	}
	i := slices.IndexFunc(accepted, func(a *attempt) bool { return a.to == "proxy" })
	if i < 0 {
		d.say(NotTried, subject, "a client's SUBSCRIBE in clear must be accepted first")
		return
	}
	var own *attempt
	for _, r := range readings(*d.target.Protection) {
		a := &attempt{to: "proxy", actor: accepted[i].actor, usage: accepted[i].usage, protection: "valid", keys: &r.keys}
		d.subscribe(ctx, a)
		own = cmp.Or(own, a)
		// A server may accept what it cannot read, and then reports none of the documents.
		if !a.answer.served() || accepted[i].entries > 0 && a.entries == 0 {
			continue
		}
		if a == own {
			d.sayProtected(subject, a)
			return
		}
		d.block(need{what: protection}, "a protected SUBSCRIBE is not understood")
		var changes []string
		for _, change := range r.changes {
			changes = append(changes, d.set(change[0], change[1]))
		}
		d.advise(Faulty, subject, own.outcome()+", but one in another form is accepted", "The server reads the specifications in another way.", strings.Join(changes, "; "))
		return
	}
	if own.answer.served() {
		d.say(Noted, subject, "%s, and no other form does better; a run says more", own.outcome())
		return
	}
	d.block(need{what: protection}, "a protected SUBSCRIBE is not understood")
	key := "protection.servers." + d.server.Kind
	d.advise(Faulty, subject, own.outcome()+", and no other form is accepted",
		"The server lacks this KMS's keys for the current period, holds them under another URI, or has protection turned off.",
		d.at(key, "check %s, and load the keys that \"mcxspec init\" lists", key))
}

func (d *doctor) sayProtected(subject string, a *attempt) {
	if a.entries > 0 && !a.hidden {
		d.blame(subject, fmt.Sprintf("it got %s, but its NOTIFY is not encrypted", a.answer), "The server shows in clear what was asked for under protection.", "TS 24.484 6.3.13.3.2.2")
		return
	}
	d.say(Healthy, subject, "it got %s", a.answer)
}

// outcome describes a protected SUBSCRIBE that the server did not understand.
func (a *attempt) outcome() string {
	if a.answer.served() {
		return fmt.Sprintf("it got %s, and no NOTIFY in which a document can be read", a.answer)
	}
	if a.answer.err == nil && a.answer.Get("Warning") != "" {
		return fmt.Sprintf("it got %s (Warning: %.100s)", a.answer, a.answer.Get("Warning"))
	}
	return fmt.Sprintf("it got %s", a.answer)
}
