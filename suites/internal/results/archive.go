package results

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/reports"
)

// What the reports keep of the messages of a run.
const (
	maxReportedSize = 256 << 10
	// transcriptBudget is for whole transcripts. After it, only the evidence of findings is kept.
	transcriptBudget = 96 << 20
	// evidenceBudget is for the evidence of failures and warnings. Other evidence, and all after it, is cut to excerptSize.
	evidenceBudget = 16 << 20
	excerptSize    = 2 << 10
	// messageOverhead stands for a message's addresses and time, so that empty ones count too.
	messageOverhead = 256
)

// Archive bounds the messages that the results of a run hold. It takes one result at a time.
type Archive struct{ transcripts, evidence int }

func weight(messages ...reports.Message) (total int) {
	for _, m := range messages {
		total += len(m.Raw) + messageOverhead
	}
	return total
}

// Admit takes from a result the messages for which there is no room.
func (a *Archive) Admit(result *reports.Result) {
	if size := weight(result.Messages...); a.transcripts+size <= transcriptBudget {
		a.transcripts += size
		return
	}
	// The first message always stays, to say that others are missing.
	wanted := append([]int{0}, result.Evidence...)
	for _, check := range result.Checks {
		if check.Verdict != reports.Pass {
			wanted = append(wanted, check.Evidence...)
		}
	}
	slices.Sort(wanted)
	wanted = slices.Compact(wanted)

	finding := result.Verdict == reports.Fail || result.Verdict == reports.Warn
	kept := make([]reports.Message, len(wanted))
	for to, from := range wanted {
		if m := result.Messages[from]; finding && a.evidence+weight(m) <= evidenceBudget {
			kept[to], a.evidence = m, a.evidence+weight(m)
		} else {
			kept[to] = shortened(m, excerptSize)
		}
	}
	if missing := len(result.Messages) - len(kept); missing > 0 {
		kept[0] = remarked(kept[0], fmt.Sprintf("%d messages of this scenario are left out, since a run keeps %d MiB of transcripts", missing, transcriptBudget>>20))
	}
	follow := func(evidence []int) (moved []int) {
		for _, from := range evidence {
			if to, found := slices.BinarySearch(wanted, from); found {
				moved = append(moved, to)
			}
		}
		return moved
	}
	result.Messages, result.Evidence = kept, follow(result.Evidence)
	for i := range result.Checks {
		result.Checks[i].Evidence = follow(result.Checks[i].Evidence)
	}
}

// shortened copies the start of a long message, so that the rest can be freed.
func shortened(m reports.Message, size int) reports.Message {
	const remark = "only the first "
	if len(m.Raw) <= size {
		return m
	}
	m.Raw = slices.Clone(m.Raw[:size])
	m.Problem, _, _ = strings.Cut(m.Problem, remark)
	m.Problem = strings.TrimSuffix(m.Problem, "; ")
	return remarked(m, fmt.Sprintf("%s%d KiB are shown", remark, size>>10))
}

func remarked(m reports.Message, remark string) reports.Message {
	m.Problem = strings.TrimPrefix(m.Problem+"; "+remark, "; ")
	return m
}
