// Package resourcelist reads and writes the flat resource list of an xcap-diff SUBSCRIBE (RFC 5875 4.4).
package resourcelist

import (
	"errors"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// MediaType is the media type of a list.
const MediaType = "application/resource-lists+xml"

const namespace = "urn:ietf:params:xml:ns:resource-lists"

// Build writes one list with an entry for each URI.
func Build(uris []string) []byte {
	doc, root := xmldoc.New("resource-lists", namespace)
	list := root.CreateElement("list")
	for _, uri := range uris {
		list.CreateElement("entry").CreateAttr("uri", uri)
	}
	return doc.Bytes()
}

// Parse returns the URIs of the entries of the top-level lists, in order. It ignores all else.
func Parse(data []byte) ([]string, error) {
	root, err := xmldoc.ParseRoot(data, "resource-lists", namespace)
	if err != nil {
		return nil, err
	}
	var uris []string
	for _, list := range xmldoc.Children(root, namespace, "list") {
		for _, entry := range xmldoc.Children(list, namespace, "entry") {
			uri, found := xmldoc.LookupAttribute(entry, "uri")
			if !found {
				return nil, errors.New("an <entry> has no uri attribute")
			}
			uris = append(uris, uri)
		}
	}
	return uris, nil
}
