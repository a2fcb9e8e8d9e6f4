package notifier

import (
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/mcs"
	"github.com/mcxspec/mcxspec/internal/mcs/mcpttinfo"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/resourcelist"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/internal/xml/xmlprotect"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// Body is what the parts of a SUBSCRIBE say, in clear.
type Body struct {
	Info    mcpttinfo.Info
	List    []string
	HasList bool
}

// Opener returns parts in clear, and the CSK that now holds: their own, or else held.
type Opener func(held *xmlprotect.Key, parts []sipmsg.Part) ([]sipmsg.Part, *xmlprotect.Key, error)

// MCPTTProcedure does what every procedure of a Mission Critical server begins with, and leaves the rest to judge.
func MCPTTProcedure(open Opener, judge func(subscribe *sipmsg.Message, body Body, previous *Grant) (Grant, int)) Procedure {
	return func(subscribe *sipmsg.Message, previous *Grant) (Grant, int) {
		parts, err := subscribe.Parts()
		if err != nil {
			return Grant{}, 400
		}
		var key *xmlprotect.Key
		if previous != nil {
			key = previous.Key
		}
		if parts, key, err = open(key, parts); err != nil {
			return Grant{}, 403
		}
		body, err := ReadBody(parts)
		if err != nil {
			return Grant{}, 400
		}
		isMCPTT := func(service string) bool { return strings.EqualFold(service, mcs.ICSI) }
		if previous == nil && !slices.ContainsFunc(subscribe.Values("P-Asserted-Service"), isMCPTT) {
			return Grant{}, 403
		}
		grant, status := judge(subscribe, body, previous)
		grant.Key = key
		return grant, status
	}
}

// ReadBody reads parts that are in clear.
func ReadBody(parts []sipmsg.Part) (body Body, err error) {
	for i := 0; i < len(parts) && err == nil; i++ {
		switch mediaType, _ := sipmsg.SplitParams(parts[i].ContentType); strings.ToLower(mediaType) {
		case mcpttinfo.MediaType:
			body.Info, err = mcpttinfo.Parse(parts[i].Body)
		case resourcelist.MediaType:
			body.HasList = true
			body.List, err = resourcelist.Parse(parts[i].Body)
		}
	}
	return body, err
}

// Relative returns the sel of a list's entry, which repeats it byte for byte (RFC 5875 4.6), but is always relative (RFC 5874 3).
func Relative(xcapRoot, uri string) string {
	return strings.TrimPrefix(uri, strings.TrimSuffix(xcapRoot, "/")+"/")
}

// ParseResource reads the sel of a document, an element or an attribute. namespace gives the default one of an AUID, or "" if it is unknown.
func ParseResource(sel string, namespace func(auid string) string) (Resource, bool) {
	document, node, query, isNode := xcapnode.Split(sel)
	doc, isDocument := xcap.ParseSelector(document)
	if !isDocument || !isNode {
		return Resource{Sel: sel, Document: doc}, isDocument
	}
	selector, err := xcapnode.Parse(node, query, namespace(doc.AUID))
	return Resource{Sel: sel, Document: doc, Node: selector}, err == nil && namespace(doc.AUID) != "" && selector.Target() != xcapnode.Namespaces
}
