package reports

import (
	"bytes"
	"encoding/xml"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/tests/savedas"
)

func TestAReportIsReadHoweverItWasSaved(t *testing.T) {
	g := NewWithT(t)
	report := &Report{Format: Format, Results: []Result{
		{ID: "a", Verdict: Pass, Reason: "é 🚒", Labels: []string{}, Checks: []Check{}, Messages: []Message{{Raw: Bytes("a\r\nb")}}},
	}}
	var file strings.Builder
	g.Expect(WriteJSON(&file, report)).To(Succeed())
	for name, text := range savedas.All(file.String()) {
		g.Expect(ReadJSON(iotest.OneByteReader(strings.NewReader(text)))).To(Equal(report), name)
	}
	for name, text := range savedas.All("\n" + strings.Repeat("[", 20_000)) {
		g.Expect(ReadVerdicts(strings.NewReader(text))).Error().To(MatchError(ContainSubstring("line 2: values are nested more than")), name)
	}
}

// The xUnit plugin of Jenkins refuses a file with an element or attribute that its schema does not know.
func TestJUnitFitsTheStrictReaders(t *testing.T) {
	g := NewWithT(t)
	report := &Report{Seconds: 1234567.00001, Problems: []string{"p"}, StaleWaivers: []string{"w"}}
	for _, verdict := range []Verdict{Pass, Warn, Fail, Inconclusive, Skipped} {
		report.Results = append(report.Results, Result{ID: "a/b/" + string(verdict), Verdict: verdict, Reason: "r", Seconds: 0.00001})
	}
	type rule struct{ parent, required, optional string }
	outcome := rule{"testcase", "", "type message"}
	rules := map[string]rule{
		"testsuites": {"", "", "name tests failures errors time"},
		"testsuite":  {"testsuites", "name tests failures errors", "skipped time timestamp package"},
		"properties": {"testsuite", "", ""}, "property": {"properties", "name value", ""},
		"testcase": {"testsuite", "name", "classname time"},
		"failure":  outcome, "error": outcome, "skipped": outcome, "system-out": {"testcase", "", ""},
	}
	var file bytes.Buffer
	g.Expect(WriteJUnit(&file, report)).To(Succeed())
	decoder, open, seen := xml.NewDecoder(&file), []string{""}, map[string]bool{}
	for token, err := decoder.Token(); err != io.EOF; token, err = decoder.Token() {
		g.Expect(err).To(Succeed())
		switch e := token.(type) {
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.StartElement:
			name, attributes := e.Name.Local, []string{}
			g.Expect(rules).To(HaveKey(name))
			g.Expect(open[len(open)-1]).To(Equal(rules[name].parent))
			for _, a := range e.Attr {
				if attributes = append(attributes, a.Name.Local); a.Name.Local == "time" {
					g.Expect(a.Value).To(MatchRegexp(`^\d+(\.\d{1,3})?$`))
				}
			}
			g.Expect(attributes).To(ContainElements(strings.Fields(rules[name].required)), name)
			g.Expect(strings.Fields(rules[name].required+" "+rules[name].optional)).To(ContainElements(attributes), name)
			open, seen[name] = append(open, name), true
		}
	}
	g.Expect(seen).To(HaveLen(len(rules)))
}
