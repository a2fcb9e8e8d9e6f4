package reports

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/onsi/ginkgo/v2/reporters"
	. "github.com/onsi/gomega"
)

func failure() Result {
	message := func(raw string) Message {
		return Message{Protocol: "http", Transport: "tls", From: Party{Name: "a"}, To: Party{Name: "b"}, Raw: Bytes(raw)}
	}
	return Result{
		ID: "cms/service-config/alias-length", Labels: []string{"cms"}, Verdict: Fail, Seconds: 0.00002,
		Again: "mcxspec run cms/service-config/alias-length",
		Checks: []Check{{Requirement: "held", Verdict: Pass, Evidence: []int{0}}, {
			Requirement: "24.484/8.4.2.6/alias-length", Clause: "TS 24.484 8.4.2.6", Level: "must", Verdict: Fail,
			Sent: "PUT with 256", Expected: "409 with <constraint-failure>", Actual: "200 OK", Evidence: []int{1, 2, 99, -1},
		}},
		Messages: []Message{message("GET /unrelated"), message("PUT /doc HTTP/1.1\r\n\r\n<a/>"), message("HTTP/1.1 200 OK\r\n\r\n\xff\x00")},
	}
}

func junit(g Gomega, r *Report) (suites reporters.JUnitTestSuites) {
	var out bytes.Buffer
	g.Expect(WriteJUnit(&out, r)).To(Succeed())
	g.Expect(xml.Unmarshal(out.Bytes(), &suites)).To(Succeed())
	return suites
}

func TestJUnit(t *testing.T) {
	g := NewWithT(t)
	suites := junit(g, &Report{
		Target:       Target{Reference: true, Faults: []string{"lax"}},
		Requirements: []Requirement{{ID: "24.484/8.4.2.6/alias-length", Text: "At most 255."}},
		Results:      append(with(Pass, Warn, Skipped, Inconclusive, Error), failure()),
	})
	g.Expect([]int{suites.Tests, suites.Failures, suites.Errors, len(suites.TestSuites)}).To(Equal([]int{6, 1, 2, 2}))
	first := suites.TestSuites[0]
	g.Expect([]any{first.Name, first.Tests, first.Errors, first.Skipped, first.Time}).To(Equal([]any{"cms/area", 5, 2, 1, 0.5}))
	g.Expect(first.Properties.WithName("tested")).To(MatchRegexp("reference servers.*lax"))
	g.Expect(first.TestCases[1].SystemOut).To(HavePrefix("WARN"))
	g.Expect(first.TestCases[2].Skipped.Message).To(Equal("why skipped"))
	g.Expect(first.TestCases[3].Error.Message).To(Equal("why inconclusive"))

	failed := suites.TestSuites[1].TestCases[0]
	g.Expect([]any{failed.Name, failed.Time}).To(Equal([]any{failure().ID, 0.0}))
	g.Expect(failed.Failure.Message).To(Equal("TS 24.484 8.4.2.6 (shall): expected 409 with <constraint-failure>; got 200 OK"))
	g.Expect(failed.Failure.Description).To(Equal(Explain(failure()) + `
24.484/8.4.2.6/alias-length: At most 255.

--- a -> b, http over tls
PUT /doc HTTP/1.1

<a/>

--- a -> b, http over tls
HTTP/1.1 200 OK

\xff\x00
`))
}

func TestJSONReadsBack(t *testing.T) {
	g := NewWithT(t)
	report := &Report{Format: Format, Started: time.Unix(1e9, 0).UTC(), Problems: []string{"p"}, Results: []Result{failure(), failure()}}
	report.Results[1].Messages[0].Raw = Bytes(strings.ToValidUTF8(hostile, "\uFFFD"))
	var out bytes.Buffer
	g.Expect(WriteJSON(&out, report)).To(Succeed())
	g.Expect(out.String()).To(And(ContainSubstring(`"raw": "PUT /doc HTTP/1.1\r\n\r\n<a/>"`), ContainSubstring(`"base64": "`)))
	g.Expect(ReadJSON(&out)).To(Equal(report))

	for want, results := range map[string][]Result{`"results": []`: nil, `"checks": []`: with(Pass), `"labels": []`: with(Pass)} {
		g.Expect(WriteJSON(&out, &Report{Results: results})).To(Succeed())
		g.Expect(out.String()).To(ContainSubstring(want))
		g.Expect(ReadJSON(&out)).To(HaveField("Results", HaveLen(len(results))))
	}
}

func TestReadJSONRefuses(t *testing.T) {
	for text, cause := range map[string]string{
		`{"format":2,"results":{}}`: "format 2",
		`{}`:                        `no "format"`,
		`{"format":1}`:              `no "results"`,
		"{\n\"format\":1,\nx":       "line 3",
		`{"format":1,"results":[{"verdict":"fine"}]}`:        `verdict "fine"`,
		`{"format":1,"results":[{"messages":[{"raw":{}}]}]}`: "base64",
	} {
		NewWithT(t).Expect(ReadJSON(strings.NewReader(text))).Error().To(MatchError(ContainSubstring(cause)))
	}
}

func TestWriteErrorsAreReturned(t *testing.T) {
	full := errors.New("disk full")
	reader, writer := io.Pipe()
	reader.CloseWithError(full)
	for _, o := range outputs() {
		NewWithT(t).Expect(o.write(writer, &Report{})).To(MatchError(full), o.name)
	}
}

func TestFiles(t *testing.T) {
	g := NewWithT(t)
	dir := filepath.Join(t.TempDir(), "a", "b")
	jsonPath, junitPath := filepath.Join(dir, "report.json"), filepath.Join(dir, "junit.xml")
	g.Expect(PrepareDir(dir)).To(Succeed())
	g.Expect(os.ReadDir(dir)).To(BeEmpty())
	g.Expect(WriteFiles(dir, &Report{})).To(Succeed())
	g.Expect(os.ReadDir(dir)).To(HaveLen(len(outputs())-1), "all but the statement")

	unencodable := &Report{Seconds: math.NaN(), Results: []Result{failure()}}
	g.Expect(WriteFiles(dir, unencodable)).To(MatchError(ContainSubstring(jsonPath)))
	g.Expect(os.ReadDir(dir)).To(HaveLen(len(outputs())-2), "neither a stale nor a temporary file stays")
	g.Expect(os.ReadFile(junitPath)).To(ContainSubstring("<failure"))

	g.Expect(PrepareDir(junitPath)).To(MatchError(ContainSubstring(junitPath)))
	g.Expect(os.Mkdir(jsonPath, 0o777)).To(Succeed())
	g.Expect(PrepareDir(dir)).To(MatchError(ContainSubstring(jsonPath)))
}

func TestAFullDiskLeavesNoPartOfAFile(t *testing.T) {
	t.Parallel()
	g, dir := NewWithT(t), t.TempDir()
	path := filepath.Join(dir, "report.json")
	err := ReplaceFile(path, func(w io.Writer) error {
		_, _ = io.WriteString(w, "half")
		return &os.PathError{Op: "write", Path: "a temporary name", Err: syscall.ENOSPC}
	})
	g.Expect(err).To(MatchError("cannot write " + path + ": " + syscall.ENOSPC.Error()))
	g.Expect(os.ReadDir(dir)).To(BeEmpty())
}
