// Package resourcelist reads and writes the flat resource list of an xcap-diff SUBSCRIBE (RFC 5875 4.4).
package resourcelist

import (
	"errors"
	"fmt"
	"slices"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// MediaType is the media type of a list.
const MediaType = "application/resource-lists+xml"

const namespace = "urn:ietf:params:xml:ns:resource-lists"

// Build writes one list with an entry for each URI.
func Build(uris []string) []byte {
	doc := etree.NewDocument()
	doc.CreateProcInst("xml", `version="1.0" encoding="UTF-8"`)
	root := doc.CreateElement("resource-lists")
	root.CreateAttr("xmlns", namespace)
	list := root.CreateElement("list")
	for _, uri := range uris {
		list.CreateElement("entry").CreateAttr("uri", uri)
	}
	data, _ := doc.WriteToBytes() // Writing to memory cannot fail.
	return data
}

// Parse returns the URIs of the entries of the top-level lists, in order. It ignores all else.
func Parse(data []byte) ([]string, error) {
	doc, err := xmldoc.Parse(data)
	if err != nil {
		return nil, err
	}
	root := doc.Root()
	if root.Tag != "resource-lists" || root.NamespaceURI() != namespace {
		return nil, fmt.Errorf("the root is <%s> in namespace %q, not <resource-lists> in %q", root.Tag, root.NamespaceURI(), namespace)
	}
	var uris []string
	for _, list := range children(root, "list") {
		for _, entry := range children(list, "entry") {
			i := slices.IndexFunc(entry.Attr, func(a etree.Attr) bool { return a.Space == "" && a.Key == "uri" })
			if i < 0 {
				return nil, errors.New("an <entry> has no uri attribute")
			}
			uris = append(uris, entry.Attr[i].Value)
		}
	}
	return uris, nil
}

func children(parent *etree.Element, name string) []*etree.Element {
	return slices.DeleteFunc(parent.ChildElements(), func(el *etree.Element) bool {
		return el.Tag != name || el.NamespaceURI() != namespace
	})
}
