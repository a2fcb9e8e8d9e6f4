package engine

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/mcxspec/mcxspec/internal/files/yamlfile"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/custody"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// Job is a scenario as it applies to a target.
type Job struct {
	*scenarios.Scenario
	Labels []string
	// Skipped says what the target lacks.
	Skipped string

	server    *target.Server
	documents []plannedDocument
	// served are the actors of the steps on a user's state.
	served []string
	// waits counts the steps that sit out a timer.
	waits int
}

// plannedDocument is a scenario's document before a cast gives it a path.
type plannedDocument struct {
	name, owner string
	usage       *target.Usage
	// absent is set for one that is not created beforehand.
	absent bool
	// written, deleted and prompted say what the steps do to it. An absent one cannot be lost, so it never counts as deleted.
	written, deleted, prompted bool
}

// Has reports whether the job carries a label.
func (j *Job) Has(label string) bool { return slices.Contains(j.Labels, label) }

// Plan works out whether and how a scenario can run against a target.
func Plan(s *scenarios.Scenario, t *target.Target, slow bool) *Job {
	server := t.Server(s.Server())
	if server == nil {
		return &Job{Scenario: s, Labels: s.Labels, Skipped: fmt.Sprintf("the target has no %s section", s.Server())}
	}
	var j *Job
	for _, anyUsage := range candidates(s, server) {
		next := &Job{Scenario: s, Labels: slices.Clone(s.Labels), server: server}
		if next.Skipped = next.planDocuments(anyUsage); next.Skipped == "" {
			next.Skipped = cmp.Or(next.planSteps(), next.missingPartner(t), next.unmetNeed(t), next.unavailableToken(t), next.unavailableProtection(t), next.unreachableThroughCore(t), next.unseenBinding(t))
		}
		if j = cmp.Or(j, next); next.Skipped == "" {
			j = next
			break
		}
	}
	if j.Skipped == "" && s.Has("slow") && !slow {
		j.Skipped = "it waits long on a protocol timer; run with --slow"
	}
	return j
}

// candidates are the usages that "any" can stand for, in the target's order.
func candidates(s *scenarios.Scenario, server *target.Server) []string {
	open := slices.ContainsFunc(s.Documents, func(d yamlfile.Pair[scenarios.Document]) bool { return d.Value.Usage == scenarios.AnyUsage })
	if !open || len(server.Declared) == 0 {
		return []string{scenarios.AnyUsage}
	}
	var names []string
	for _, u := range server.Declared {
		names = append(names, u.Name)
	}
	return names
}

func (j *Job) planDocuments(anyUsage string) string {
	for _, pair := range j.Documents {
		name := pair.Value.Usage
		if name == scenarios.AnyUsage {
			name = anyUsage
		}
		u := j.server.Usage(name)
		if u == nil {
			return "the target does not declare the usage " + name
		}
		if u.Identifier != "" && u.IDs == "" {
			return fmt.Sprintf("the target gives no %s.group_id, so no group can be created", j.server.Kind)
		}
		if !u.Provisioned && len(u.Writers) == 0 {
			return fmt.Sprintf("the target does not allow writing %[1]s (usages.%[1]s.write)", name)
		}
		if node := j.MissingNode(pair.Key, u.Usage); node != "" {
			return fmt.Sprintf("the usage %s has no node for $%s.%s", name, pair.Key, node)
		}
		j.documents = append(j.documents, plannedDocument{name: pair.Key, owner: cmp.Or(pair.Value.Owner, "user"), usage: u, absent: pair.Value.Absent, written: !u.Provisioned})
		// A document that must first be created is written, whatever the steps do.
		for _, label := range []string{"xcap", "writes"} {
			if !u.Provisioned && !j.Has(label) {
				j.Labels = append(j.Labels, label)
			}
		}
	}
	return ""
}

// document returns a document by name, or for "" the first. It is nil in a scenario that has none.
func (j *Job) document(name string) *plannedDocument {
	for i := range j.documents {
		if name == "" || j.documents[i].name == name {
			return &j.documents[i]
		}
	}
	return nil
}

func (j *Job) planSteps() string {
	if j.Has("sip") && j.server.Address == nil {
		return fmt.Sprintf("the target gives no sip address for the %s", j.server.Kind)
	}
	if j.Has("xcap") && j.server.Root == nil {
		return fmt.Sprintf("the %s server has no XCAP root", j.server.Kind)
	}
	for _, step := range j.AllSteps() {
		document := j.document(step.Document)
		if step.Action() == "await" || step.Listens() || step.After != "" {
			j.waits++
		}
		if step.Service() && !slices.Contains(j.served, step.Actor()) {
			j.served = append(j.served, step.Actor())
		}
		if step.Writes() {
			document.written = true
			document.deleted = document.deleted || deletesDocument(&step) && !document.absent
			document.prompted = document.prompted || j.hooked(&step) && document.usage.Change.Prompt
		}
		switch {
		case j.hooked(&step):
			if j.witness(document) == "" {
				return "the target lets nobody read " + document.usage.Name + ", so a change cannot be confirmed"
			}
		case step.Action() == "change" && len(document.usage.Writers) == 0:
			return fmt.Sprintf("the target does not allow writing %[1]s (usages.%[1]s.write), and has no hook to change it (hooks.change)", document.usage.Name)
		case step.Writes() && len(document.usage.Writers) == 0:
			return fmt.Sprintf("the target does not allow writing %[1]s (usages.%[1]s.write)", document.usage.Name)
		case deletesDocument(&step) && step.Actor() == "writer" && !document.usage.Deletable:
			return traits()["deletable"](document.usage)
		case step.Actor() == "reader" && document.actor("reader") == "":
			return "the target lets nobody read " + document.usage.Name
		case step.Transport != "" && !slices.Contains(j.server.SIPTransports, step.Transport):
			return fmt.Sprintf("the target does not list %s among sip_transports", step.Transport)
		case step.To != "" && step.URI == "":
			if uri, key, _ := j.server.RequestURI(step.To); uri == "" {
				return "the target sets no " + key
			}
		}
	}
	return ""
}

// actor settles who plays reader, writer and operator for this document.
func (d *plannedDocument) actor(name string) string {
	switch name {
	case "reader":
		return target.FirstAllowed(d.usage.Readers, d.owner)
	case "writer", "operator":
		return target.FirstAllowed(d.usage.Writers, d.owner)
	}
	return name
}

func (d *plannedDocument) path(cast target.Cast) string {
	return d.usage.PathFor(cast.Identity(d.owner), cast.Organisation)
}

// claim is a hold on a folder of documents or on a user's state, so that scenarios do not see each other's changes.
type claim struct {
	folder    string
	exclusive bool
}

func (j *Job) claims(cast target.Cast) []claim {
	claims := make([]claim, len(j.documents))
	for i, d := range j.documents {
		claims[i] = claim{folder: custody.Folder(j.server, d.path(cast)), exclusive: d.written}
	}
	for _, user := range j.userStates(cast) {
		claims = append(claims, claim{folder: j.server.Kind + " " + user, exclusive: true})
	}
	return claims
}

// ClaimsUsers reports whether the job needs users that no other job is using.
func (j *Job) ClaimsUsers() bool { return j.Skipped == "" && len(j.served) > 0 }

// userStates returns, in order, the public identities whose registrations, publications or binding the job touches.
func (j *Job) userStates(cast target.Cast) []string {
	var users []string
	for _, actor := range j.served {
		users = append(users, cast.Identity(actor).PublicIdentity())
	}
	slices.Sort(users)
	return slices.Compact(users)
}
