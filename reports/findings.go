package reports

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/reports/internal/behaviour"
)

// Finding is one behaviour of a server, with all the results that show it.
type Finding struct {
	// ID is the same for the same behaviour in another run.
	ID string `json:"id"`
	// Verdict is Fail or Warn.
	Verdict Verdict `json:"verdict"`
	// Party is who is at fault in observed traffic.
	Party        string   `json:"party,omitempty"`
	Summary      string   `json:"summary"`
	Requirements []string `json:"requirements"`
	// Results are the IDs of the results that show it, the example first. Blocks are those that it left undecided.
	Results []string `json:"results"`
	Blocks  []string `json:"blocks"`
	// Example is a check of the first result, and Again the command that repeats it.
	Example Check  `json:"example"`
	Again   string `json:"again,omitempty"`
	// Waived is set if waivers cover all its checks.
	Waived bool `json:"waived,omitempty"`

	gravity behaviour.Gravity
}

// placed is a check with its result.
type placed struct {
	*Check
	result *Result
}

// party is the server that a result is about.
func (r *Result) party() string {
	if i := slices.IndexFunc(r.Labels, func(label string) bool { return label == "cms" || label == "gms" || label == "mcptt" }); i >= 0 {
		return r.Labels[i]
	}
	return ""
}

// Findings groups what did not hold by the behaviour behind it: leaks and missing authorisation first, then lost or
// wrong data, then the rest, and warnings last. Each failed result is in at least one.
func (r *Report) Findings() []Finding {
	if r.Load != nil {
		return nil
	}
	if r.Observed != nil {
		return r.findingsByParty()
	}
	places, checks := r.judgedChecks()
	groups := behaviour.Find(checks)
	blocks, causes := map[*behaviour.Group][]string{}, map[[2]string]*behaviour.Group{}
	for i := range r.Results {
		if result := &r.Results[i]; result.Verdict == Inconclusive {
			key := [2]string{result.party(), result.Reason}
			if _, known := causes[key]; !known {
				causes[key] = behaviour.Cause(groups, key[0], key[1])
			}
			blocks[causes[key]] = append(blocks[causes[key]], result.ID)
		}
	}
	rules := map[string]string{}
	for _, requirement := range r.Requirements {
		rules[requirement.ID] = requirement.Text
	}
	findings := make([]Finding, len(groups))
	for i, g := range groups {
		findings[i] = newFinding(g, places, rules)
		findings[i].Blocks = orEmpty(blocks[g])
	}
	last := map[bool]int{true: 1}
	slices.SortStableFunc(findings, func(a, b Finding) int {
		return cmp.Or(last[a.Waived]-last[b.Waived], last[a.Verdict == Warn]-last[b.Verdict == Warn], int(a.gravity-b.gravity),
			len(b.Results)+len(b.Blocks)-len(a.Results)-len(a.Blocks))
	})
	return findings
}

func (r *Report) judgedChecks() (places []placed, checks []behaviour.Check) {
	for i := range r.Results {
		result := &r.Results[i]
		own := result.Checks
		if result.Verdict == Fail && !slices.ContainsFunc(own, func(c Check) bool { return c.Verdict == Fail }) {
			own = append(slices.Clip(own), Check{Requirement: result.ID, Verdict: Fail, Actual: result.Reason})
		}
		for j := range own {
			if c := &own[j]; c.Verdict.judged() {
				places = append(places, placed{c, result})
				checks = append(checks, behaviour.Check{
					Requirement: c.Requirement, Sent: c.Sent, Expected: c.Expected, Actual: c.Actual, Broken: c.Verdict != Pass, Warning: c.Verdict == Warn,
					Control: result.Reason != "" && strings.HasSuffix(result.Reason, "got "+c.Actual), Party: result.party(), Exchange: fmt.Sprint(i, c.Sent, c.Evidence),
				})
				if result.Standing != nil {
					checks[len(checks)-1].Sent = ""
				}
			}
		}
	}
	return places, checks
}

var notInID = regexp.MustCompile(`[^A-Za-z0-9./]+`)

func newFinding(g *behaviour.Group, places []placed, rules map[string]string) Finding {
	example := places[g.Checks[0]]
	f := Finding{
		ID: strings.Trim(notInID.ReplaceAllString(g.Key, "-"), "-"), Verdict: example.Verdict, Summary: g.Summary(rules[example.Requirement]),
		Example: *example.Check, Again: example.result.Again, Waived: true,
	}
	f.gravity = g.Gravity(func(check int) bool {
		result := places[check].result
		return slices.Contains(result.Labels, "authorization") || strings.HasPrefix(result.ID, "gms/") || strings.HasPrefix(result.ID, "mcptt/")
	})
	seen := map[string]bool{}
	for _, i := range g.Checks {
		c := places[i]
		if f.Waived = f.Waived && c.Waived != ""; !slices.Contains(f.Requirements, c.Requirement) {
			f.Requirements = append(f.Requirements, c.Requirement)
		}
		if !seen[c.result.ID] {
			seen[c.result.ID], f.Results = true, append(f.Results, c.result.ID)
		}
	}
	return f
}

// citation names the example's clause, and counts the other requirements.
func (f Finding) citation() string {
	if others := len(f.Requirements) - 1; others > 0 {
		return fmt.Sprintf("%s and %d more", f.Example.citation(), others)
	}
	return f.Example.citation()
}

// reach says how much a finding touches.
func (f Finding) reach() string {
	example := f.Results[0]
	if frames := f.Example.Frames; len(frames) == 1 {
		example += ", frame " + frameList(frames)
	} else if len(frames) > 1 {
		example += ", frames " + frameList(frames)
	}
	if len(f.Results) == 1 {
		return "in " + example
	}
	return fmt.Sprintf("in %d results, such as %s", len(f.Results), example)
}

// gain says what a fix would let the run test, or "".
func (f Finding) gain() string {
	if len(f.Blocks) == 0 {
		return ""
	}
	return fmt.Sprintf("fix this, and %d more can be tested", len(f.Blocks))
}

// unexplained groups by reason the inconclusive results that no finding and no problem of the run accounts for.
func (r *Report) unexplained(findings []Finding) [][]Result {
	blocked := map[string]bool{}
	for _, f := range findings {
		for _, id := range f.Blocks {
			blocked[id] = true
		}
	}
	return slices.DeleteFunc(r.byReason(Inconclusive), func(group []Result) bool {
		return slices.Contains(r.Problems, group[0].Reason) || !slices.ContainsFunc(group, func(result Result) bool { return !blocked[result.ID] })
	})
}
