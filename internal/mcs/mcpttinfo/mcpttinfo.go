// Package mcpttinfo reads and writes the mcptt-info body of TS 24.379 F.1.
package mcpttinfo

import (
	"fmt"
	"strings"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// MediaType is the media type of the body.
const MediaType = "application/vnd.3gpp.mcptt-info+xml"

const namespace = "urn:3gpp:ns:mcpttInfo:1.0"

// Info holds the parameters in clear. An empty one is absent.
type Info struct {
	AccessToken, RequestURI, CallingUserID, CallingGroupID, ClientID string
}

type field struct {
	name, wrapper string
	value         *string
}

// fields lists the parameters in the order of the schema.
func (i *Info) fields() []field {
	return []field{
		{"mcptt-access-token", "mcpttString", &i.AccessToken},
		{"mcptt-request-uri", "mcpttURI", &i.RequestURI},
		{"mcptt-calling-user-id", "mcpttURI", &i.CallingUserID},
		{"mcptt-calling-group-id", "mcpttURI", &i.CallingGroupID},
		{"mcptt-client-id", "mcpttString", &i.ClientID},
	}
}

// Bytes writes the body.
func (i Info) Bytes() []byte {
	doc, root := xmldoc.New("mcpttinfo", namespace)
	params := root.CreateElement("mcptt-Params")
	for _, f := range i.fields() {
		if *f.value != "" {
			el := params.CreateElement(f.name)
			el.CreateAttr("type", "Normal")
			el.CreateElement(f.wrapper).SetText(*f.value)
		}
	}
	return doc.Bytes()
}

// Parse reads a body. A parameter without a value in clear is an error, so that it is never taken for absent.
func Parse(data []byte) (Info, error) {
	root, err := xmldoc.ParseRoot(data, "mcpttinfo", namespace)
	if err != nil {
		return Info{}, err
	}
	var info Info
	params := xmldoc.Child(root, namespace, "mcptt-Params")
	for _, f := range info.fields() {
		el := xmldoc.Child(params, namespace, f.name)
		if el == nil {
			continue
		}
		for _, wrapper := range []string{"mcpttString", "mcpttURI"} {
			if value := xmldoc.Child(el, namespace, wrapper); value != nil {
				*f.value = strings.TrimSpace(value.Text())
			}
		}
		if *f.value == "" {
			return Info{}, fmt.Errorf("<%s> has no value in <%s>", f.name, f.wrapper)
		}
	}
	return info, nil
}
