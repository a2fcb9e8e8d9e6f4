package scenarios

import (
	"slices"
	"strings"
	"sync"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

// nodeVariables holds each usage's node variables, by the usage's name.
var nodeVariables = sync.OnceValue(func() map[string]map[string]string {
	all := map[string]map[string]string{}
	for _, u := range usage.All() {
		all[u.Name] = u.NodeVariables()
	}
	return all
})

// MissingNode names a node variable that the steps use of a document and that its usage lacks, or returns "".
func (s *Scenario) MissingNode(document string, u *usage.Usage) string {
	nodes := nodeVariables()[u.Name]
	if u.Declared() {
		nodes = u.NodeVariables()
	}
	for _, step := range s.AllSteps() {
		for _, variable := range step.Variables() {
			if node, own := strings.CutPrefix(variable, document+"."); own {
				if value, known := nodes[node]; known && value == "" {
					return node
				}
			}
		}
	}
	return ""
}

// usageList holds the built-in usages, and a target's own.
type usageList []*usage.Usage

func (l usageList) named(name string) (*usage.Usage, bool) {
	if i := slices.IndexFunc(l, func(u *usage.Usage) bool { return u.Name == name }); i >= 0 {
		return l[i], true
	}
	return nil, false
}

func (l usageList) unknown(pos yamlfile.Pos, name string) error {
	return pos.Errorf("%v", usage.Unknown(name, l))
}

// fit reports whether each document's usage has the nodes that the steps use.
// A target's own usage always fits, so that its scenario is skipped with the reason.
func (l usageList) fit(s *Scenario) bool {
	for _, document := range s.Documents {
		if u, named := l.named(document.Value.Usage); named && !u.Declared() && s.MissingNode(document.Key, u) != "" {
			return false
		}
	}
	return true
}
