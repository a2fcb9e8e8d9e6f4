package gms

import (
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xcap/xcaperror"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// policy is the GMS as an xcap.Policy and an xcap.Guard.
type policy struct{ *GMS }

// Usage returns the one usage that a GMS serves over XCAP.
func Usage() *usage.Usage {
	u, _ := usage.ByAUID(GroupsAUID)
	return u
}

func provision(doc xcap.Selector) []byte {
	if doc != (xcap.Selector{AUID: cms.CapabilitiesAUID, Path: "index"}) {
		return nil
	}
	return xcap.Capabilities([]*usage.Usage{Usage()})
}

func (p policy) Identify(header http.Header) (string, bool) { return p.identify(header) }

func (p policy) MediaType(doc xcap.Selector) (string, bool) {
	switch doc.AUID {
	case cms.CapabilitiesAUID:
		return xcap.CapabilitiesType, true
	case keysAUID:
		return "application/vnd.3gpp.MCPTT-GKTP+xml", true
	}
	return Usage().MediaType, doc.AUID == GroupsAUID && (doc.XUI == "" || p.isUser(doc.XUI))
}

func (p policy) HasParent(doc xcap.Selector) bool {
	return doc.AUID == keysAUID || !strings.Contains(p.store.Home(doc).Path, "/")
}

func (p policy) Misaddressed(xcap.Selector, []byte) *xcaperror.Report { return nil }

func (p policy) Validate(doc xcap.Selector, body []byte) *xcaperror.Report {
	return p.validate(p.store.Home(doc), body)
}

// validate refuses a group document that must not be stored at home. It reports the first violation.
func (g *GMS) validate(home xcap.Selector, body []byte) *xcaperror.Report {
	u, known := usage.ByAUID(home.AUID)
	parsed, err := xmldoc.Parse(body)
	if cause, ok := errors.AsType[*xmldoc.Error](err); ok && cause.Kind == xmldoc.NotUTF8 {
		return &xcaperror.Report{Element: "not-utf-8"}
	} else if err != nil {
		return &xcaperror.Report{Element: "not-well-formed"}
	} else if !known {
		return nil
	}
	found := u.Validate(parsed, usage.Context{Edition: g.config.Edition, XUI: home.XUI})
	if found = g.config.Review(cms.Verdict{Usage: u, Document: parsed, Violations: found}); len(found) > 0 {
		return &xcaperror.Report{Element: found[0].Error, Phrase: found[0].Phrase}
	}
	group := parseGroup(home, xcap.Document{Body: body})
	if group == nil {
		return nil
	}
	if len(children(ListServiceNS, "list-service", parsed.Root())) > 1 {
		return &xcaperror.Report{Element: "constraint-failure", Phrase: "a document defines one group"}
	}
	if other := g.group(group.ID); !g.routes.owns(group.ID) || other != nil && other.Home != home {
		free := "sip:" + strings.ToLower(rand.Text()) + "@" + g.config.Domain
		return &xcaperror.Report{Element: "uniqueness-failure", Exists: []xcaperror.Exists{{Field: "group/list-service/@uri", Alternatives: []string{free}}}}
	}
	return nil
}

// Provision stores a new group in its owner's tree, outside XCAP.
func (g *GMS) Provision(home xcap.Selector, body []byte) error {
	group := parseGroup(home, xcap.Document{Body: body})
	switch refusal := g.validate(home, body); {
	case strings.Contains(home.Path, "/"):
		return errors.New("a group lies directly in its owner's folder")
	case group != nil && !g.routes.owns(group.ID):
		return fmt.Errorf("the GMS owns the groups of %s, and not %s; --gms-domain sets its domain", g.config.Domain, group.ID)
	case group != nil && g.group(group.ID) != nil:
		return fmt.Errorf("another document defines the group %s", group.ID)
	case refusal != nil:
		return fmt.Errorf("the GMS refuses it with <%s> %s", refusal.Element, refusal.Phrase)
	}
	if _, stored := g.store.Swap(home, xcap.Document{}, body); !stored {
		return errors.New("another document has this name")
	}
	return nil
}
