package plan

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/files/nearest"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// feature is something that a scenario can need of a target.
type feature struct {
	has     func(*target.Target, *target.Server) bool
	lacking string
}

func features() map[string]feature {
	return map[string]feature{
		"http-authorization": {
			func(_ *target.Target, s *target.Server) bool { return s.Checks("http") },
			"the target says that HTTP requests are not authorised",
		},
		"https": {
			func(_ *target.Target, s *target.Server) bool { return s.Root != nil && s.Root.Scheme == "https" },
			"the target's xcap_root is plain HTTP",
		},
		"plain-http": {
			func(_ *target.Target, s *target.Server) bool { return s.Root != nil && s.Root.Scheme == "http" },
			"the target's xcap_root has TLS",
		},
		"minted-tokens": {mintsTokens, "the users' tokens come from elsewhere, or have claims of their own, so none can be made for an unknown user"},
		"publish-authorization": {
			func(_ *target.Target, s *target.Server) bool { return s.Checks("publish") },
			"the target says that PUBLISH requests are not authorised",
		},
		"publish-to-user": {
			func(t *target.Target, _ *target.Server) bool { return t.MCPTT == nil || t.MCPTT.PublishTo != "psi" },
			"the target has all users publish to one Request-URI (mcptt.publish_to)",
		},
		"subscribe-authorization": {
			func(_ *target.Target, s *target.Server) bool { return s.Checks("subscribe") },
			"the target says that subscriptions are not authorised",
		},
	}
}

// traits are what a scenario can need of a document. Each says why a usage lacks it, or "".
func traits() map[string]func(*target.Usage) string {
	return map[string]func(*target.Usage) string{
		"deletable": func(u *target.Usage) string {
			if u.Deletable {
				return ""
			}
			return fmt.Sprintf("the target does not allow deleting %[1]s (usages.%[1]s.deletable)", u.Name)
		},
		"per-user": func(u *target.Usage) string {
			if strings.HasPrefix(u.Path, u.AUID+"/users/") {
				return ""
			}
			return fmt.Sprintf("the target keeps %s outside the users tree", u.Name)
		},
	}
}

var (
	traitNeed   = regexp.MustCompile(`^(\S+) is (\S+)$`)
	editionNeed = regexp.MustCompile(`^edition (not )?(\S+)$`)
	accessNeed  = regexp.MustCompile(`^(\S+) may (not )?(read|write) (\S+)$`)
)

// unmetNeed says which of the scenario's needs the target does not meet, or "".
func (j *Job) unmetNeed(t *target.Target) string {
	for _, need := range j.Needs {
		if parts := editionNeed.FindStringSubmatch(need); parts != nil {
			if t.Edition == parts[2] == (parts[1] != "") {
				return "it does not apply to edition " + t.Edition
			}
		} else if parts := accessNeed.FindStringSubmatch(need); parts != nil {
			if unmet := j.Document(parts[4]).unmetAccess(parts[1], parts[3], parts[2] == ""); unmet != "" {
				return unmet
			}
		} else if parts := traitNeed.FindStringSubmatch(need); parts != nil {
			if unmet := traits()[parts[2]](j.Document(parts[1]).Usage); unmet != "" {
				return unmet
			}
		} else if f := features()[need]; !f.has(t, j.Server) {
			return f.lacking
		}
	}
	return ""
}

func (d *Document) unmetAccess(actor, verb string, wanted bool) string {
	list := d.Usage.Readers
	if verb == "write" {
		list = d.Usage.Writers
	}
	allowed := target.Allows(list, d.Actor(actor), d.Owner)
	// No source says what a listed server or an administrator may not read, so only the target can.
	guessed := verb == "read" && !d.Usage.ReadStated && (actor == "server" || actor == "admin")
	switch {
	case wanted && !allowed:
		return fmt.Sprintf("the target does not let %s %s %s", actor, verb, d.Usage.Name)
	case !wanted && (allowed || guessed):
		return fmt.Sprintf("the target does not forbid %s to %s %s", actor, verb, d.Usage.Name)
	}
	return ""
}

// VerifyNeed finds the mistake in one of a scenario's needs.
func VerifyNeed(s *scenarios.Scenario, need string) error {
	if parts := editionNeed.FindStringSubmatch(need); parts != nil {
		if !slices.Contains(usage.Editions(), usage.Edition(parts[2])) {
			return fmt.Errorf("unknown edition %q", parts[2])
		}
		return nil
	}
	if parts := accessNeed.FindStringSubmatch(need); parts != nil {
		if err := nearest.OneOf("actor", parts[1], scenarios.Step{}.OpenKeys()); err != nil {
			return err
		}
		return nearest.OneOf("document", parts[4], s.Documents.Keys())
	}
	if parts := traitNeed.FindStringSubmatch(need); parts != nil {
		return cmp.Or(nearest.OneOf("document", parts[1], s.Documents.Keys()), nearest.OneOf("trait", parts[2], slices.Sorted(maps.Keys(traits()))))
	}
	if strings.Contains(need, " ") {
		return fmt.Errorf("the need %q is not of the form 'edition [not] NAME', 'DOCUMENT is TRAIT' or 'ACTOR may [not] read|write DOCUMENT'", need)
	}
	return nearest.OneOf("feature", need, slices.Sorted(maps.Keys(features())))
}

// Undeletable says why a usage's documents may not be deleted, or "".
func Undeletable(u *target.Usage) string { return traits()["deletable"](u) }
