package scenarios

import (
	"strings"
	"sync"

	"github.com/mcxspec/mcxspec/internal/usage"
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

// fitsUsages reports whether each document's usage has the nodes that the steps use.
func (s *Scenario) fitsUsages() bool {
	for _, document := range s.Documents {
		if u, named := usage.ByName(document.Value.Usage); named && s.MissingNode(document.Key, u) != "" {
			return false
		}
	}
	return true
}
