package usage

import (
	"path"
	"regexp"
	"strings"
)

// Nodes are the parts of the sample that generic XCAP scenarios may touch, as node selectors without prefixes.
// The schema knows each of them, since a server may drop what it does not know. All but Attribute may be empty.
type Nodes struct {
	// Attribute is in the sample.
	Attribute string
	// FreeAttribute is not in the sample. It is optional, and takes any word.
	FreeAttribute string
	// Optional is an element of the sample that may be deleted, and put back as its parent's last child with the content 5.
	Optional string
	// Required is an element or attribute without which the sample breaks its schema.
	Required string
	// Text is an element of the sample that takes any words.
	Text string
	// Item is an element that may repeat. The sample has one, whose attribute Key is 1.
	Item, Key string
	// ItemXML is such an element, with {key} for a digit.
	ItemXML string
}

var elementStep = regexp.MustCompile(`(^|/)(\pL)`)

// NodeVariables returns what scenarios know of the usage's nodes, by name. The value is "" for a node that the usage lacks.
func (u *Usage) NodeVariables() map[string]string {
	n := u.Nodes
	variables := map[string]string{"key": n.Key}
	for _, key := range []string{"1", "7", "8", "9"} {
		variables["item-"+key] = strings.ReplaceAll(n.ItemXML, "{key}", key)
	}
	for name, selector := range map[string]string{
		"leaf": strings.TrimPrefix(u.Base+"/"+u.Marker, "/"), "attribute": n.Attribute, "free-attribute": n.FreeAttribute,
		"optional": n.Optional, "required": n.Required, "item": n.Item, "text": n.Text,
	} {
		parent, last := path.Split(selector)
		variables[name] = selector
		variables[name+"-name"] = strings.TrimPrefix(last, "@")
		variables[name+"-parent"] = strings.TrimSuffix(parent, "/")
		for _, plain := range []string{name, name + "-parent"} {
			variables[plain+"-xpath"] = elementStep.ReplaceAllString(variables[plain], "${1}d:${2}")
		}
	}
	return variables
}
