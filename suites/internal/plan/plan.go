// Package plan turns a scenario and a target into a job with its claims, or the reason for a skip. It opens no socket.
package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/yamlfile"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// Job is a scenario as it applies to a target.
type Job struct {
	*scenarios.Scenario
	Labels []string
	// Skipped says what the target lacks.
	Skipped string

	Server  *target.Server
	Planned []Document
	// Users are the actors whose state on the server the steps touch.
	Users []string
	// Waits counts the steps that sit out a timer.
	Waits int
	// Parts are what a scenario that is made of others plays, and LeftOut names those that it does not.
	Parts   []*Job
	LeftOut string

	namesFolder bool
}

// Document is a scenario's document before a cast gives it a path.
type Document struct {
	Name, Owner string
	Usage       *target.Usage
	// Absent is set for one that is not created beforehand.
	Absent bool
	// Written, Deleted and Prompted say what the steps do to it. An absent one cannot be lost, so it never counts as deleted.
	Written, Deleted, Prompted bool
}

// Rule notes in a job what one kind of step does. It says what the target lacks for that, or "".
type Rule func(*Job, *target.Target) string

// Has reports whether the job carries a label.
func (j *Job) Has(label string) bool { return slices.Contains(j.Labels, label) }

// Plan works out whether and how a scenario can run against a target.
func Plan(s *scenarios.Scenario, t *target.Target, slow bool, rules ...Rule) *Job {
	server := t.Server(s.Server())
	if server == nil {
		return &Job{Scenario: s, Labels: s.Labels, Skipped: fmt.Sprintf("the target has no %s section", s.Server())}
	}
	if s.Parts != nil {
		return planParts(s, t, slow, rules)
	}
	var j *Job
	for _, anyUsage := range candidates(s, server) {
		next := planOn(s, t, anyUsage, rules)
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

func planOn(s *scenarios.Scenario, t *target.Target, anyUsage string, rules []Rule) *Job {
	j := &Job{Scenario: s, Labels: slices.Clone(s.Labels), Server: t.Server(s.Server())}
	if j.Skipped = j.planDocuments(anyUsage); j.Skipped == "" {
		j.Skipped = j.lacking(t, rules)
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
		u := j.Server.Usage(name)
		if u == nil {
			return "the target does not declare the usage " + name
		}
		if u.Identifier != "" && u.IDs == "" {
			return fmt.Sprintf("the target gives no %s.group_id, so no group can be created", j.Server.Kind)
		}
		if !u.Provisioned && len(u.Writers) == 0 {
			return fmt.Sprintf("the target does not allow writing %[1]s (usages.%[1]s.write)", name)
		}
		if node := j.MissingNode(pair.Key, u.Usage); node != "" {
			return fmt.Sprintf("the usage %s has no node for $%s.%s", name, pair.Key, node)
		}
		j.namesFolder = j.namesFolder || u.IDs != "" && namesFolder(j.Scenario)
		j.Planned = append(j.Planned, Document{Name: pair.Key, Owner: cmp.Or(pair.Value.Owner, "user"), Usage: u, Absent: pair.Value.Absent, Written: !u.Provisioned})
		// A document that must first be created is written, whatever the steps do.
		for _, label := range []string{"xcap", "writes"} {
			if !u.Provisioned && !j.Has(label) {
				j.Labels = append(j.Labels, label)
			}
		}
	}
	return ""
}

// Document returns a document by name, or for "" the first. It is nil in a scenario that has none.
func (j *Job) Document(name string) *Document {
	for i := range j.Planned {
		if name == "" || j.Planned[i].Name == name {
			return &j.Planned[i]
		}
	}
	return nil
}

// Actor settles who plays reader, writer and operator for this document, which may be nil.
func (d *Document) Actor(name string) string {
	if d == nil {
		return name
	}
	switch name {
	case "reader":
		return target.FirstAllowed(d.Usage.Readers, d.Owner)
	case "writer", "operator":
		return target.FirstAllowed(d.Usage.Writers, d.Owner)
	}
	return name
}

// Path is where the document lies for a cast.
func (d *Document) Path(cast target.Cast) string {
	return d.Usage.PathFor(cast.Identity(d.Owner), cast.Organisation)
}

// Result starts the job's result, as skipped.
func (j *Job) Result() reports.Result {
	result := reports.Result{ID: j.ID, Title: j.Title, Labels: j.Labels, Verdict: reports.Skipped, Reason: j.Skipped}
	if len(j.Planned) > 0 {
		result.Usage = j.Planned[0].Usage.Name
	} else if len(j.Documents) > 0 {
		result.Usage = j.Documents[0].Value.Usage
	}
	return result
}

// Skip is the result of a job that cannot run. It names its requirements, so that a report can say why each is untested.
func (j *Job) Skip(catalogue *scenarios.Catalogue) reports.Result {
	result := j.Result()
	for _, id := range j.Requirements() {
		check := judge.NewCheck(catalogue.Requirement(id))
		check.Verdict, check.Expected, check.Actual = reports.Skipped, catalogue.Requirement(id).Text, j.Skipped
		result.Checks = append(result.Checks, check)
	}
	return result
}

// lacking says why the target cannot play the steps, or "".
func (j *Job) lacking(t *target.Target, rules []Rule) string {
	if j.Has("sip") && j.Server.Address == nil {
		return fmt.Sprintf("the target gives no sip address for the %s", j.Server.Kind)
	}
	if j.Has("xcap") && j.Server.Root == nil {
		return fmt.Sprintf("the %s server has no XCAP root", j.Server.Kind)
	}
	var reason string
	for _, rule := range rules {
		reason = cmp.Or(reason, rule(j, t))
	}
	for _, step := range j.AllSteps() {
		if d := j.Document(step.Document); reason == "" && step.Actor() == "reader" && d.Actor("reader") == "" {
			return "the target lets nobody read " + d.Usage.Name
		}
		if reason == "" && step.Transport != "" && !slices.Contains(j.Server.SIPTransports, step.Transport) {
			return fmt.Sprintf("the target does not list %s among sip_transports", step.Transport)
		}
	}
	return cmp.Or(reason, j.unmetNeed(t), j.unfitForHTTP(t), j.unmodelled(), j.unavailableToken(t), j.unavailableProtection(t), j.unreachableThroughCore(t))
}

// Any reports whether one of the job's documents has a trait.
func (j *Job) Any(trait func(Document) bool) bool { return slices.ContainsFunc(j.Planned, trait) }

// Claims returns the folders and users that the job uses with a cast, and for each whether it changes them.
func (j *Job) Claims(cast target.Cast) map[string]bool {
	if j.Parts != nil {
		return joinClaims(j.Parts, cast)
	}
	claims := map[string]bool{}
	for _, d := range j.Planned {
		folder := j.Server.Folder(d.Path(cast))
		// A document with a random name is the scenario's own, and matters only to one that looks at the whole folder.
		claims[folder] = claims[folder] || d.Written && (d.Usage.IDs == "" || j.namesFolder)
		// No other job may delete what this document refers to, or it could be neither written nor put back.
		if referred := j.Server.Usage(d.Usage.RefersTo); referred != nil && d.Written {
			folder = j.Server.Folder(referred.PathFor(cast.Identity(d.Owner), cast.Organisation))
			if _, claimed := claims[folder]; !claimed {
				claims[folder] = false
			}
		}
	}
	for _, actor := range j.Users {
		claims[j.Server.Kind+" "+cast.Identity(actor).PublicIdentity()] = true
	}
	return claims
}

func namesFolder(s *scenarios.Scenario) bool {
	return slices.ContainsFunc(s.AllSteps(), func(step scenarios.Step) bool {
		return slices.ContainsFunc(step.Variables(), func(name string) bool { return strings.HasSuffix(name, ".folder") })
	})
}
