package reports

import (
	"bytes"
	"encoding/json"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	. "github.com/onsi/gomega"
)

// awkwardReport has texts that look like the structure around them, and escapes that straddle the reader's buffer.
func awkwardReport() *Report {
	var messages []Message
	for _, raw := range []string{`"}],\`, `\"`, "\xff\x00", strings.Repeat(`\`, 70_000), "x" + strings.Repeat(`\"`, 40_000), "x" + strings.Repeat(`\`, 70_000)} {
		messages = append(messages, Message{Protocol: "sip", Raw: Bytes(raw)})
	}
	checks := []Check{{Verdict: Fail, Actual: `"messages": [{`, Evidence: []int{0, 2}}}
	return &Report{Format: Format, Results: []Result{
		{ID: "a", Verdict: Fail, Labels: []string{"messages"}, Checks: checks, Messages: messages, Evidence: []int{1}},
		{ID: "b", Verdict: Pass, Labels: []string{}, Checks: []Check{}},
		{ID: "c", Verdict: Fail, Labels: []string{}, Checks: checks, Messages: messages[:1], Standing: &Tally{}},
	}}
}

func TestEachReaderKeepsWhatItsJobNeeds(t *testing.T) {
	g := NewWithT(t)
	report := awkwardReport()
	var file bytes.Buffer
	g.Expect(WriteJSON(&file, report)).To(Succeed())
	compact, err := json.Marshal(struct {
		*Report
		Findings []Finding `json:"findings"`
	}{report, report.Findings()})
	g.Expect(err).To(Succeed())
	g.Expect(file.Bytes()).To(MatchJSON(compact))
	g.Expect(ReadJSON(iotest.HalfReader(bytes.NewReader(file.Bytes())))).To(Equal(report))
	g.Expect(ReadJSON(strings.NewReader("\uFEFF" + string(compact)))).To(Equal(report))

	spool, err := NewSpool()
	g.Expect(err).To(Succeed())
	spooled, err := spool.ReadJSON(bytes.NewReader(compact))
	g.Expect(err).To(Succeed())
	g.Expect(spooled.Results[0].Messages).To(HaveEach(HaveField("Raw", BeEmpty())))
	for _, o := range outputs()[:len(outputs())-1] { // it has no profile for a statement
		var got, want bytes.Buffer
		g.Expect(o.write(&got, spooled)).To(Succeed())
		g.Expect(o.write(&want, report)).To(Succeed())
		g.Expect(bytes.Equal(got.Bytes(), want.Bytes())).To(BeTrue(), o.name)
	}
	g.Expect(spool.Close()).To(Succeed())
	g.Expect(WriteJSON(io.Discard, spooled)).NotTo(Succeed())

	for i := range report.Results {
		if report.Results[i].Messages != nil {
			report.Results[i].Messages = []Message{}
		}
	}
	g.Expect(ReadVerdicts(&file)).To(Equal(report))
}

// endless repeats a text for ever.
type endless struct{ text, rest []byte }

func (e *endless) Read(p []byte) (int, error) {
	if len(e.rest) == 0 {
		e.rest = slices.Repeat(e.text, 4096)
	}
	n := copy(p, e.rest)
	e.rest = e.rest[n:]
	return n, nil
}

func TestAReportThatNeverEndsIsRefused(t *testing.T) {
	for _, c := range []struct{ start, repeated, want string }{
		{"", "y\n", "not an mcxspec report: line 1"},
		{"\n", "[", "line 2: values are nested more than 32 deep"},
		{`{"results":[`, "{},", "more than 100000 results, checks"},
		{`{"results":[{"checks":[`, "{},", "more than 10000 checks"},
		{`{"load":{"latencies":[`, "{},", "more than 100 histograms"},
		{`{"results":[{"messages":[{"raw":"`, "x", "a message is larger than 16 MiB"},
		{`{"harness":"`, "x", "larger than 64 MiB without its messages"},
	} {
		_, err := ReadVerdicts(io.MultiReader(strings.NewReader(c.start), &endless{text: []byte(c.repeated)}))
		NewWithT(t).Expect(err).To(MatchError(ContainSubstring(c.want)))
	}
}

func BenchmarkReadVerdicts(b *testing.B) {
	var file bytes.Buffer
	if err := WriteJSON(&file, awkwardReport()); err != nil {
		b.Fatal(err)
	}
	b.SetBytes(int64(file.Len()))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := ReadVerdicts(bytes.NewReader(file.Bytes())); err != nil {
			b.Fatal(err)
		}
	}
}
