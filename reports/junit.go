package reports

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/onsi/ginkgo/v2/reporters"

	"github.com/mcxspec/mcxspec/reports/internal/text"
)

// runSuite holds what went wrong with the run as a whole.
const runSuite = "mcxspec/run"

// These types have only the attributes that the strict readers allow, such as the xUnit plugin of Jenkins. Ginkgo's have more.
type junitFile struct {
	XMLName xml.Name `xml:"testsuites"`
	junitCounts
	TestSuites []junitSuite `xml:"testsuite"`
}

type junitCounts struct {
	Tests    int       `xml:"tests,attr"`
	Errors   int       `xml:"errors,attr"`
	Failures int       `xml:"failures,attr"`
	Time     junitTime `xml:"time,attr"`
}

type junitSuite struct {
	Name    string `xml:"name,attr"`
	Package string `xml:"package,attr"`
	junitCounts
	Skipped    int                       `xml:"skipped,attr"`
	Timestamp  string                    `xml:"timestamp,attr"`
	Properties reporters.JUnitProperties `xml:"properties"`
	TestCases  []junitEntry              `xml:"testcase"`
}

type junitTest struct {
	Name      string                  `xml:"name,attr"`
	Classname string                  `xml:"classname,attr"`
	Time      junitTime               `xml:"time,attr"`
	Skipped   *reporters.JUnitSkipped `xml:"skipped"`
	Error     *reporters.JUnitError   `xml:"error"`
	Failure   *reporters.JUnitFailure `xml:"failure"`
	SystemOut string                  `xml:"system-out,omitempty"`
}

// junitEntry is a case. One that quotes messages gets them only as it is written, so that they are never all in memory.
type junitEntry struct {
	junitTest
	quoting func() (junitTest, error)
}

// MarshalXML writes the case with its messages.
func (c junitEntry) MarshalXML(encoder *xml.Encoder, start xml.StartElement) (err error) {
	if c.quoting != nil {
		if c.junitTest, err = c.quoting(); err != nil {
			return err
		}
	}
	return encoder.EncodeElement(c.junitTest, start)
}

// WriteJUnit writes junit.xml: a suite per area and a case per result.
// It holds a failure or an error whenever the exit code is not 0.
func WriteJUnit(w io.Writer, r *Report) error {
	all := junitFile{junitCounts: junitCounts{Time: junitTime(r.Seconds)}}
	suites := map[string]int{}
	for _, c := range junitCases(r) {
		i, ok := suites[c.Classname]
		if !ok {
			i = len(all.TestSuites)
			suites[c.Classname] = i
			all.TestSuites = append(all.TestSuites, junitSuite{
				Name: c.Classname, Package: "mcxspec", Properties: junitProperties(r),
				Timestamp: r.Started.UTC().Format("2006-01-02T15:04:05"),
			})
		}
		suite := &all.TestSuites[i]
		suite.TestCases = append(suite.TestCases, c)
		suite.Time += c.Time
		suite.Tests++
		all.Tests++
		switch {
		case c.Failure != nil:
			suite.Failures++
			all.Failures++
		case c.Error != nil:
			suite.Errors++
			all.Errors++
		case c.Skipped != nil:
			suite.Skipped++
		}
	}
	if _, err := io.WriteString(w, xml.Header); err != nil {
		return err
	}
	encoder := xml.NewEncoder(w)
	encoder.Indent("", "  ")
	if err := encoder.Encode(all); err != nil {
		return err
	}
	_, err := io.WriteString(w, "\n")
	return err
}

// junitTime is in seconds.
type junitTime float64

// MarshalText gives milliseconds and never an exponent, which the readers refuse.
func (t junitTime) MarshalText() ([]byte, error) {
	return strconv.AppendFloat(nil, milliseconds(float64(t)), 'f', -1, 64), nil
}

// milliseconds rounds a time in seconds.
func milliseconds(seconds float64) float64 { return math.Round(seconds*1000) / 1000 }

func junitProperties(r *Report) reporters.JUnitProperties {
	t := r.Target
	properties := []reporters.JUnitProperty{{Name: "tested", Value: t.describe()}}
	add := func(name, value string) {
		if value != "" {
			properties = append(properties, reporters.JUnitProperty{Name: name, Value: text.Inline(value)})
		}
	}
	add("reference", strconv.FormatBool(t.Reference))
	add("faults", strings.Join(t.Faults, ", "))
	add("variations", strings.Join(t.Variations, ", "))
	add("vendor", t.Vendor)
	add("product", t.Product)
	add("version", t.Version)
	add("edition", t.Edition)
	add("usages", strings.Join(t.Usages, ", "))
	add("target-file", t.File)
	add("target-digest", t.Digest)
	if r.Shard != nil {
		add("shard", r.Shard.String())
	}
	add("harness", r.Harness)
	add("strict", strconv.FormatBool(r.Strict))
	return reporters.JUnitProperties{Properties: properties}
}

