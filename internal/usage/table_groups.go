package usage

import (
	"sync"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// gmop is the body of a group management operation. No server stores one, so it is not among the usages.
var gmop = sync.OnceValue(func() *Usage {
	u := &Usage{
		Name: "GMOP document", Namespace: "urn:3gpp:ns:mcpttGMOP:1.0", Root: "document",
		clause: "TS 24.481 7.3.3", modelFiles: []string{"gmop", "mcptt-group"},
	}
	u.prepareModels()
	return u
})

// ModelOf finds what can validate a document: its usage, or the model of a message body, which has no sample.
func ModelOf(doc *xmldoc.Document) (*Usage, bool) {
	if gmop().IsRoot(doc) {
		return gmop(), true
	}
	return ByRoot(doc)
}

// groupTable lists the usages of a group management server.
func groupTable() []*Usage {
	return []*Usage{{
		Name:       "mcptt-group",
		Server:     "gms",
		AUID:       "org.openmobilealliance.groups",
		MediaType:  "application/vnd.oma.poc.groups+xml",
		Namespace:  "urn:oma:xml:poc:list-service",
		Root:       "group",
		Path:       "org.openmobilealliance.groups/users/{user}/{unique}.xml",
		Alias:      "global/byGroupID/{id}",
		Base:       "/group/list-service",
		Marker:     "display-name",
		Identifier: "@uri",
		Readers:    []string{"owner", "server"},
		clause:     "TS 24.481 7.2.4",
		modelFiles: []string{"mcptt-group"},
		constrain:  constrainUniqueness,
		unique:     map[string]string{"entry": "uri"},
		Nodes: Nodes{
			Attribute: "group/list-service/@uri",
			Text:      "group/list-service/display-name",
			Required:  "group/list-service/@uri",
		},
	}}
}
