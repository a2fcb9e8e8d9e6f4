package cms

import (
	"path"
	"strings"

	"github.com/mcxspec/mcxspec/internal/mcpttinfo"
	"github.com/mcxspec/mcxspec/internal/resourcelist"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// subscribeBody is what the parts of a SUBSCRIBE say.
type subscribeBody struct {
	info    mcpttinfo.Info
	list    []string
	hasList bool
}

func readBody(subscribe *sipmsg.Message) (body subscribeBody, err error) {
	parts, err := subscribe.Parts()
	for i := 0; i < len(parts) && err == nil; i++ {
		switch mediaType, _ := sipmsg.SplitParams(parts[i].ContentType); strings.ToLower(mediaType) {
		case mcpttinfo.MediaType:
			body.info, err = mcpttinfo.Parse(parts[i].Body)
		case resourcelist.MediaType:
			body.hasList = true
			body.list, err = resourcelist.Parse(parts[i].Body)
		}
	}
	return body, err
}

// listed returns the entries that name a whole document below the XCAP root.
func (c *CMS) listed(uris []string) []notifier.Resource {
	var resources []notifier.Resource
	for _, uri := range uris {
		// A sel repeats its entry byte for byte (RFC 5875 4.6), but is always relative (RFC 5874 3).
		sel := strings.TrimPrefix(uri, strings.TrimSuffix(c.config.XCAPRoot, "/")+"/")
		if doc, ok := xcap.ParseSelector(sel); ok {
			resources = append(resources, notifier.Resource{Sel: sel, Document: doc})
		}
	}
	return resources
}

// named returns the global document that a Request-URI names by its auid and its organisation (Annex A.2.3).
// Without an organisation, that is the document of the same name at the top of the global tree.
func (c *CMS) named(uri sipmsg.URI) (notifier.Resource, bool) {
	auid, _ := uri.Params.Get("auid")
	s, known := c.shelves[auid]
	if !known || s.pattern.XUI != "" {
		return notifier.Resource{}, false
	}
	doc := xcap.Selector{AUID: auid, Path: path.Base(s.pattern.Path)}
	if n := number(OrganisationPattern, uri.User); n != 0 {
		doc = s.document(n)
	}
	return notifier.Resource{Sel: doc.String(), Document: doc}, true
}
