package reports

import (
	"bufio"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"
)

//go:embed html
var htmlFiles embed.FS

// htmlPage is what the templates show. Messages are not in it: they follow the page, compressed.
type htmlPage struct {
	*Report
	Name, Outcome string
	Tone          Verdict
	Notices       []string
	Waived        int
	Tiles         []htmlShare // results by verdict
	Labels        []string
	Conformance   htmlConformance
	Scenarios     []htmlScenario
	Policy        string
	Style         template.CSS
	Script        template.JS
}

// htmlScenario is a result with its place in the report, which is also that of its messages.
type htmlScenario struct {
	*Result
	Index int
}

// Findings are the checks that did not hold, the gravest first.
func (s htmlScenario) Findings() []Check { return s.findings() }

// Others are the checks that passed or were skipped.
func (s htmlScenario) Others() []Check {
	return slices.DeleteFunc(slices.Clone(s.Checks), func(c Check) bool { return c.Verdict != Pass && c.Verdict != Skipped })
}

func writeHTML(w io.Writer, r *Report) error {
	templates, err := template.New("").Funcs(template.FuncMap{
		"text":     func(s string) string { return escape(s, maxMessage, "") },
		"plural":   plural,
		"join":     strings.Join,
		"citation": Check.citation,
		"verdict":  Verdict.orError,
	}).ParseFS(htmlFiles, "html/*.html")
	if err != nil {
		return err
	}
	page := newHTMLPage(r)
	if r.Load != nil {
		return writeHTMLLoad(w, templates, page)
	}
	if err := page.bundle([]string{"page.css", "evidence.css", "print.css"},
		[]string{"dom.js", "transcripts.js", "diff.js", "ladder.js", "message.js", "filter.js", "page.js"}); err != nil {
		return err
	}
	out := bufio.NewWriter(w) // keeps the first write error for Flush
	if err := templates.ExecuteTemplate(out, "page.html", page); err != nil {
		return err
	}
	out.WriteString(`<script id="transcripts" type="application/octet-stream">`)
	if err := writeHTMLTranscripts(out, r.Results); err != nil {
		return err
	}
	out.WriteString("</script>\n</body>\n</html>\n")
	return out.Flush()
}

// bundle takes in the styles and scripts, with a policy that lets nothing else run or load.
func (p *htmlPage) bundle(styles, scripts []string) error {
	style, err := joinHTMLFiles(styles...)
	if err != nil {
		return err
	}
	script, err := joinHTMLFiles(scripts...)
	if err != nil {
		return err
	}
	digest := func(text string) string {
		sum := sha256.Sum256([]byte(text))
		return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
	}
	p.Style, p.Script = template.CSS(style), template.JS(script)
	p.Policy = fmt.Sprintf("default-src 'none'; base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'; style-src %s; script-src %s",
		digest(style), digest(script))
	return nil
}

func joinHTMLFiles(names ...string) (string, error) {
	var all strings.Builder
	for _, name := range names {
		text, err := htmlFiles.ReadFile("html/" + name)
		if err != nil {
			return "", err
		}
		all.Write(text)
	}
	// Git may have changed the line ends, and a browser digests the text without CR.
	return strings.ReplaceAll(all.String(), "\r", ""), nil
}

func newHTMLPage(r *Report) *htmlPage {
	p := &htmlPage{Report: r, Name: r.Target.headline(), Conformance: newHTMLConformance(r)}
	counts := map[Verdict]int{}
	for i := range r.Results {
		result := &r.Results[i]
		p.Scenarios = append(p.Scenarios, htmlScenario{result, i})
		p.Labels = append(p.Labels, result.Labels...)
		counts[result.Verdict.orError()]++
		if result.Waived != "" {
			p.Waived++
		}
	}
	slices.Sort(p.Labels)
	p.Labels = slices.Compact(p.Labels)
	slices.SortStableFunc(p.Scenarios, func(a, b htmlScenario) int {
		return slices.Index(htmlStates(), b.Verdict.orError()) - slices.Index(htmlStates(), a.Verdict.orError())
	})
	for _, v := range []Verdict{Pass, Fail, Warn, Inconclusive, Error, Skipped} {
		p.Tiles = append(p.Tiles, htmlShare{State: v, Count: counts[v]})
	}
	switch code := r.ExitCode(); {
	case code == exitFailed:
		p.Outcome, p.Tone = "Failed", Fail
	case code != exitPassed:
		p.Outcome, p.Tone = "Incomplete", Inconclusive
	case p.Waived > 0:
		p.Outcome, p.Tone = "Passed with waivers", Warn
	default:
		p.Outcome, p.Tone = "Passed", Pass
	}
	if r.Target.Reference {
		p.Notices = append(p.Notices, "This run tested "+r.Target.describe()+".")
	}
	if r.Narrowed {
		p.Notices = append(p.Notices, "Only some of the scenarios were selected for this run.")
	}
	if r.Shard != nil {
		p.Notices = append(p.Notices, "This report holds only one shard of a run.")
	}
	if r.Interrupted {
		p.Notices = append(p.Notices, "The run was interrupted, so this report is partial.")
	}
	if !r.tested() {
		p.Notices = append(p.Notices, "No scenario could be tested.")
	}
	return p
}

func (t Target) headline() string {
	if name := strings.Join(strings.Fields(t.Vendor+" "+t.Product+" "+t.Version), " "); name != "" {
		return name
	}
	return t.describe()
}
