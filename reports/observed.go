package reports

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/reports/internal/text"
)

// Observed says what a capture held, or what a lab saw. Its results are dialogs and documents.
type Observed struct {
	// Held counts the traffic, and Unjudged what could not be judged or kept.
	Held     []Amount `json:"held"`
	Unjudged []Amount `json:"unjudged,omitempty"`
	Clients  []Client `json:"clients,omitempty"`
	// CutShort says why a capture could not be read to its end.
	CutShort string `json:"cut_short,omitempty"`
}

// Amount is one count of an observation.
type Amount struct {
	// Key is the same in every release, and What is for people.
	Key   string `json:"key"`
	What  string `json:"what"`
	Count int    `json:"count"`
}

// Client says which steps of the start-up a client was seen to do.
type Client struct {
	Name    string   `json:"name"`
	Done    []string `json:"done"`
	NotSeen []string `json:"not_seen"`
}

func listAmounts(amounts []Amount) string {
	var parts []string
	for _, a := range amounts {
		parts = append(parts, fmt.Sprintf("%s: %d", a.What, a.Count))
	}
	return text.Long(cmp.Or(strings.Join(parts, "; "), "nothing"))
}

// lines say what was held and what was not judged, and how far the first clients came.
func (o *Observed) lines(clients int) []string {
	if o == nil {
		return nil
	}
	all := []string{"Seen: " + listAmounts(o.Held) + "."}
	if len(o.Unjudged) > 0 {
		all = append(all, "Not judged: "+listAmounts(o.Unjudged)+".")
	}
	if o.CutShort != "" {
		all = append(all, "The capture is judged as far as it goes: "+text.Inline(o.CutShort))
	}
	for _, c := range o.Clients[:min(clients, len(o.Clients))] {
		line := fmt.Sprintf("Start-up of %s: %s.", c.Name, strings.Join(c.Done, ", "))
		if len(c.NotSeen) > 0 {
			line += " Not seen: " + strings.Join(c.NotSeen, ", ") + "."
		}
		all = append(all, text.Long(line))
	}
	if rest := len(o.Clients) - clients; rest > 0 {
		all = append(all, "report.json has the start-up of "+text.Plural(rest, "more client")+".")
	}
	return all
}

// mostClients is how many start-ups a summary shows.
const mostClients = 8

func (r *Report) nothingTested() string {
	if r.Observed != nil {
		return "There was nothing to judge: no xcap-diff subscription, XCAP exchange or service authorisation could be read."
	}
	return "No scenario could be tested."
}

// frameList names packets as Wireshark numbers them.
func frameList(frames []int) string {
	const most = 12
	var numbers []string
	for _, n := range frames[:min(most, len(frames))] {
		numbers = append(numbers, strconv.Itoa(n))
	}
	if len(frames) > most {
		numbers = append(numbers, fmt.Sprintf("and %d more", len(frames)-most))
	}
	return strings.Join(numbers, ", ")
}

// findingsByParty has a finding for each party and requirement.
func (r *Report) findingsByParty() (findings []Finding) {
	rules, index := map[string]string{}, map[string]int{}
	for _, requirement := range r.Requirements {
		rules[requirement.ID] = requirement.Text
	}
	for _, result := range r.Results {
		for _, c := range result.Checks {
			if c.Verdict != Fail && c.Verdict != Warn {
				continue
			}
			key := c.Party + " " + c.Requirement
			if c.Verdict == Warn {
				key += " warning"
			}
			if _, known := index[key]; !known {
				index[key] = len(findings)
				findings = append(findings, Finding{
					ID: strings.Trim(notInID.ReplaceAllString(key, "-"), "-"), Verdict: c.Verdict, Party: c.Party, Example: c, Waived: true,
					Summary: c.Party + " breaks this rule: " + cmp.Or(rules[c.Requirement], c.Requirement), Requirements: []string{c.Requirement}, Blocks: []string{},
				})
			}
			f := &findings[index[key]]
			f.Results, f.Waived = append(f.Results, result.ID), f.Waived && c.Waived != ""
		}
	}
	slices.SortStableFunc(findings, func(a, b Finding) int {
		return cmp.Or(b.Verdict.severity()-a.Verdict.severity(), strings.Compare(a.Party, b.Party))
	})
	return findings
}

// mergeObserved sets several observations side by side. A result's ID starts with the number of the one whose frames it names.
func mergeObserved(sources []Source) (*Report, error) {
	whole := *sources[0].Report
	whole.Observed, whole.Results, whole.Problems = &Observed{}, []Result{}, nil
	var names []string
	ended := whole.Started
	for i, s := range sources {
		if s.Observed == nil {
			return nil, fmt.Errorf("%s is the report of a capture, and %s is not", sources[0].File, s.File)
		}
		names = append(names, fmt.Sprintf("%d: %s", i+1, s.Target.Observed))
		for _, result := range s.Results {
			result.ID = fmt.Sprintf("%d/%s", i+1, result.ID)
			whole.Results = append(whole.Results, result)
		}
		o := whole.Observed
		o.Held, o.Unjudged = addAmounts(o.Held, s.Observed.Held), addAmounts(o.Unjudged, s.Observed.Unjudged)
		o.Clients, o.CutShort = append(o.Clients, s.Observed.Clients...), cmp.Or(o.CutShort, s.Observed.CutShort)
		whole.Problems, whole.Strict, whole.Interrupted = append(whole.Problems, s.Problems...), whole.Strict || s.Strict, whole.Interrupted || s.Interrupted
		if s.Started.Before(whole.Started) {
			whole.Started = s.Started
		}
		if end := s.Started.Add(time.Duration(s.Seconds * float64(time.Second))); end.After(ended) {
			ended = end
		}
	}
	whole.Target, whole.Seconds = Target{Observed: strings.Join(names, "; ")}, ended.Sub(whole.Started).Seconds()
	whole.JudgeWaivers()
	return &whole, nil
}

func addAmounts(sum, more []Amount) []Amount {
	for _, a := range more {
		if i := slices.IndexFunc(sum, func(b Amount) bool { return b.Key == a.Key }); i >= 0 {
			sum[i].Count += a.Count
		} else {
			sum = append(sum, a)
		}
	}
	return sum
}
