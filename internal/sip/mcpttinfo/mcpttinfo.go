// Package mcpttinfo reads and writes the mcptt-info body of TS 24.379 F.1.
package mcpttinfo

import (
	"fmt"
	"strings"

	"github.com/beevik/etree"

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
	doc := etree.NewDocument()
	doc.CreateProcInst("xml", `version="1.0" encoding="UTF-8"`)
	root := doc.CreateElement("mcpttinfo")
	root.CreateAttr("xmlns", namespace)
	params := root.CreateElement("mcptt-Params")
	for _, f := range i.fields() {
		if *f.value != "" {
			el := params.CreateElement(f.name)
			el.CreateAttr("type", "Normal")
			el.CreateElement(f.wrapper).SetText(*f.value)
		}
	}
	data, _ := doc.WriteToBytes() // Writing to memory cannot fail.
	return data
}

// Parse reads a body. A parameter without a value in clear is an error, so that it is never taken for absent.
func Parse(data []byte) (Info, error) {
	doc, err := xmldoc.Parse(data)
	if err != nil {
		return Info{}, err
	}
	root := doc.Root()
	if root.Tag != "mcpttinfo" || root.NamespaceURI() != namespace {
		return Info{}, fmt.Errorf("the root is <%s> in namespace %q, not <mcpttinfo> in %q", root.Tag, root.NamespaceURI(), namespace)
	}
	var info Info
	params := child(root, "mcptt-Params")
	for _, f := range info.fields() {
		el := child(params, f.name)
		if el == nil {
			continue
		}
		for _, wrapper := range []string{"mcpttString", "mcpttURI"} {
			if value := child(el, wrapper); value != nil {
				*f.value = strings.TrimSpace(value.Text())
			}
		}
		if *f.value == "" {
			return Info{}, fmt.Errorf("<%s> has no value in <%s>", f.name, f.wrapper)
		}
	}
	return info, nil
}

func child(parent *etree.Element, name string) *etree.Element {
	if parent == nil {
		return nil
	}
	for _, el := range parent.ChildElements() {
		if el.Tag == name && el.NamespaceURI() == namespace {
			return el
		}
	}
	return nil
}
