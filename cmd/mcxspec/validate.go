package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mcxspec/mcxspec/internal/files/userfile"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/suites"
)

type validator struct {
	out     io.Writer
	edition string
	domains []string
	// own are the scenario files and folders in play, since one may use another's sequences.
	own []string
	// target may declare usages that waivers and scenarios name.
	target string
}

func validateCommand() *cobra.Command {
	var v validator
	cmd := &cobra.Command{
		Use:   "validate FILE...",
		Short: "Check documents, scenarios, targets and waivers without a server",
		Long: "Validate holds an XML document against the content model of its application usage and then against\n" +
			"its constraints, and exits 1 if it is invalid. It checks a scenario, target or waiver file as run would,\n" +
			"and exits 2 for a mistake there.",
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, files []string) error {
			if cmd.Flags().Changed("edition") && !slices.Contains(usage.Editions(), usage.Edition(v.edition)) {
				return fmt.Errorf("unknown edition %q; the editions are %v", v.edition, usage.Editions())
			}
			v.out = cmd.OutOrStdout()
			return v.all(files, cmd.ErrOrStderr())
		},
	}
	cmd.Flags().StringVar(&v.edition, "edition", "", "the schema edition `NAME` of a service configuration (default: any that fits)")
	cmd.Flags().StringSliceVar(&v.domains, "domain", nil, "a domain `NAME` that the server knows (default: any)")
	scenariosFlag(cmd, &v.own)
	ownUsagesFlag(cmd, &v.target)
	return cmd
}

func (v *validator) all(files []string, stderr io.Writer) error {
	code := 0
	var scenarioFiles []string
	note := func(err error) {
		if said, ok := errors.AsType[exit](err); ok {
			code = max(code, int(said))
		} else if err != nil {
			code = exitBadInput
			complain(stderr, err.Error())
		}
	}
	for _, file := range files {
		isScenario, err := v.one(file)
		if isScenario {
			scenarioFiles = append(scenarioFiles, file)
		}
		note(err)
	}
	if scenarioFiles != nil {
		note(v.scenarios(scenarioFiles))
	}
	return exitWith(code)
}

// one checks a document, a target or waivers, and leaves a scenario file to be checked with the others.
func (v *validator) one(file string) (isScenario bool, err error) {
	if info, err := os.Stat(file); err == nil && info.IsDir() {
		return true, nil
	}
	// The content shows the kind, and YAML is held to its own limit when it is parsed.
	raw, err := userfile.Read(file, userfile.Document)
	if err != nil {
		return false, err
	}
	if isXML(file, raw) {
		return false, v.document(file, raw)
	}
	documents, err := yamlfile.Parse(file, raw)
	if err != nil {
		return false, err
	}
	if len(documents) > 0 && slices.ContainsFunc([]string{"id", "steps", "sequences", "requirements"}, func(key string) bool { return documents[0].Get(key) != nil }) {
		return true, nil
	}
	if len(documents) > 0 && documents[0].Get("waivers") != nil {
		return false, v.waivers(file)
	}
	if _, err := suites.LoadTarget(file); err != nil {
		return false, err
	}
	fmt.Fprintf(v.out, "%s: a valid target\n", file)
	return false, nil
}

func (v *validator) waivers(file string) error {
	waivers, err := suites.LoadWaivers(file)
	if err != nil {
		return err
	}
	catalogue, err := catalogueFor(v.target, v.own)
	if err != nil {
		return err
	}
	// Without results, only a waiver that matches nothing is stale.
	empty := reports.Report{Waivers: waivers.Resolve(catalogue)}
	if empty.JudgeWaivers(); len(empty.StaleWaivers) > 0 {
		return errors.New(strings.Join(empty.StaleWaivers, "\n"))
	}
	fmt.Fprintf(v.out, "%s: valid waivers\n", file)
	return nil
}

func isXML(file string, raw []byte) bool {
	return strings.EqualFold(filepath.Ext(file), ".xml") || bytes.HasPrefix(bytes.TrimLeft(raw, "\x00\xef\xbb\xbf\xfe\xff \t\r\n"), []byte("<"))
}

func (v *validator) scenarios(files []string) error {
	catalogue, err := catalogueFor(v.target, slices.Concat(v.own, files))
	if err != nil {
		return err
	}
	if err := suites.Verify(slices.Concat(catalogue.Scenarios, catalogue.ClientChecks)); err != nil {
		return err
	}
	for _, file := range files {
		fmt.Fprintf(v.out, "%s: valid scenarios\n", file)
	}
	return nil
}

