package results

import (
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/reports"
)

func TestTheArchiveKeepsTheEvidenceOfFindingsFirst(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	large, total := make([]byte, maxReportedSize), 0
	var a Archive
	admitted := func(verdict reports.Verdict) reports.Result {
		result := reports.Result{
			Verdict: verdict, Checks: []reports.Check{{Verdict: reports.Pass, Evidence: []int{1}}, {Verdict: verdict, Evidence: []int{2}}},
			Messages: []reports.Message{{Raw: []byte("GET")}, {Raw: large}, {Raw: large, Phase: "evidence"}},
		}
		a.Admit(&result)
		total += weight(result.Messages...)
		return result
	}
	g.Expect(admitted(reports.Pass).Messages).To(HaveLen(3))
	for range 1000 {
		admitted(reports.Pass)
		admitted(reports.Inconclusive)
	}

	failed := admitted(reports.Fail)
	g.Expect(failed.Messages[0].Problem).To(ContainSubstring("left out"))
	g.Expect(failed.Checks[0].Evidence).To(BeEmpty())
	evidence := failed.Messages[failed.Checks[1].Evidence[0]]
	g.Expect(evidence.Phase).To(Equal("evidence"))
	g.Expect(len(evidence.Raw)).To(Equal(maxReportedSize))

	for range 1000 {
		failed = admitted(reports.Fail)
	}
	g.Expect(failed.Messages[failed.Checks[1].Evidence[0]].Problem).To(Equal("only the first 2 KiB are shown"))
	g.Expect(total).To(BeNumerically("<", transcriptBudget+evidenceBudget+3000*2*excerptSize))
}
