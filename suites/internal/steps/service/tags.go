package service

import (
	"cmp"
	"context"
	"net/http"
	"slices"

	"github.com/mcxspec/mcxspec/internal/yamlfile"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
)

// tagRecord is what a scenario has seen of SIP-If-Match. A 2xx shows that a publication is held only if some tag gets none.
type tagRecord struct {
	tagRefused bool
	// honoured are the judged steps in which a tag got a 2xx, and publisher is the user of the last.
	honoured  []*judge.Seen
	publisher *user
}

func (u *user) lacksTag(step *scenarios.Step) bool {
	_, own := step.Headers.Get("SIP-If-Match")
	return cmp.Or(step.Operation, "initial") != "initial" && u.publication(step.Publication).Tag == "" && !own
}

// withoutTag stands for a PUBLISH that cannot be sent. Its control fails, but a step that only tidies up holds nothing back.
func (p *player) withoutTag(u *user, step *scenarios.Step) *judge.Seen {
	seen := p.Observe(u.actor, nil)
	seen.Awaited = "the " + step.Operation + " of a publication"
	seen.Sent, seen.Missing = seen.Awaited, "no SIP-ETag to send it with"
	return seen
}

func (p *player) noteTag(u *user, step *scenarios.Step, seen *judge.Seen) {
	switch {
	case !seen.Request.Has("SIP-If-Match"):
	case seen.Message.Status == http.StatusPreconditionFailed:
		p.tagRefused = true
	case seen.Message.Success() && len(step.Expect) > 0:
		p.honoured, p.publisher = append(p.honoured, seen), u
	}
}

// settleTags tries a tag that was never given, and takes back the passes of the honoured steps unless it is refused.
func (p *player) settleTags(ctx context.Context) {
	if p.tagRefused || p.honoured == nil {
		return
	}
	probe := &scenarios.Step{Headers: yamlfile.Pairs[*string]{{Key: "SIP-If-Match", Value: new("x" + p.Word)}}}
	probe.Operation, probe.Publication = "refresh", p.Word
	var evidence []int
	if seen, err := p.publishStep(ctx, p.publisher, probe); err == nil {
		if evidence = seen.Evidence; !seen.Message.Success() && !seen.Message.NotNow() {
			return
		}
	}
	for i := range p.Trial.Checks {
		c := &p.Trial.Checks[i]
		if c.Verdict == reports.Pass && slices.ContainsFunc(p.honoured, func(s *judge.Seen) bool { return s.Sent == c.Sent && slices.Equal(s.Evidence, c.Evidence) }) {
			c.Verdict, c.Note, c.Evidence = reports.Inconclusive, "the server was not seen to refuse a tag that it never gave", slices.Concat(c.Evidence, evidence)
		}
	}
}
