package reports

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/reports/internal/text"
)

// changeKind is a heading of a comparison.
type changeKind string

const (
	regressed     changeKind = "Regressions"
	fixed         changeKind = "Fixes"
	newlyWarned   changeKind = "New warnings"
	newlyUntested changeKind = "Newly untested"
	newlyTested   changeKind = "Newly tested"
	appeared      changeKind = "New"
	vanished      changeKind = "Gone"
)

// Comparison is what changed from one report to the next.
type Comparison struct {
	before, after Source
	changes       map[changeKind][]string
	shared        int
}

// Compare goes by verdicts alone, whatever was waived. With strict, a new warning is a regression.
func Compare(before, after Source, strict bool) *Comparison {
	c := &Comparison{before: before, after: after, changes: map[changeKind][]string{}}
	earlier := map[string]Result{}
	for _, result := range before.Results {
		earlier[result.ID] = result
	}
	for _, now := range after.Results {
		was, known := earlier[now.ID]
		delete(earlier, now.ID)
		switch {
		case known:
			if now.Standing == nil {
				c.shared++
			}
			c.compare(was, now, strict)
		case now.Standing != nil && now.Verdict == Fail: // a standing check is left out when it saw no message
			c.compare(Result{Verdict: Skipped}, now, strict)
		default:
			c.note(appeared, now.ID, string(now.Verdict))
		}
	}
	for _, id := range slices.Sorted(maps.Keys(earlier)) {
		c.note(vanished, id, "was "+string(earlier[id].Verdict))
	}
	return c
}

func (c *Comparison) note(kind changeKind, id, change string, details ...string) {
	entry := fmt.Sprintf("  %-56s %s\n", text.Inline(id), change)
	for _, detail := range details {
		if detail != "" {
			entry += "      " + text.Inline(detail) + "\n"
		}
	}
	c.changes[kind] = append(c.changes[kind], entry)
}

func (c *Comparison) compare(was, now Result, strict bool) {
	note := func(kind changeKind, details ...string) {
		c.note(kind, now.ID, fmt.Sprintf("%s -> %s", was.Verdict, now.Verdict), details...)
	}
	failures, warnings := newFindings(was, now, Fail), newFindings(was, now, Warn)
	held := was.Verdict == Pass || was.Verdict == Warn
	switch {
	case failures != nil, now.Verdict == Fail && was.Verdict != Fail:
		note(regressed, failures...)
	case held && (now.Verdict == Inconclusive || now.Verdict == Error):
		note(regressed, now.Reason)
	case warnings != nil && strict:
		note(regressed, warnings...)
	case was.Verdict.judged() && !now.Verdict.judged(), now.Verdict == Fail && now.unfinished() && !was.unfinished():
		note(newlyUntested, now.Reason)
	case warnings != nil:
		note(newlyWarned, warnings...)
	case !was.Verdict.judged() && now.Verdict.judged():
		note(newlyTested)
	}
	if mended := mendedRequirements(was, now); mended != nil {
		note(fixed, mended...)
	} else if now.Verdict.judged() && was.Verdict.judged() && now.Verdict.severity() < was.Verdict.severity() {
		note(fixed)
	}
}

// newFindings counts checks by requirement, since their texts hold users and tags that differ from run to run.
func newFindings(was, now Result, verdict Verdict) (found []string) {
	unmatched := slices.DeleteFunc(slices.Clone(was.Checks), func(c Check) bool { return !c.broken() || c.Verdict.severity() < verdict.severity() })
	for _, c := range now.Checks {
		if c.Verdict != verdict {
			continue
		}
		i := slices.IndexFunc(unmatched, func(old Check) bool { return old.Requirement == c.Requirement })
		if i < 0 {
			found = append(found, fmt.Sprintf("%s: expected %s; got %s", c.Requirement, c.Expected, c.Actual))
		} else if now.Standing == nil { // how many checks a standing result keeps depends on the shards
			unmatched = slices.Delete(unmatched, i, i+1)
		}
	}
	return found
}

// mendedRequirements were broken, and now hold in every check. One that is merely no longer reached is not among them.
func mendedRequirements(was, now Result) (mended []string) {
	verdicts := map[string]Verdict{}
	for _, c := range now.Checks {
		if before, seen := verdicts[c.Requirement]; seen {
			c.Verdict = Worst(before, c.Verdict)
		}
		verdicts[c.Requirement] = c.Verdict
	}
	for _, c := range was.Checks {
		if c.broken() && now.Verdict.judged() && verdicts[c.Requirement] == Pass && !slices.Contains(mended, c.Requirement) {
			mended = append(mended, c.Requirement)
		}
	}
	return mended
}

// doubt says why the lack of a regression proves little, or "".
func (c *Comparison) doubt() string {
	switch {
	case c.after.Interrupted || len(c.after.Problems) > 0 || !c.after.tested():
		return "The later run is incomplete."
	case c.shared == 0:
		return "The reports have no scenario in common."
	}
	return ""
}

// ExitCode is 1 for a regression, 3 if the reports could not have shown one, and otherwise 0.
func (c *Comparison) ExitCode() int {
	switch {
	case len(c.changes[regressed]) > 0:
		return exitFailed
	case c.doubt() != "":
		return exitUndecided
	}
	return exitPassed
}

// String lists the changes. It is safe to print whatever the reports hold.
func (c *Comparison) String() string {
	var out strings.Builder
	fmt.Fprintf(&out, "Before: %s, %s\nAfter:  %s, %s\n", text.Inline(c.before.File), c.before.Target.describe(), text.Inline(c.after.File), c.after.Target.describe())
	out.WriteString(findingChanges(c.before.Report, c.after.Report))
	var counts []string
	for _, kind := range []changeKind{regressed, fixed, newlyWarned, newlyUntested, newlyTested, appeared, vanished} {
		entries := c.changes[kind]
		if len(entries) > 0 {
			fmt.Fprintf(&out, "\n%s\n%s", kind, strings.Join(entries, ""))
		}
		if len(entries) > 0 || kind == regressed || kind == fixed {
			counts = append(counts, fmt.Sprintf("%s: %d", kind, len(entries)))
		}
	}
	fmt.Fprintln(&out, strings.TrimRight("\n"+strings.Join(counts, ". ")+". "+c.doubt(), " "))
	return out.String()
}
