package scenarios

import (
	"cmp"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/mcxspec/mcxspec/internal/files/userfile"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

// format is the newest version of the scenario file format.
const format = 1

//go:embed client cms gms mcptt requirements sequences
var builtIn embed.FS

//go:embed scenario.schema.json
var schema string

// Schema returns the JSON Schema of scenario files.
func Schema() []byte { return []byte(schema) }

var (
	sharedDecoder   = sync.OnceValue(func() *yamlfile.Decoder { return &yamlfile.Decoder{} })
	sharedValidator = sync.OnceValues(func() (*yamlfile.Validator, error) { return yamlfile.NewValidator(Schema()) })
)

// file is the shape of one YAML document in a scenario file.
type file struct {
	Format       int `key:"format" min:"1" doc:"The version of this file format: 1."`
	Scenario     `key:",inline"`
	Cases        []yamlfile.Pairs[*yamlfile.Node] `key:"cases" doc:"A table: each row makes a scenario, with the row's keys as variables."`
	EachUsage    []string                         `key:"each-usage" doc:"Makes a scenario for each of these application usages ('all', a kind of server, or names), with $usage and $server as variables."`
	Sequences    yamlfile.Pairs[sequence]         `key:"sequences" doc:"Named lists of steps, which any scenario can use."`
	Requirements []Requirement                    `key:"requirements" doc:"Requirements, which any scenario can name."`
}

type sequence struct {
	Parameters []string                       `key:"parameters" doc:"The variables that a caller must give."`
	Optional   yamlfile.Pairs[*yamlfile.Node] `key:"optional" doc:"The variables that a caller may give, with their defaults."`
	Steps      []Step                         `key:"steps,required" doc:"The steps."`
}

// Catalogue is every scenario and requirement that a run can draw on.
type Catalogue struct {
	Scenarios    []*Scenario
	Requirements []*Requirement
	// ClientChecks and ClientRequirements are about clients. A run leaves them alone.
	ClientChecks       []*Scenario
	ClientRequirements []*Requirement

	scenarios    map[string]*Scenario
	requirements map[string]*Requirement
	ruleNames    map[string]bool
	usages       usageList
}

// Scenario returns the scenario with an ID, or nil.
func (c *Catalogue) Scenario(id string) *Scenario { return c.scenarios[id] }

// Requirement returns the requirement with an ID, or nil.
func (c *Catalogue) Requirement(id string) *Requirement { return c.requirements[id] }

// Load returns the built-in catalogue, with the scenarios in a user's files and folders added.
func Load(paths ...string) (*Catalogue, error) { return LoadWith(nil, paths...) }

// LoadWith is Load for a target that declares usages of its own: each-usage covers them, and a scenario may name them.
func LoadWith(own []*usage.Usage, paths ...string) (*Catalogue, error) {
	// Tests hold the built-in files against the schema and the stricter parser, which keeps that cost out of every command.
	documents, err := readTree(builtIn, "scenarios", yamlfile.ParseTrusted)
	if err != nil {
		return nil, err
	}
	for _, path := range paths {
		added, err := readPath(path)
		if err != nil {
			return nil, err
		}
		if err := validate(added); err != nil {
			return nil, err
		}
		documents = append(documents, added...)
	}
	return assemble(documents, own...)
}

func readPath(path string) ([]*yamlfile.Node, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	var documents []*yamlfile.Node
	if info.IsDir() {
		documents, err = readFolder(path)
	} else {
		documents, err = readFile(path)
	}
	if err == nil && len(documents) == 0 {
		err = fmt.Errorf("%s holds no scenario; scenario files end in .yaml or .yml", path)
	}
	return documents, err
}

type parser func(file string, raw []byte) ([]*yamlfile.Node, error)

// readTree reads embedded files.
func readTree(tree fs.FS, shownAs string, parse parser) ([]*yamlfile.Node, error) {
	names, err := yamlFiles(tree, shownAs)
	if err != nil {
		return nil, err
	}
	files, mistakes := inParallel(names, func(name string) ([]*yamlfile.Node, error) {
		raw, err := fs.ReadFile(tree, name)
		if err != nil {
			return nil, err
		}
		return parse(filepath.Join(shownAs, name), raw)
	})
	return slices.Concat(files...), cmp.Or(mistakes...)
}

// readFolder takes one file at a time, since the limits of a file bound the memory of only one parser.
func readFolder(path string) ([]*yamlfile.Node, error) {
	names, err := yamlFiles(os.DirFS(path), path)
	if err != nil {
		return nil, err
	}
	var documents []*yamlfile.Node
	for _, name := range names {
		own, err := readFile(filepath.Join(path, name))
		if err != nil {
			return nil, err
		}
		documents = append(documents, own...)
	}
	return documents, nil
}

func yamlFiles(tree fs.FS, shownAs string) ([]string, error) {
	var names []string
	err := fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		// Editors and archivers leave hidden copies, such as ._name.yaml.
		hidden := name != "." && strings.HasPrefix(filepath.Base(name), ".")
		switch extension := strings.ToLower(filepath.Ext(name)); {
		case err != nil:
			return fmt.Errorf("%s: %w", shownAs, err)
		case hidden && entry.IsDir():
			return fs.SkipDir
		case hidden || entry.IsDir() || extension != ".yaml" && extension != ".yml":
			return nil
		}
		names = append(names, name)
		return nil
	})
	return names, err
}

