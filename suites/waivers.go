package suites

import (
	_ "embed" // for the schema
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/files/userfile"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
)

// waiversFormat is the newest version of the waiver file format.
const waiversFormat = 1

// maxWaivers bounds a file, since each waiver lists the scenarios that it covers.
const maxWaivers = 10_000

//go:embed waivers.schema.json
var waiversSchema []byte

type waiverFile struct {
	Format  int           `key:"format,required" min:"1" doc:"The version of this file format: 1."`
	Waivers []waiverEntry `key:"waivers,required" doc:"Known failures. Each changes the exit code, never a verdict."`
}

type waiverEntry struct {
	Pos         yamlfile.Pos
	Scenario    string `key:"scenario" doc:"The ID of a scenario or standing check, or a glob in which * also matches a slash. The default is all."`
	Requirement string `key:"requirement" doc:"The ID of a requirement. The default is all."`
	Verdict     string `key:"verdict" enum:"fail|inconclusive" doc:"What is accepted. The default is fail, which takes in warnings."`
	Reason      string `key:"reason,required" doc:"Why it is accepted. The reports show it."`
}

// Waivers are known failures, which do not count in the exit code.
type Waivers struct {
	entries []waiverEntry
}

// LoadWaivers reads a waiver file. An error names the file, the line and the cause.
func LoadWaivers(path string) (*Waivers, error) {
	raw, err := userfile.Read(path, userfile.YAML)
	if err != nil {
		return nil, err
	}
	node, err := yamlfile.ParseOne(path, raw)
	if err != nil {
		return nil, err
	}
	validator, err := yamlfile.NewValidator(waiversSchema)
	if err != nil {
		return nil, err
	}
	if err := yamlfile.CheckFormat(node, waiversFormat); err != nil {
		return nil, err
	}
	if entries := node.Get("waivers").Elements(); len(entries) > maxWaivers {
		return nil, entries[maxWaivers].Pos.Errorf("the file has more than %d waivers, which is the limit", maxWaivers)
	}
	if err := validator.Validate(node); err != nil {
		return nil, err
	}
	var file waiverFile
	if err := new(yamlfile.Decoder).Decode(node, &file); err != nil {
		return nil, err
	}
	var mistakes []error
	for i := range file.Waivers {
		e := &file.Waivers[i]
		e.Scenario, e.Requirement, e.Reason = strings.TrimSpace(e.Scenario), strings.TrimSpace(e.Requirement), strings.TrimSpace(e.Reason)
		mistakes = append(mistakes, e.check())
	}
	if err := errors.Join(mistakes...); err != nil {
		return nil, err
	}
	return &Waivers{file.Waivers}, nil
}

func (e waiverEntry) inconclusive() bool { return e.Verdict == string(reports.Inconclusive) }

func (e waiverEntry) check() error {
	switch _, err := path.Match(e.Scenario, ""); {
	case err != nil:
		return e.Pos.Errorf("the scenario %q is not a valid glob", e.Scenario)
	case e.Scenario == "" && e.Requirement == "":
		return e.Pos.Errorf("a waiver needs a scenario, a requirement or both")
	case e.Reason == "":
		return e.Pos.Errorf("a waiver needs a reason")
	case e.inconclusive() && e.Requirement != "":
		return e.Pos.Errorf("a waiver with \"verdict: inconclusive\" takes a scenario and no requirement")
	}
	return nil
}

// covers takes a scenario with its requirements, which are slow to find.
func (e waiverEntry) covers(s *scenarios.Scenario, requirements []string) bool {
	if e.Scenario != "" && e.Scenario != s.ID && !scenarios.Match(e.Scenario, s.ID) {
		return false
	}
	// Any refused write is held to this requirement, though its scenario does not name it.
	return e.Requirement == "" || slices.Contains(requirements, e.Requirement) || e.Requirement == scenarios.RefusalChangesNothing && s.Has("writes")
}

// Resolve finds the scenarios that each waiver covers. A nil Waivers has none.
func (w *Waivers) Resolve(catalogue *scenarios.Catalogue) []reports.Waiver {
	if w == nil {
		return nil
	}
	requirements := make([][]string, len(catalogue.Scenarios))
	for i, s := range catalogue.Scenarios {
		requirements[i] = s.Requirements()
	}
	var resolved []reports.Waiver
	for _, e := range w.entries {
		waiver := reports.Waiver{Scenario: e.Scenario, Requirement: e.Requirement, Inconclusive: e.inconclusive(), Reason: e.Reason, Where: e.Pos.String()}
		for i, s := range catalogue.Scenarios {
			if e.covers(s, requirements[i]) {
				waiver.Covers = append(waiver.Covers, s.ID)
			}
		}
		resolved = append(resolved, waiver)
	}
	return resolved
}

// FormatWaivers returns the text of a waiver file.
func FormatWaivers(waivers []reports.Waiver) []byte {
	text := fmt.Appendf(nil, "# Known failures, for \"mcxspec run --waivers\". Say in each reason why it is accepted.\nformat: %d\nwaivers:", waiversFormat)
	if len(waivers) == 0 {
		text = append(text, " []"...)
	}
	for _, w := range waivers {
		verdict, lead := "", "  - "
		if w.Inconclusive {
			verdict = string(reports.Inconclusive)
		}
		for _, field := range [][2]string{{"scenario", w.Scenario}, {"requirement", w.Requirement}, {"verdict", verdict}, {"reason", w.Reason}} {
			if field[1] != "" {
				text, lead = fmt.Appendf(text, "\n%s%s: %q", lead, field[0], field[1]), "    " // YAML reads Go's escapes
			}
		}
	}
	return append(text, '\n')
}
