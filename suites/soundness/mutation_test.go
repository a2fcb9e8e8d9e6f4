package soundness_test

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"sync"
	"testing"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/reference"
	"github.com/mcxspec/mcxspec/suites"
)

// mutationSubject is a scenario, and the protocol whose messages are mutated in it.
type mutationSubject struct {
	name, server, scenario string
	http                   bool
}

// TestMutation changes one thing in one message of a sound server. The run must fail or warn, or the change be listed as legal.
func TestMutation(t *testing.T) {
	legal := readExcuses(t, "testdata/mutation.txt")
	var mu sync.Mutex
	var trials sync.WaitGroup
	figures := map[string]int{}
	// A trial mostly waits for the NOTIFY of a change.
	slots := make(chan struct{}, 48)
	for _, subject := range []mutationSubject{
		{name: "subscription", server: "cms", scenario: "cms/subscription/whole-life"},
		{name: "publication", server: "mcptt", scenario: "mcptt/publication/refresh"},
		{name: "document", server: "cms", scenario: "cms/annex-a/service-config/udp", http: true},
	} {
		trials.Go(func() {
			var mutants []string
			verdict := subject.play(t.Context(), func(label string, m *sipmsg.Message) {
				for _, one := range mutationsOf(m) {
					mutants = append(mutants, label+"/"+one.name)
				}
			})
			if verdict != reports.Pass || len(mutants) == 0 {
				t.Errorf("%s: unchanged, it gets %s and gives %d mutants", subject.scenario, verdict, len(mutants))
				return
			}
			for _, mutant := range slices.Compact(slices.Sorted(slices.Values(mutants))) {
				if !inShare(subject.name+mutant, 20) {
					continue
				}
				slots <- struct{}{}
				trials.Go(func() {
					defer func() { <-slots }()
					outcome := subject.try(t, mutant, legal)
					mu.Lock()
					defer mu.Unlock()
					figures["mutants"]++
					figures[outcome]++
				})
			}
		})
	}
	trials.Wait()
	t.Logf("%d mutants: %d fail, %d warn, %d are listed as legal", figures["mutants"], figures["fail"], figures["warn"], figures["legal"])
}

func (s mutationSubject) try(t *testing.T, mutant string, legal *excuses) (outcome string) {
	applied := false
	verdict := s.play(t.Context(), func(label string, m *sipmsg.Message) {
		all := mutationsOf(m)
		if i := slices.IndexFunc(all, func(one mutation) bool { return label+"/"+one.name == mutant }); i >= 0 {
			all[i].apply()
			applied = true
		}
	})
	switch listed := legal.cover(s.name, mutant); {
	case !applied:
		t.Errorf("%s %s: its message did not come", s.name, mutant)
	case verdict == reports.Error, verdict == reports.Fail && listed:
		t.Errorf("%s %s: got %s; listed as legal: %t", s.name, mutant, verdict, listed)
	case verdict == reports.Fail, verdict == reports.Warn:
		return string(verdict)
	case listed:
		return "legal"
	default:
		t.Errorf("%s %s: got %s, and it is not listed as legal", s.name, mutant, verdict)
	}
	return "wrong"
}

// play runs the scenario through a relay, and returns the worst of its verdict and those of the standing checks.
func (s mutationSubject) play(ctx context.Context, mutate mutator) reports.Verdict {
	relay := &mutationRelay{mutate: mutate, labels: map[string]string{}, counts: map[string]int{}}
	options := reference.Options{PlainHTTP: true}
	if s.http {
		options.AdvertiseXCAPRoot = relay.listenHTTP()
	}
	servers := orFail(reference.Start(options))
	defer servers.Close()
	defer relay.close()
	target := servers.Target()
	if s.http {
		relay.serveHTTP(regexp.MustCompile(`http://[^\s,]+`).FindString(servers.Summary()))
	} else {
		at := regexp.MustCompile(`(?ms)^` + s.server + `:.*?sip: "?udp:([^"\s]+)`).FindSubmatchIndex(target)
		target = fmt.Appendf(nil, "%s%s%s", target[:at[2]], relay.serveSIP(string(target[at[2]:at[3]])), target[at[3]:])
	}
	// Planning the whole catalogue would cost more than the trial.
	catalogue := *builtIn()
	catalogue.Scenarios = slices.DeleteFunc(slices.Clone(catalogue.Scenarios), func(c *scenarios.Scenario) bool {
		return c.ID != s.scenario && (!c.Standing() || c.Server() != s.server || (c.Every == "http-response") != s.http)
	})
	report := orFail(suites.Run(ctx, orFail(suites.ParseTarget(target)), &catalogue, suites.Options{Selection: suites.Selection{IDs: []string{s.scenario}}}))
	var verdicts []reports.Verdict
	for _, result := range report.Results {
		for _, check := range result.Checks {
			// Our relay has no TLS.
			if check.Requirement != "24.484/6.2.2/tls" {
				verdicts = append(verdicts, check.Verdict)
			}
		}
		if result.Verdict == reports.Error || result.Verdict == reports.Inconclusive {
			verdicts = append(verdicts, result.Verdict)
		}
	}
	if worst := reports.Worst(verdicts...); worst != reports.Inconclusive || !slices.Contains(verdicts, reports.Warn) {
		return worst
	}
	return reports.Warn
}