func readFile(path string) ([]*yamlfile.Node, error) {
	raw, err := userfile.Read(path, userfile.YAML)
	if err != nil {
		return nil, err
	}
	return yamlfile.Parse(path, raw)
}

func validate(documents []*yamlfile.Node) error {
	validator, err := sharedValidator()
	if err != nil {
		return err
	}
	for _, document := range documents {
		if err := yamlfile.CheckFormat(document, format); err != nil {
			return err
		}
	}
	_, mistakes := inParallel(documents, func(document *yamlfile.Node) (struct{}, error) { return struct{}{}, validator.Validate(document) })
	return errors.Join(mistakes...)
}

func assemble(documents []*yamlfile.Node, own ...*usage.Usage) (*Catalogue, error) {
	c := &Catalogue{scenarios: map[string]*Scenario{}, requirements: map[string]*Requirement{}, ruleNames: map[string]bool{}}
	c.usages = append(usage.All(), own...)
	e := &expander{sequences: map[string]*yamlfile.Node{}, usages: c.usages}
	for _, document := range documents {
		if err := errors.Join(c.addRequirements(document), e.addSequences(document)); err != nil {
			return nil, err
		}
	}
	expanded, mistakes := inParallel(documents, func(document *yamlfile.Node) ([]*Scenario, error) { return c.expand(e, document) })
	for i := range documents {
		if mistakes[i] != nil {
			return nil, mistakes[i]
		}
		for _, s := range expanded[i] {
			if err := c.addScenario(s); err != nil {
				return nil, err
			}
		}
	}
	for _, list := range [][]*Scenario{c.Scenarios, c.ClientChecks} {
		slices.SortStableFunc(list, func(a, b *Scenario) int { return strings.Compare(a.ID, b.ID) })
	}
	return c, c.link()
}

// expand returns a document's scenarios, checked and labelled. It only reads the catalogue.
func (c *Catalogue) expand(e *expander, document *yamlfile.Node) ([]*Scenario, error) {
	if len(document.Without("format", "sequences", "requirements").Fields) == 0 {
		return nil, nil
	}
	expanded, err := e.scenarios(document)
	if err != nil {
		return nil, err
	}
	for _, s := range expanded {
		if err := c.check(s); err != nil {
			return nil, err
		}
		s.addLabels()
	}
	return expanded, nil
}

func (e *expander) addSequences(document *yamlfile.Node) error {
	if sequences := document.Get("sequences"); sequences != nil {
		for _, field := range sequences.Fields {
			if earlier, taken := e.sequences[field.Key]; taken {
				return field.Pos.Errorf("the sequence %q is already defined at %s", field.Key, earlier.Pos)
			}
			e.sequences[field.Key] = field.Value
		}
	}
	return nil
}

func (c *Catalogue) addRequirements(document *yamlfile.Node) error {
	for _, node := range document.Get("requirements").Elements() {
		r := &Requirement{}
		if err := sharedDecoder().Decode(node, r); err != nil {
			return err
		}
		if !requirementID.MatchString(r.ID) {
			return r.Pos.Errorf("the requirement ID %q is not of the form SOURCE/CLAUSE/NAME", r.ID)
		}
		if earlier := c.requirements[r.ID]; earlier != nil {
			return r.Pos.Errorf("the requirement %q is already defined at %s", r.ID, earlier.Pos)
		}
		c.requirements[r.ID] = r
		if r.OfClient() {
			c.ClientRequirements = append(c.ClientRequirements, r)
			continue
		}
		c.ruleNames[r.ID[strings.LastIndex(r.ID, "/")+1:]] = true
		c.Requirements = append(c.Requirements, r)
	}
	return nil
}

func (c *Catalogue) addScenario(s *Scenario) error {
	if earlier := c.scenarios[s.ID]; earlier != nil {
		return s.Pos.Errorf("the scenario %q is already defined at %s", s.ID, earlier.Pos)
	}
	c.scenarios[s.ID] = s
	if s.OfClient() {
		c.ClientChecks = append(c.ClientChecks, s)
	} else {
		c.Scenarios = append(c.Scenarios, s)
	}
	return nil
}

func (s *Scenario) addLabels() {
	for _, step := range s.AllSteps() {
		s.label("sip", step.SIP())
		s.label("xcap", !step.SIP())
		s.label("writes", step.Writes())
	}
	http := strings.Contains(s.Every, "http-")
	s.label("client", s.OfClient())
	s.label("xcap", http)
	s.label("sip", s.Standing() && !http)
}

func (s *Scenario) label(name string, applies bool) {
	if applies && !s.Has(name) {
		s.Labels = append(s.Labels, name)
	}
}
