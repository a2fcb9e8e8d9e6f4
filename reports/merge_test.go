package reports

import (
	"slices"
	"testing"

	. "github.com/onsi/gomega"
)

func shardsOf(results ...[]Result) (shards []Source) {
	for i, part := range results {
		shards = append(shards, Source{"file", &Report{Shard: &Shard{Index: i + 1, Count: len(results)}, Results: part}})
	}
	return shards
}

func TestMergeKeepsEveryStandingFinding(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	first, second := tallied(judgedAs("s", "x:fail", "y:pass"), 3, 1), tallied(judgedAs("s", "x:pass", "y:fail"), 4, 2)
	first.Messages, second.Messages, second.Checks[1].Evidence = []Message{{Raw: Bytes("x")}}, []Message{{Raw: Bytes("y")}}, []int{0, 9}
	shards := shardsOf([]Result{judgedAs("a", "z:pass"), first}, []Result{second}, []Result{tallied(judgedAs("s"), 0, 0)})
	for _, shard := range shards {
		shard.Waivers = []Waiver{{Requirement: "x", Reason: "known", Covers: []string{"s"}}}
	}
	slices.Reverse(shards)
	whole, err := Merge(shards)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(whole.ExitCode()).To(Equal(1), "y is not waived")
	s := whole.Results[1]
	g.Expect(*s.Standing).To(Equal(Tally{7, 3}))
	g.Expect(s.Messages[s.findings()[1].Evidence[0]].Raw).To(BeEquivalentTo("y"))
}

func TestMergeRefuses(t *testing.T) {
	t.Parallel()
	for want, spoil := range map[string]func(*Report){
		"different targets":    func(r *Report) { r.Target.Digest = "other" },
		"different versions":   func(r *Report) { r.Harness = "other" },
		"different numbers":    func(r *Report) { r.Shard.Count = 3 },
		"different selections": func(r *Report) { r.Shard.Selection = "other" },
		"different waivers":    func(r *Report) { r.Waivers = []Waiver{{}} },
		"both shard 1/2":       func(r *Report) { r.Shard.Index = 1 },
		"not the report of a":  func(r *Report) { r.Shard = nil },
		"also has a result":    func(r *Report) { r.Results[0].ID = "a" },
	} {
		shards := shardsOf([]Result{judgedAs("a", "x:pass")}, []Result{judgedAs("b", "x:pass")})
		spoil(shards[1].Report)
		NewWithT(t).Expect(Merge(shards)).Error().To(MatchError(ContainSubstring(want)))
	}
}
