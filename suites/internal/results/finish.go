// Package results readies results for the reports: in order, masked, and within the budgets of a run.
package results

import (
	"slices"

	"github.com/mcxspec/mcxspec/internal/wire/redact"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// Finish adds the messages to a result and masks every secret in it. Nothing leaves a run another way.
func Finish(secrets *redact.Set, result *reports.Result, entries []transcript.Entry) {
	for _, e := range entries {
		result.Messages = append(result.Messages, report(e, secrets))
	}
	texts := []*string{&result.Reason}
	for i := range result.Checks {
		check := &result.Checks[i]
		texts = append(texts, &check.Sent, &check.Expected, &check.Actual, &check.Note, &check.Offending, &check.Party)
	}
	for _, text := range texts {
		const longest = 4 << 10
		if *text = secrets.String(*text); len(*text) > longest {
			*text = (*text)[:longest] + "…"
		}
	}
}

// InTrueOrder sorts entries by time, and has a result's evidence follow. An HTTP exchange
// is recorded as it ends, which is after all that the server sent while it worked on the request.
func InTrueOrder(result *reports.Result, entries []transcript.Entry) []transcript.Entry {
	order := make([]int, len(entries))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return entries[a].Time.Compare(entries[b].Time) })
	sorted, place := make([]transcript.Entry, len(entries)), make([]int, len(entries))
	for to, from := range order {
		sorted[to], place[from] = entries[from], to
	}
	// Checks share their evidence, so it is copied.
	follow := func(evidence []int) (moved []int) {
		for _, i := range evidence {
			moved = append(moved, place[i])
		}
		return moved
	}
	result.Evidence = follow(result.Evidence)
	for i := range result.Checks {
		result.Checks[i].Evidence = follow(result.Checks[i].Evidence)
	}
	return sorted
}

// report turns an entry into its form for the reports, with secrets masked.
func report(e transcript.Entry, secrets *redact.Set) reports.Message {
	from := reports.Party{Name: transcript.PartyName(e.Ours, e.Server), Address: e.Local.String()}
	to := reports.Party{Name: transcript.PartyName(e.Theirs, e.Server), Address: e.Remote.String()}
	if e.Inbound {
		from, to = to, from
	}
	var frames []int
	if o := e.Observed; o != nil {
		from.Name, to.Name, frames = secrets.String(o.Sender), secrets.String(o.Receiver), o.Frames
	}
	// The margin holds the rest of a secret that the cut goes through.
	const margin = 64 << 10
	raw := secrets.Bytes(e.Raw[:min(len(e.Raw), maxReportedSize+margin)])
	return shortened(reports.Message{
		Time: e.Time, Protocol: string(e.Protocol), Transport: string(e.Transport), From: from, To: to,
		Phase: e.Phase, Retransmission: e.Retransmission, Problem: secrets.String(e.Problem), Frames: frames, Raw: raw,
	}, maxReportedSize)
}
