package cms

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// auidParameter finds the "auid" parameter of TS 24.484 6.3.13.3.2.2 e, whose syntax the text leaves open.
var auidParameter = regexp.MustCompile(`^/?[;?]auid=([^;&/]+)$`)

// listed returns what the entries name below the XCAP root. Collections come last, so that an entry's own spelling wins.
func (c *CMS) listed(uris []string) []notifier.Resource {
	var resources []notifier.Resource
	var folders []string
	root := strings.TrimSuffix(c.config.XCAPRoot, "/")
	for _, uri := range uris {
		sel := notifier.Relative(root, uri)
		_, _, _, isNode := xcapnode.Split(sel)
		resource, isResource := notifier.ParseResource(sel, c.namespace)
		switch auid := auidParameter.FindStringSubmatch(strings.TrimPrefix(uri, root)); {
		case auid != nil:
			folders = append(folders, auid[1]+"/")
		case !isNode && strings.HasSuffix(sel, "/"):
			folders = append(folders, sel)
		case isResource:
			resources = append(resources, resource)
		}
	}
	slices.Sort(folders)
	for _, folder := range slices.Compact(folders) {
		resources = append(resources, c.collection(folder)...)
	}
	return resources
}

func (c *CMS) namespace(auid string) string {
	if s, known := c.shelves[auid]; known {
		return s.Namespace
	}
	return ""
}

// collection splits a folder into those that each have one set of readers. It adds the provisioned
// documents, which the store does not hold before their first use.
func (c *CMS) collection(escaped string) []notifier.Resource {
	auid, below, _ := strings.Cut(escaped, "/")
	s, known := c.shelves[auid]
	if !known {
		return nil
	}
	var folders []xcap.Selector
	if folder, ok := xcap.ParseFolder(escaped); ok {
		folders = append(folders, folder)
	}
	if below == "" {
		folders = append(folders, xcap.Selector{AUID: auid})
	}
	for n := 1; n <= s.roster.Size() && (below == "" || below == "users/"); n++ {
		for _, xui := range slices.Compact([]string{s.roster.User(n).ID, s.document(n).XUI}) {
			if xui != "" {
				folders = append(folders, xcap.Selector{AUID: auid, XUI: xui})
			}
		}
	}
	var resources []notifier.Resource
	for _, folder := range folders {
		resources = append(resources, notifier.Resource{Document: folder})
		first, last := s.holder(folder), s.holder(folder)
		if folder == (xcap.Selector{AUID: auid}) {
			first, last = 1, Population
		}
		for n := max(first, 1); n <= last; n++ {
			if doc := s.document(n); folder.Holds(doc) {
				resources = append(resources, notifier.Resource{Sel: doc.String(), Document: doc})
			}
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
