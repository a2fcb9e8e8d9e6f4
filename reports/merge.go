package reports

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/reports/internal/text"
)

// Shard says which part of a run a report holds.
type Shard struct {
	Index int `json:"index"` // from 1
	Count int `json:"count"`
	// Selection is a digest of what all the shards together were to run.
	Selection string `json:"selection"`
}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// Source is a report and the name of its file.
type Source struct {
	File string
	*Report
}

// Merge joins the shards of one run, and judges their waivers or thresholds on the whole. Missing shards become a problem of the result.
// It also joins the reports of several captures.
func Merge(shards []Source) (*Report, error) {
	if len(shards) > 0 && shards[0].Observed != nil {
		return mergeObserved(shards)
	}
	if err := checkShards(shards); err != nil {
		return nil, err
	}
	shards = slices.SortedFunc(slices.Values(shards), func(a, b Source) int { return a.Shard.Index - b.Shard.Index })
	whole := *shards[0].Report
	whole.Shard, whole.Problems = nil, nil
	ended := whole.Started
	for _, shard := range shards {
		if shard.Started.Before(whole.Started) {
			whole.Started = shard.Started
		}
		if end := shard.Started.Add(time.Duration(shard.Seconds * float64(time.Second))); end.After(ended) {
			ended = end
		}
		whole.Strict, whole.Interrupted = whole.Strict || shard.Strict, whole.Interrupted || shard.Interrupted
		for _, problem := range shard.Problems {
			if !slices.Contains(whole.Problems, problem) {
				whole.Problems = append(whole.Problems, problem)
			}
		}
	}
	whole.Seconds = ended.Sub(whole.Started).Seconds()
	if missing := missingShards(shards); missing != "" {
		whole.Problems = append(whole.Problems, missing)
	}
	if whole.Load != nil {
		whole.Load = addLoads(shards, whole.Started)
		whole.JudgeLoad()
		return &whole, nil
	}
	var err error
	if whole.Results, err = joinResults(shards); err != nil {
		return nil, err
	}
	whole.JudgeWaivers()
	return &whole, nil
}

func joinResults(shards []Source) ([]Result, error) {
	results := map[string]Result{}
	for _, shard := range shards {
		for _, result := range shard.Results {
			earlier, twice := results[result.ID]
			if twice && (earlier.Standing == nil || result.Standing == nil) {
				return nil, fmt.Errorf("%s: another shard also has a result for %s", shard.File, result.ID)
			} else if twice {
				result = joinStanding(earlier, result)
			}
			results[result.ID] = result
		}
	}
	return slices.SortedFunc(maps.Values(results), func(a, b Result) int { return strings.Compare(a.ID, b.ID) }), nil
}

func checkShards(shards []Source) error {
	if len(shards) == 0 {
		return errors.New("there is no report to merge")
	}
	first, files := shards[0], map[int]string{}
	for _, s := range shards {
		var differs string
		switch {
		case s.Shard == nil || s.Shard.Index < 1 || s.Shard.Index > s.Shard.Count:
			return fmt.Errorf("%s is not the report of a shard; run with --shard I/N", s.File)
		case (s.Load == nil) != (first.Load == nil):
			differs = "commands, run and load"
		case !reflect.DeepEqual(s.identity(), first.identity()):
			differs = "targets"
		case s.Harness != first.Harness:
			differs = "versions of mcxspec"
		case s.Shard.Count != first.Shard.Count:
			differs = "numbers of shards"
		case s.Load != nil && s.Load.Settings != first.Load.Settings:
			differs = "workloads or settings"
		case s.Load != nil && !slices.Equal(s.Load.Thresholds, first.Load.Thresholds):
			differs = "thresholds"
		case !reflect.DeepEqual(s.Profile, first.Profile):
			differs = "profiles"
		case s.Shard.Selection != first.Shard.Selection:
			differs = "selections of scenarios"
		case !slices.EqualFunc(s.Waivers, first.Waivers, func(a, b Waiver) bool { a.Where = b.Where; return reflect.DeepEqual(a, b) }):
			differs = "waivers"
		case files[s.Shard.Index] != "":
			return fmt.Errorf("%s and %s are both shard %s", files[s.Shard.Index], s.File, s.Shard)
		}
		if differs != "" {
			return fmt.Errorf("%s and %s are not of one run: they have different %s", first.File, s.File, differs)
		}
		files[s.Shard.Index] = s.File
	}
	return nil
}

// identity leaves out what differs between shards of one target: its path, and the ports and keys of reference servers.
// The machines of a load may each name their own address in the file.
func (s Source) identity() Target {
	t := s.Target
	if t.File = ""; t.Reference || s.Load != nil {
		t.Digest = ""
	}
	return t
}

// missingShards takes shards in the order of their index.
func missingShards(shards []Source) string {
	count := shards[0].Shard.Count
	if len(shards) == count {
		return ""
	}
	first, parts := 1, "scenarios"
	if shards[0].Load != nil {
		parts = "flows"
	}
	for first <= len(shards) && shards[first-1].Shard.Index == first {
		first++
	}
	if others := count - len(shards) - 1; others > 0 {
		return fmt.Sprintf("shard %d/%d and %s are missing, so their %s are not tested", first, count, text.Plural(others, "other"), parts)
	}
	return fmt.Sprintf("shard %d/%d is missing, so its %s are not tested", first, count, parts)
}

// joinStanding sums the tallies, and adds to the graver result each finding that only the other has.
func joinStanding(a, b Result) Result {
	if Worst(a.Verdict, b.Verdict) != a.Verdict {
		a, b = b, a
	}
	a.Standing = &Tally{Exercised: a.Standing.Exercised + b.Standing.Exercised, Broken: a.Standing.Broken + b.Standing.Broken}
	a.Checks, a.Messages = slices.Clone(a.Checks), slices.Clone(a.Messages)
	for _, c := range b.Checks {
		if slices.ContainsFunc(a.Checks, func(k Check) bool {
			return k.Requirement == c.Requirement && (k.Verdict == c.Verdict || c.Verdict == Pass)
		}) {
			continue
		}
		evidence := c.Evidence
		c.Evidence = nil
		for _, i := range evidence {
			if i >= 0 && i < len(b.Messages) {
				c.Evidence, a.Messages = append(c.Evidence, len(a.Messages)), append(a.Messages, b.Messages[i])
			}
		}
		a.Checks = append(a.Checks, c)
	}
	return a
}
