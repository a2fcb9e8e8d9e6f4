package usage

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
			Required:  "group/list-service/@uri",
		},
	}}
}
