package cms

import (
	"fmt"
	"path"
	"strconv"
	"strings"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// The population. A pattern stands for Population names, with {n} from 1.
const (
	Population          = 1000
	UserPattern         = "sip:user{n}@" + Domain
	UEPattern           = "ue{n}"
	OrganisationPattern = "org{n}"

	Domain = "example.com"
	Admin  = "sip:admin@" + Domain
	// ListedServer is the one entry of the authorised MCS server list (TS 24.484 6.2.4.1).
	ListedServer = "sip:mcptt-server@" + Domain
)

// Nth returns one name of a pattern.
func Nth(pattern string, n int) string { return strings.Replace(pattern, "{n}", strconv.Itoa(n), 1) }

// number is the inverse of Nth. It returns 0 for a name outside the population.
func number(pattern, name string) int {
	prefix, suffix, _ := strings.Cut(pattern, "{n}")
	n, _ := strconv.Atoi(strings.TrimSuffix(strings.TrimPrefix(name, prefix), suffix))
	if n < 1 || n > Population || Nth(pattern, n) != name {
		return 0
	}
	return n
}

// shelf is where a usage keeps its documents.
type shelf struct {
	*usage.Usage
	// pattern is the default document, with {n} for the number of its user or organisation.
	pattern xcap.Selector
	roster  Roster
}

func newShelves(roster Roster) (map[string]shelf, error) {
	shelves := map[string]shelf{CapabilitiesAUID: capabilitiesShelf()}
	patterns := strings.NewReplacer("{user}", UserPattern, "{ue}", UEPattern, "{organisation}", OrganisationPattern)
	for _, u := range usage.Of("cms") {
		pattern, ok := xcap.ParseSelector(patterns.Replace(u.Path))
		if !ok {
			return nil, fmt.Errorf("the path %q of usage %s names no document", u.Path, u.Name)
		}
		shelves[u.AUID] = shelf{u, pattern, roster}
	}
	return shelves, nil
}

func (s shelf) document(n int) xcap.Selector {
	return xcap.Selector{AUID: s.AUID, XUI: s.roster.nth(s.pattern.XUI, n), Path: s.roster.nth(s.pattern.Path, n)}
}

// holder returns the number of the user or organisation whose directory holds the document, or 0.
func (s shelf) holder(doc xcap.Selector) int {
	if doc.XUI != "" {
		return max(s.roster.number(s.pattern.XUI, doc.XUI), s.roster.number(UserPattern, doc.XUI))
	}
	switch {
	case strings.Contains(path.Dir(s.pattern.Path), "{n}"):
		return number(path.Dir(s.pattern.Path), path.Dir(doc.Path))
	case doc == s.pattern && !strings.Contains(doc.Path, "{n}"):
		// All share this one document, so the first stands for them.
		return 1
	}
	return number(s.pattern.Path, doc.Path)
}

// Provision returns the sample for a document that exists from the start, or nil.
func (c *CMS) Provision(doc xcap.Selector) []byte {
	s, known := c.shelves[doc.AUID]
	n := s.holder(doc)
	if !known || n == 0 || s.document(n) != doc {
		return nil
	}
	if doc.AUID == CapabilitiesAUID {
		return xcap.Capabilities(usage.Of("cms"))
	}
	user := s.roster.User(n)
	sample := s.Sample(usage.Subject{Edition: c.config.Edition, User: user.ID, UE: user.UE, Domain: s.roster.Domain()})
	if s.Name != "mcptt-ue-init-config" || len(c.config.Addresses) == 0 {
		return sample
	}
	parsed, _ := xmldoc.Parse(sample) // the sample is ours, and so are the names
	for element, address := range c.config.Addresses {
		_ = parsed.Set(s.Base, "//"+element, address)
	}
	return parsed.Bytes()
}

// Samples returns the documents that a user has from the start.
func (c *CMS) Samples(n int) (docs []xcap.Selector) {
	for _, u := range usage.Of("cms") {
		docs = append(docs, c.shelves[u.AUID].document(n))
	}
	return docs
}

// MediaType implements xcap.Policy.
func (c *CMS) MediaType(doc xcap.Selector) (string, bool) {
	s, known := c.shelves[doc.AUID]
	if !known || doc.XUI != "" && s.holder(doc) == 0 {
		return "", false
	}
	return s.MediaType, true
}

// HasParent implements xcap.Policy. The only subdirectories are those in the usages' paths.
func (c *CMS) HasParent(doc xcap.Selector) bool {
	s := c.shelves[doc.AUID]
	n := s.holder(doc)
	sameTree := (doc.XUI == "") == (s.pattern.XUI == "")
	return path.Dir(doc.Path) == "." || n != 0 && sameTree && path.Dir(doc.Path) == path.Dir(s.document(n).Path)
}
