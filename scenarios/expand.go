package scenarios

import (
	"maps"
	"slices"

	"github.com/mcxspec/mcxspec/internal/files/nearest"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

// These bound what a scenario can expand to.
const (
	maxNesting = 8
	maxSteps   = 1000
	maxBytes   = 4 << 20
)

// expander writes out cases, sequences and loops.
type expander struct {
	sequences map[string]*yamlfile.Node
	usages    usageList
	budget
}

// scenarios returns one scenario for each case and usage of a document. It leaves out a usage that lacks a node which the steps use.
func (e *expander) scenarios(source *yamlfile.Node) ([]*Scenario, error) {
	usages, err := e.usageRows(source.Get("each-usage"))
	if err != nil {
		return nil, err
	}
	template := source.Without("format", "cases", "each-usage", "sequences", "requirements")
	cases := []bindings{{}}
	if source.Get("cases") != nil {
		if cases, err = e.table(source, "cases", template); err != nil {
			return nil, err
		}
	}
	if err := e.addScenarios(int64(len(cases))*int64(len(usages)), source.Pos); err != nil {
		return nil, err
	}
	var all []*Scenario
	for _, row := range cases {
		withCase, err := e.fill(row, template, source.Pos)
		if err != nil {
			return nil, err
		}
		for _, usageRow := range usages {
			filled := withCase
			if len(usageRow) > 0 {
				if filled, err = e.fill(usageRow, withCase, source.Pos); err != nil {
					return nil, err
				}
			}
			scenario, err := e.scenario(filled)
			if err != nil {
				return nil, err
			}
			if len(usageRow) == 0 || e.usages.fit(scenario) {
				all = append(all, scenario)
			}
		}
	}
	return all, nil
}

// table reads the rows under a key, which fill in a template. A key that only some rows have is empty in the others.
func (e *expander) table(parent *yamlfile.Node, key string, template *yamlfile.Node) ([]bindings, error) {
	nodes := parent.Get(key).Elements()
	if len(nodes) == 0 {
		return nil, parent.PosOf(key).Errorf("%s has no rows", key)
	}
	rows := make([]bindings, len(nodes))
	for i, node := range nodes {
		if node.Kind != yamlfile.Map {
			return nil, node.Pos.Errorf("a row of %s takes a map of variables and values", key)
		}
		rows[i] = bindingsOf(node)
	}
	used := map[string]bool{}
	walkText(template, func(text string, _ yamlfile.Pos) {
		for _, name := range variablesIn(text) {
			used[name] = true
		}
	})
	seen := map[string]bool{}
	for _, node := range nodes {
		for _, field := range node.Fields {
			if seen[field.Key] {
				continue
			}
			seen[field.Key] = true
			if err := e.write(int64(len(rows))*valueBytes*4, field.Pos); err != nil {
				return nil, err
			}
			isUsed, empty := used[field.Key], &yamlfile.Node{Pos: field.Pos}
			for _, row := range rows {
				if row[field.Key] != nil {
					continue
				}
				// A misspelt key would leave the right one empty, and so drop a condition.
				if !isUsed {
					return nil, field.Pos.Errorf("nothing uses the variable %q%s", field.Key, nearest.Hint(field.Key, slices.Sorted(maps.Keys(used))))
				}
				row[field.Key] = empty
			}
		}
	}
	return rows, nil
}

func (e *expander) usageRows(chosen *yamlfile.Node) ([]bindings, error) {
	if len(chosen.Elements()) == 0 {
		return []bindings{{}}, nil
	}
	var rows []bindings
	for _, name := range chosen.Elements() {
		before := len(rows)
		for _, u := range e.usages {
			if name.Text == "all" || name.Text == u.Name || name.Text == u.Server {
				rows = append(rows, bindings{"usage": yamlfile.Text(u.Name), "server": yamlfile.Text(u.Server)})
			}
		}
		if len(rows) == before {
			return nil, e.usages.unknown(name.Pos, name.Text)
		}
		if len(rows) > maxScenarios {
			break // the budget refuses these already
		}
	}
	return rows, nil
}

func (e *expander) scenario(node *yamlfile.Node) (*Scenario, error) {
	s := &Scenario{}
	if err := sharedDecoder().Decode(node.Without("steps", "cleanup"), s); err != nil {
		return nil, err
	}
	s.Pos = node.PosOf("id")
	if s.Usage != "" {
		pos := node.PosOf("document")
		s.Documents = slices.Insert(s.Documents, 0, yamlfile.Pair[Document]{Key: MainDocument, Pos: pos, Value: Document{Pos: pos, Usage: s.Usage}})
	}
	var err error
	if s.Steps, err = e.decodeSteps(node.Get("steps")); err != nil {
		return nil, err
	}
	s.Cleanup, err = e.decodeSteps(node.Get("cleanup"))
	return s, err
}

// decodeSteps counts the steps before it makes them, since a Step is large and a growing slice would waste half of its room.
func (e *expander) decodeSteps(list *yamlfile.Node) ([]Step, error) {
	var nodes []*yamlfile.Node
	if err := e.steps(list, 0, &nodes); err != nil || len(nodes) == 0 {
		return nil, err
	}
	if err := e.addSteps(len(nodes), list.Pos); err != nil {
		return nil, err
	}
	steps := make([]Step, len(nodes))
	for i, node := range nodes {
		step := &steps[i]
		step.source = node
		if err := sharedDecoder().Decode(node, step); err != nil {
			return nil, err
		}
		if len(step.Act) != 1 || step.Act[0].Value == "" {
			return nil, node.Pos.Errorf(`a step needs exactly one actor with its action, such as "admin: put", or "use"`)
		}
	}
	return steps, nil
}

func (e *expander) steps(list *yamlfile.Node, depth int, into *[]*yamlfile.Node) error {
	for _, node := range list.Elements() {
		switch {
		case depth > maxNesting:
			return node.Pos.Errorf("sequences are nested more than %d deep; does one use itself?", maxNesting)
		case len(*into) >= maxSteps:
			return node.Pos.Errorf("the scenario expands to more than %d steps", maxSteps)
		case bindings(nil).size(node, maxBytes) > maxBytes:
			return node.Pos.Errorf("the step expands to more than %d bytes", maxBytes)
		}
		if err := e.step(node, depth, into); err != nil {
			return err
		}
	}
	return nil
}

func (e *expander) step(node *yamlfile.Node, depth int, into *[]*yamlfile.Node) error {
	if node.Get("for-each") != nil {
		template := node.Without("for-each")
		rows, err := e.table(node, "for-each", template)
		if err != nil {
			return err
		}
		for _, row := range rows {
			filled, err := e.fill(row, template, node.Pos)
			if err != nil {
				return err
			}
			if err := e.steps(filled, depth+1, into); err != nil {
				return err
			}
		}
		return nil
	}
	if node.Get("use") != nil {
		steps, err := e.sequence(node)
		if err != nil {
			return err
		}
		return e.steps(steps, depth+1, into)
	}
	*into = append(*into, node)
	return nil
}

func (e *expander) sequence(call *yamlfile.Node) (*yamlfile.Node, error) {
	name := call.Get("use")
	sequence, known := e.sequences[name.Text]
	if !known {
		return nil, name.Pos.Errorf("unknown sequence %q%s", name.Text, nearest.Hint(name.Text, slices.Sorted(maps.Keys(e.sequences))))
	}
	if extra := call.Without("use", "with").Fields; len(extra) > 0 {
		return nil, extra[0].Pos.Errorf("%q cannot stand beside use; pass values under with", extra[0].Key)
	}
	parameters, given := bindingsOf(sequence.Get("optional")), bindingsOf(call.Get("with"))
	for _, required := range sequence.Get("parameters").Elements() {
		parameters[required.Text] = nil
	}
	names := slices.Sorted(maps.Keys(parameters))
	for _, key := range slices.Sorted(maps.Keys(given)) {
		if _, declared := parameters[key]; !declared {
			return nil, call.PosOf("with", key).Errorf("sequence %q has no parameter %q%s", name.Text, key, nearest.Hint(key, names))
		}
		parameters[key] = given[key]
	}
	for _, key := range names {
		if parameters[key] == nil {
			return nil, call.Pos.Errorf("sequence %q needs the parameter %q", name.Text, key)
		}
	}
	if len(sequence.Get("steps").Elements()) == 0 {
		return nil, sequence.Pos.Errorf("sequence %q has no steps", name.Text)
	}
	if err := e.write(int64(len(names)+len(sequence.Get("parameters").Elements()))*valueBytes, call.Pos); err != nil {
		return nil, err
	}
	return e.fill(parameters, sequence.Get("steps"), call.Pos)
}