func junitCases(r *Report) []junitEntry {
	requirements := map[string]string{}
	for _, requirement := range r.Requirements {
		requirements[requirement.ID] = requirement.Text
	}
	var cases []junitEntry
	for _, result := range r.Results {
		bare := result
		bare.Messages = nil
		cases = append(cases, junitEntry{junitCase(bare, r.Strict, requirements), func() (junitTest, error) {
			whole, err := result.fetched()
			return junitCase(whole, r.Strict, requirements), err
		}})
	}
	runError := func(name, message string) {
		cases = append(cases, junitEntry{junitTest: junitTest{
			Name: runSuite + "/" + name, Classname: runSuite,
			Error: &reporters.JUnitError{Type: "run", Message: text.Inline(message), Description: text.Multiline(message)},
		}})
	}
	for i, problem := range r.Problems {
		runError(fmt.Sprintf("problem-%d", i+1), problem)
	}
	if r.Interrupted {
		runError("interrupted", "the run was interrupted, so its results are incomplete")
	}
	for i, stale := range r.StaleWaivers {
		cases = append(cases, junitEntry{junitTest: junitTest{
			Name: fmt.Sprintf("%s/stale-waiver-%d", runSuite, i+1), Classname: runSuite,
			Failure: &reporters.JUnitFailure{Type: "stale-waiver", Message: text.Inline(stale), Description: text.Multiline(stale)},
		}})
	}
	if a := r.assess(); a.outcome != "" && a.outcome != met {
		_, outcome := r.outcome()
		runError("profile", outcome+": "+strings.Join(a.lines(), "\n"))
	}
	red := slices.ContainsFunc(cases, func(c junitEntry) bool { return c.Failure != nil || c.Error != nil })
	if !red && !r.tested() {
		runError("nothing-tested", "no scenario was tested")
	}
	return cases
}

func junitCase(r Result, strict bool, requirements map[string]string) junitTest {
	c := junitTest{Name: text.Inline(r.ID), Classname: text.Inline(area(r.ID)), Time: junitTime(r.Seconds)}
	switch verdict := r.gate(strict); {
	case r.Waived != "":
		message := fmt.Sprintf("waived %s: %s (%s)", r.Verdict, text.Inline(r.Waived), cmp.Or(firstFinding(r), text.Inline(r.Reason)))
		c.Skipped, c.SystemOut = &reporters.JUnitSkipped{Message: message}, junitText(r, requirements)
	case verdict == Pass:
	case verdict == Skipped:
		c.Skipped = &reporters.JUnitSkipped{Message: text.Inline(r.Reason)}
	case verdict == Warn && !strict:
		c.SystemOut = junitText(r, requirements)
	case verdict == Warn, verdict == Fail:
		c.Failure = &reporters.JUnitFailure{
			Type: string(verdict), Message: cmp.Or(firstFinding(r), text.Inline(r.Reason)), Description: junitText(r, requirements),
		}
	default:
		c.Error = &reporters.JUnitError{
			Type: string(verdict), Message: cmp.Or(text.Inline(r.Reason), firstFinding(r)), Description: junitText(r, requirements),
		}
	}
	return c
}

// area is the first two segments of an ID.
func area(id string) string {
	segments := strings.Split(id, "/")
	return strings.Join(segments[:min(2, len(segments))], "/")
}

func firstFinding(r Result) string {
	findings := r.findings()
	if len(findings) == 0 {
		return ""
	}
	c := findings[max(0, slices.IndexFunc(findings, func(c Check) bool { return c.broken() && c.Waived == "" }))]
	return fmt.Sprintf("%s: expected %s; got %s", cmp.Or(c.citation(), text.Inline(c.Requirement)), text.Inline(c.Expected), text.Inline(c.Actual))
}

// junitText is the explanation, the requirements in words, and the messages that prove it.
func junitText(r Result, requirements map[string]string) string {
	var out strings.Builder
	out.WriteString(explain(r, len(r.Checks)))
	evidence := slices.Clone(r.Evidence)
	quoted := map[string]bool{}
	for _, c := range r.findings() {
		evidence = append(evidence, c.Evidence...)
		if words := requirements[c.Requirement]; words != "" && !quoted[c.Requirement] {
			quoted[c.Requirement] = true
			fmt.Fprintf(&out, "\n%s: %s\n", text.Inline(c.Requirement), text.Inline(words))
		}
	}
	slices.Sort(evidence)
	for _, i := range slices.Compact(evidence) {
		if i < 0 || i >= len(r.Messages) {
			continue
		}
		m := r.Messages[i]
		fmt.Fprintf(&out, "\n--- %s -> %s, %s over %s", m.From.describe(), m.To.describe(), text.Inline(m.Protocol), text.Inline(m.Transport))
		for _, remark := range []string{m.Phase, m.Problem} {
			if remark != "" {
				fmt.Fprintf(&out, " (%s)", text.Inline(remark))
			}
		}
		fmt.Fprintf(&out, "\n%s\n", strings.TrimRight(text.Multiline(string(m.Raw)), "\n"))
	}
	return out.String()
}

func (p Party) describe() string { return text.Inline(strings.TrimSpace(p.Name + " " + p.Address)) }
