package judge

import (
	"fmt"
	"strings"

	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
)

func diffRules() map[string]rule {
	return map[string]rule{
		"diff-document": {"an <xcap-diff> whose entries each have a sel", diffDocument},
		"target-root":   {"the target's XCAP root", targetRoot},
		"initial-etags": {"new-etag alone, or an equal previous-etag", initialETags},
		"etag-chain":    {"a previous-etag that is the last new-etag reported", etagChain},
		"relative-sels": {"a relative path in each sel", onEntries(relativeSel)},
		"etag-forms":    {"an ETag in each <document>, and both with a patch", onEntries(etagForm)},
		"diff-schema":   {"only the content that the schema of RFC 5874 allows", onEntries(schemaBreach)},
		"patched":       {"a patch", patched},
		"unpatched":     {"no patch", func(o *Observation, m *Message) reading { return negate(patched(o, m)) }},
		"once-each":     {"no resource twice in one NOTIFY", onceEach},
		"throttled":     {"five seconds between NOTIFYs of changes", throttled},
	}
}

func diffDocument(_ *Observation, m *Message) reading {
	diff, err := m.Diff()
	if err != nil {
		return broken(err.Error())
	}
	for _, entry := range diff.Entries {
		if entry.Sel == "" {
			return broken(fmt.Sprintf("a <%s> with no sel", entry.Kind))
		}
	}
	return holds("")
}

func targetRoot(o *Observation, m *Message) reading {
	diff, err := m.Diff()
	if err != nil {
		return broken(err.Error())
	}
	r := text{diff.Root, diff.HasRoot}.reading("xcap-root")
	rest, under := xcapnode.UnderRoot(o.Root, strings.TrimRight(diff.Root, "/")+"/")
	r.value = under && rest == ""
	return r
}

// initialETags takes the baseline of RFC 5874 3 and that of TS 24.484 A.2.3 step 7 alike.
func initialETags(o *Observation, _ *Message) reading {
	for _, entry := range entries(o) {
		if previous := BareETag(entry.PreviousETag); previous != "" && previous != BareETag(entry.NewETag) {
			shown := fmt.Sprintf("previous-etag %s and new-etag %s", quote(previous), quote(entry.NewETag))
			return reading{value: false, shown: shown, offending: entry.PreviousETag}
		}
	}
	return holds("")
}
