package play_test

import (
	"context"
	"strconv"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/plan"
	"github.com/mcxspec/mcxspec/suites/internal/play"
	"github.com/mcxspec/mcxspec/suites/internal/play/playtest"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// diary is a kind of step that sends nothing, and notes what it is asked to do. Each step is answered with its path as the status.
type diary struct {
	name    string
	entries *[]string
	bars    string
}

func (d diary) kind(of scenarios.Kind) play.Kind {
	return play.Kind{
		Of: of, Keys: map[string]string{"get": "path"}, Plan: func(*plan.Job, *target.Target) string { return "" },
		Verifier: func(*scenarios.Scenario) func(*scenarios.Step) error {
			return func(*scenarios.Step) error { return nil }
		},
		Start: func(*play.Scene) play.Player { return d },
	}
}

func (d diary) note(what string) error { *d.entries = append(*d.entries, d.name+" "+what); return nil }

func (d diary) Barred() string                { return d.bars }
func (d diary) SetUp(context.Context) error   { return d.note("set-up") }
func (d diary) CleanUp(context.Context) error { return d.note("clean-up") }

func (d diary) Play(_ context.Context, _ *scenarios.Step, resolve play.Resolve) (*judge.Seen, error) {
	step, err := resolve()
	if err != nil {
		return nil, err
	}
	answer := &transcript.Message{}
	if answer.Status, err = strconv.Atoi(step.Path); err != nil {
		panic(err)
	}
	answer.Add("Next", "404")
	return &judge.Seen{Observation: &judge.Observation{Message: answer}}, d.note(step.Path)
}

func TestTheLoopCleansUpInReverseHoweverItEnds(t *testing.T) {
	t.Parallel()
	const expect = "expect: {requirement: rfc4825/8.3/absent-document, status: 404}"
	for name, c := range map[string]struct {
		first, bars string
		verdict     reports.Verdict
		played      string
	}{
		"a saved value":    {`path: "200", control: {status: 200}, save: {next: {header: Next}}`, "", reports.Pass, "a 200, a 404, "},
		"a missing value":  {`path: "200", control: {status: 200}, save: {next: {header: None}}`, "", reports.Inconclusive, "a 200, "},
		"a failed control": {`path: "500", control: {status: 200}, save: {next: {header: Next}}`, "", reports.Inconclusive, "a 500, "},
		"finish-if":        {`path: "200", control: {status: 200}, save: {next: {header: Next}}, finish-if: {status: 200}`, "", reports.Skipped, "a 200, "},
		"a panic":          {`path: x, control: {status: 200}, save: {next: {header: Next}}`, "", reports.Error, ""},
		"barred":           {`path: "200", control: {status: 200}, save: {next: {header: Next}}`, "no way", reports.Inconclusive, ""},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var entries []string
			result := playtest.Play(t, "cms: {xcap_root: 'http://127.0.0.1/x'}",
				"labels: [cms]\nsteps: [{user: get, "+c.first+"}, {user: get, path: $next, "+expect+"}]\ncleanup: [{user: get, path: '204'}]",
				diary{"a", &entries, ""}.kind(scenarios.DocumentStep), diary{"b", &entries, c.bars}.kind(scenarios.PartnerStep))
			want := "a set-up, b set-up, " + c.played + "a 204, b clean-up, a clean-up"
			if c.bars != "" {
				want = ""
			}
			g := NewWithT(t)
			g.Expect(strings.Join(entries, ", ")).To(Equal(want))
			g.Expect(result.Verdict).To(Equal(c.verdict), result.Reason)
		})
	}
}
