package scenarios

import "github.com/mcxspec/mcxspec/internal/yamlfile"

// HTTPKeys are the keys of a step that speaks HTTP.
type HTTPKeys struct {
	Path       string `key:"path" doc:"A URI relative to the XCAP root, in place of the document's."`
	Node       string `key:"node" doc:"A node selector, sent after /~~/. Characters that a URI cannot hold are escaped."`
	Query      string `key:"query" doc:"The query of the URI."`
	MustAnswer bool   `key:"must-answer" doc:"A time-out breaks the step's expectations, if the server still answers others. Otherwise it is inconclusive."`
	Edits      `key:",inline"`
}

// Edits turn the usage's sample document into the body of a PUT, in the order of the fields.
type Edits struct {
	Set       yamlfile.Pairs[string] `key:"set" doc:"New values of elements and attributes, by path."`
	Remove    []string               `key:"remove" doc:"Paths of nodes to leave out."`
	Duplicate []string               `key:"duplicate" doc:"Paths of elements to send twice."`
	Append    yamlfile.Pairs[string] `key:"append" doc:"XML to add at the end of elements, by path."`
	Replace   yamlfile.Pairs[string] `key:"replace" doc:"Text to replace once in the finished document."`
	Ignorable bool                   `key:"ignorable" doc:"The server may drop these edits and still have stored the document."`
}