func (v *validator) document(file string, raw []byte) error {
	document, err := xmldoc.Parse(raw)
	if failure, ok := errors.AsType[*xmldoc.Error](err); ok && failure.Kind == xmldoc.Limit {
		return fmt.Errorf("%s:%d: %s, which is the limit", file, max(failure.Line, 1), failure.Message)
	} else if ok {
		answer := map[xmldoc.Kind]string{
			xmldoc.NotUTF8:            "RFC 4825 8.2.2: a CMS refuses a document that is not UTF-8, with <not-utf-8>",
			xmldoc.DuplicateAttribute: `RFC 4825 8.2.2: <not-well-formed>; TS 24.484 8.4.2.6: <constraint-failure> "duplicate attribute or element received"`,
		}[failure.Kind]
		fmt.Fprintf(v.out, "%s:%d: %s (%s)\n", file, max(failure.Line, 1), printable(failure.Message), cmp.Or(answer, "RFC 4825 8.2.2: <not-well-formed>"))
		return exit(exitFailure)
	} else if err != nil {
		return err
	}
	u, known := usage.ModelOf(document)
	if root := document.Root(); !known {
		fmt.Fprintf(v.out, "%s:%d: <%s> in the namespace %q is the root of no application usage%s\n",
			file, document.Line(root), root.Tag, root.NamespaceURI(), namespaceHint(root.Tag))
		return exit(exitFailure)
	}
	context := usage.Context{}
	if v.domains != nil {
		context.KnownDomain = func(name string) bool {
			return slices.ContainsFunc(v.domains, func(known string) bool { return strings.EqualFold(known, name) })
		}
	}
	violations, editions := v.bestFit(func(edition usage.Edition) []usage.Violation {
		context.Edition = edition
		return u.Validate(document, context)
	})
	valid := true
	for _, violation := range violations {
		fmt.Fprintf(v.out, "%s:%d: %s\n", file, violation.Line, printable(describeViolation(violation)))
		valid = valid && violation.Provisional
	}
	if !valid {
		if editions != "" && !strings.Contains(editions, string(usage.DefaultEdition)) {
			fmt.Fprintf(v.out, "%s: it fits no edition, and comes nearest to a %s%s\n", file, u.Name, editions)
		}
		return exit(exitFailure)
	}
	if len(violations) > 0 {
		fmt.Fprintf(v.out, "%s: %s%s with warnings only\n", file, u.Name, editions)
		return nil
	}
	fmt.Fprintf(v.out, "%s: a valid %s%s\n", file, u.Name, editions)
	return nil
}

// bestFit returns the violations under --edition, or else under the edition that has the fewest.
// The phrase names the editions with that result, unless all have it.
func (v *validator) bestFit(validate func(usage.Edition) []usage.Violation) (violations []usage.Violation, phrase string) {
	if v.edition != "" {
		return validate(usage.Edition(v.edition)), ""
	}
	firm := func(all []usage.Violation) int {
		return len(slices.DeleteFunc(slices.Clone(all), func(v usage.Violation) bool { return v.Provisional }))
	}
	violations = validate(usage.DefaultEdition)
	var fitting []string
	for _, edition := range usage.Editions() {
		switch found := validate(edition); {
		case cmp.Or(firm(found)-firm(violations), len(found)-len(violations)) < 0:
			violations, fitting = found, []string{string(edition)}
		case slices.EqualFunc(found, violations, func(a, b usage.Violation) bool { return a.Line == b.Line && a.Message == b.Message }):
			fitting = append(fitting, string(edition))
		}
	}
	if len(fitting) == len(usage.Editions()) {
		return violations, ""
	}
	return violations, " of edition " + strings.Join(fitting, " or ")
}

// namespaceHint names the namespaces that have a root of this name, as several usages may share one.
func namespaceHint(root string) string {
	var namespaces []string
	for _, u := range usage.All() {
		if u.Root == root {
			namespaces = append(namespaces, u.Namespace)
		}
	}
	if namespaces == nil {
		return ""
	}
	return "; expected " + strings.Join(namespaces, " or ")
}

func describeViolation(v usage.Violation) string {
	answer := "<" + v.Error + ">"
	if v.Phrase != "" {
		answer += fmt.Sprintf(" %q", v.Phrase)
	}
	text := fmt.Sprintf("%s (%s: %s)", v.Message, v.Clause, answer)
	if !strings.Contains(v.Message, v.Element) {
		text = "<" + v.Element + ">: " + text
	}
	if v.Provisional {
		return "warning, provisional: " + text
	}
	return text
}
