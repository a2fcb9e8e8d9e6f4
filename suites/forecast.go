package suites

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/doctor"
	"github.com/mcxspec/mcxspec/suites/internal/plan"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// Forecast is what the probes of Examine let one expect of a run.
type Forecast struct {
	// Undecided counts the scenarios that run, and need what was seen not to work. They end inconclusive, or fail for that cause.
	Undecided []Omission
	// Untried counts the others that depend on a write or a hook that was not tried.
	Untried int
	// Profiles has one for each server of the target.
	Profiles []ProfileReach
	// Length is a guess at how long a run takes on a quick server. The other two are that guess for a larger target.
	Length, WithAnotherUser, WithAnotherOrganisation time.Duration
}

// ProfileReach says whether a run could test all that a profile demands. It can if there is no gap.
type ProfileReach struct {
	Name string
	Gaps []ProfileGap
	// Options are those that could be tested as well.
	Options []string
}

// ProfileGap is a reason for which mandatory requirements would go untested.
type ProfileGap struct {
	Reason       string
	Requirements int
}

const cmsTLS = "24.484/6.2.2/tls"

// prospect is a job, and why it will show nothing, or "".
type prospect struct {
	*plan.Job
	hindrance string
}

func forecast(t *target.Target, catalogue *scenarios.Catalogue, outlook *doctor.Outlook) *Forecast {
	f := &Forecast{Length: length(catalogue, t, 0, 0), WithAnotherUser: length(catalogue, t, 1, 0), WithAnotherOrganisation: length(catalogue, t, 0, 1)}
	planned, undecided := planner(catalogue, t, false), map[string]int{}
	var prospects []prospect
	for _, s := range catalogue.Scenarios {
		p := prospect{Job: planned(s)}
		if p.Skipped != "" {
			p.hindrance = withKey(t, s.Server(), p.Skipped)
		} else if p.hindrance = outlook.Obstacle(p.Job); p.hindrance != "" {
			undecided[p.hindrance]++
		} else if root := p.Server.Root; root != nil && root.Scheme == "http" && slices.Contains(s.Requirements(), cmsTLS) {
			// It runs, but only to show that TLS is lacking.
			p.hindrance = withKey(t, s.Server(), "the target's xcap_root is plain HTTP")
		} else if outlook.Untried(p.Job) {
			f.Untried++
		}
		prospects = append(prospects, p)
	}
	f.Undecided = commonestFirst(undecided)
	for _, server := range t.Servers {
		base, err := findProfile(server.Kind)
		if err != nil {
			continue // no profile is named after this kind of server
		}
		reach := ProfileReach{Name: base.Name, Gaps: base.gaps(prospects)}
		for _, option := range base.Unclaimed {
			if p, err := findProfile(base.Name + "+" + option); err == nil && len(reach.Gaps) == 0 && len(p.gaps(prospects)) == 0 {
				reach.Options = append(reach.Options, option)
			}
		}
		f.Profiles = append(f.Profiles, reach)
	}
	return f
}

// length guesses how long a run takes if the target had some more users and organisations.
func length(catalogue *scenarios.Catalogue, t *target.Target, users, organisations int) time.Duration {
	grown := *t
	grown.Pool = t.Pool.Grown(users, organisations)
	planned := planner(catalogue, &grown, false)
	var jobs []*plan.Job
	for _, s := range catalogue.Scenarios {
		jobs = append(jobs, planned(s))
	}
	return plan.Estimate(jobs, &grown.Pool, t.Parallel)
}

// gaps gives each duty that no scenario can test, on one of its usages, the commonest reason among those scenarios.
func (p *profile) gaps(prospects []prospect) (gaps []ProfileGap) {
	checking := map[string][]prospect{}
	for _, job := range prospects {
		if p.covers(job.Scenario) {
			for _, id := range job.Requirements() {
				checking[id] = append(checking[id], job)
			}
		}
	}
	counts := map[string]int{}
	for _, duty := range p.Duties {
		if duty.Conditional {
			continue
		}
		var reasons []string
		for _, usage := range append([]string{""}, duty.Usages...) {
			hindrances := map[string]int{}
			for _, job := range checking[duty.Requirement] {
				if usage == "" || job.Result().Usage == usage {
					hindrances[job.hindrance] += job.weight()
				}
			}
			if len(hindrances) > 0 && hindrances[""] == 0 {
				reasons = append(reasons, commonestFirst(hindrances)[0].Reason)
			}
		}
		for _, reason := range slices.Compact(slices.Sorted(slices.Values(reasons))) {
			counts[reason]++
		}
	}
	for _, o := range commonestFirst(counts) {
		gaps = append(gaps, ProfileGap{o.Reason, o.Scenarios})
	}
	return gaps
}

// weight puts what holds back a scenario that runs before any reason for a skip.
func (p prospect) weight() int {
	if p.Skipped == "" {
		return 1000
	}
	return 1
}

// withKey adds to the reason for a skip the key that lifts it, and that key's place.
func withKey(t *target.Target, server, reason string) string {
	for _, rule := range skipKeys() {
		if match := rule.reason.FindStringSubmatchIndex(reason); match != nil {
			key := string(rule.reason.ExpandString(nil, strings.Replace(rule.key, "SERVER", server, 1), reason, match))
			return fmt.Sprintf("%s; see %s (%s)", reason, key, t.Where(strings.Split(key, ".")...))
		}
	}
	return reason
}

type skipKey struct {
	reason *regexp.Regexp
	key    string
}

var skipKeys = sync.OnceValue(func() (rules []skipKey) {
	for _, rule := range [][2]string{
		{`\((usages\.[^)]+)\)`, "SERVER.$1"},
		{`\(([a-z]+\.[a-z_.]+)\)`, "$1"},
		{`declare the usage (\S+)`, "SERVER.usages.$1"},
		{`(?:let|forbid) .*(read|write) (\S+)$`, "SERVER.usages.$2.$1"},
		{`keeps (\S+) outside`, "SERVER.usages.$1.path"},
		{`HTTP requests are not authorised`, "SERVER.authorization.http"},
		{`PUBLISH requests are not authorised`, "SERVER.authorization.publish"},
		{`subscriptions are not authorised`, "SERVER.authorization.subscribe"},
		{`no sip address`, "SERVER.sip"},
		{`\b(xcap_root|sip_transports|group_id|[a-z_]+_psi)\b`, "SERVER.$1"},
		{`no (\w+) section`, "$1"},
		{`token`, "tokens"},
	} {
		rules = append(rules, skipKey{regexp.MustCompile(rule[0]), rule[1]})
	}
	return rules
})
