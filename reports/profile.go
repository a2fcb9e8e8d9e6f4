package reports

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/reports/internal/text"
)

// Profile is a frozen set of requirements, with the options that a run claims.
type Profile struct {
	Name    string   `json:"name"`
	Version int      `json:"version"`
	Options []string `json:"options,omitempty"`
	// Unclaimed are its other options.
	Unclaimed []string `json:"unclaimed,omitempty"`
	Duties    []Duty   `json:"duties"`
}

// Duty is a requirement of a profile.
type Duty struct {
	Requirement string `json:"requirement"`
	// Usages are those on each of which it must have been tested.
	Usages []string `json:"usages,omitempty"`
	// Conditional is set if a conforming server may give no occasion for it. It must then only not be broken or undecided.
	Conditional bool `json:"conditional,omitempty"`
	// Strict is set if even a warning breaks it.
	Strict bool `json:"strict,omitempty"`
}

// String is the profile as --profile takes it.
func (p *Profile) String() string {
	return strings.Join(append([]string{fmt.Sprintf("%s@%d", p.Name, p.Version)}, p.Options...), "+")
}

type profileOutcome string

const (
	met      profileOutcome = "met"
	notMet   profileOutcome = "broken"
	notShown profileOutcome = "untested"
)

func (o profileOutcome) words() string {
	return map[profileOutcome]string{met: "is met", notMet: "is not met", notShown: "is not shown to be met"}[o]
}

// assessment is how a run fared against its profile. The outcome is "" for a run without one, and for a shard.
type assessment struct {
	outcome profileOutcome
	duties  []assessed
}

// assessed has the verdict Skipped for a conditional duty that had no occasion.
type assessed struct {
	Duty
	verdict Verdict
	// reason says why it is Inconclusive.
	reason string
}

// assess goes by the checks alone: waivers do not count.
func (r *Report) assess() assessment {
	if r.Profile == nil || r.Shard != nil {
		return assessment{}
	}
	checks := map[string][]placed{}
	for i := range r.Results {
		result := &r.Results[i]
		for j := range result.Checks {
			checks[result.Checks[j].Requirement] = append(checks[result.Checks[j].Requirement], placed{&result.Checks[j], result})
		}
	}
	a, worst := assessment{}, Pass
	for _, duty := range r.Profile.Duties {
		verdict, reason := duty.judge(checks[duty.Requirement])
		a.duties, worst = append(a.duties, assessed{duty, verdict, reason}), Worst(worst, verdict)
	}
	undecided := slices.ContainsFunc(r.Results, func(result Result) bool { return result.Verdict.orError() == Error })
	switch {
	case worst == Fail:
		a.outcome = notMet
	case worst == Inconclusive, undecided, r.Interrupted, len(r.Problems) > 0, !r.tested():
		a.outcome = notShown
	default:
		a.outcome = met
	}
	return a
}

func (d Duty) judge(checks []placed) (verdict Verdict, reason string) {
	verdict = Skipped
	skipped, tested := map[string]string{}, map[string]bool{}
	for _, c := range checks {
		switch verdict = Worst(verdict, c.Verdict); {
		case c.Verdict == Warn && d.Strict:
			verdict = Fail
		case c.Verdict.judged():
			tested[""], tested[c.result.Usage] = true, true
		case c.Verdict == Skipped:
			why := cmp.Or(c.result.Reason, c.Actual)
			skipped[""], skipped[c.result.Usage] = cmp.Or(skipped[""], why), cmp.Or(skipped[c.result.Usage], why)
		default:
			if reason = cmp.Or(reason, c.result.Reason, c.Note); strings.HasPrefix(reason, "the control failed") {
				reason = "the server did not carry out a sound request that their tests need"
			}
		}
	}
	if verdict == Fail || verdict == Inconclusive || verdict == Error {
		return map[bool]Verdict{true: Fail, false: Inconclusive}[verdict == Fail], reason
	}
	for _, usage := range append([]string{""}, d.Usages...) {
		if !tested[usage] && !d.Conditional {
			return Inconclusive, cmp.Or(skipped[usage], strings.TrimSuffix("no scenario of this run came to test them on "+usage, " on "))
		}
	}
	return verdict, ""
}

// gap is the duties that one reason left untested.
type gap struct {
	Reason       string
	Requirements []string
}

// gaps returns the largest first.
func (a assessment) gaps() []gap {
	by := map[string][]string{}
	for _, d := range a.duties {
		if d.verdict == Inconclusive {
			by[d.reason] = append(by[d.reason], d.Requirement)
		}
	}
	var gaps []gap
	for _, reason := range slices.Sorted(maps.Keys(by)) {
		gaps = append(gaps, gap{reason, by[reason]})
	}
	slices.SortStableFunc(gaps, func(a, b gap) int { return len(b.Requirements) - len(a.Requirements) })
	return gaps
}

// lines count the duties, and say why some went untested.
func (a assessment) lines() []string {
	var c Counts
	for _, d := range a.duties {
		c.add(d.verdict)
	}
	lines := []string{fmt.Sprintf("Of %s, %d hold, %d are broken, %d went untested, and the server gave no occasion for %d",
		text.Plural(c.Total(), "requirement"), c.Pass+c.Warn, c.Fail, c.Inconclusive, c.Skipped)}
	for i, g := range a.gaps() {
		if i < mostReasons {
			lines = append(lines, fmt.Sprintf("%5d  untested, such as %s: %s", len(g.Requirements), text.Inline(g.Requirements[0]), text.Inline(g.Reason)))
		}
	}
	return lines
}

func (c *Console) listProfile(r *Report) {
	if a := r.assess(); a.outcome != "" {
		fmt.Fprintf(c.w, "\nProfile %s, in which waivers do not count\n%s\n", text.Inline(r.Profile.String()), strings.Join(a.lines(), "\n"))
	}
}
