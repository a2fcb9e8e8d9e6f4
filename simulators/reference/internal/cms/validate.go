package cms

import (
	"errors"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xcap/xcaperror"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// ServiceConfig names the usage that TS 24.484 8.4.2.6 is about.
const ServiceConfig = "mcptt-service-config"

// WrongAUID is the phrase for a service configuration under another AUID.
const WrongAUID = "invalid application id used"

// Verdict is what validation found in a well-formed document.
type Verdict struct {
	Usage      *usage.Usage
	Document   *xmldoc.Document
	Violations []usage.Violation
}

func isServiceConfig(u *usage.Usage) bool { return u.Root == "service-configuration-info" }

// Misaddressed implements xcap.Policy.
func (c *CMS) Misaddressed(doc xcap.Selector, body []byte) *xcaperror.Report {
	parsed, err := xmldoc.Parse(body)
	if err != nil {
		return nil
	}
	if u, known := usage.ByRoot(parsed); !known || !isServiceConfig(u) || doc.AUID == u.AUID {
		return nil
	}
	return &xcaperror.Report{Element: "constraint-failure", Phrase: WrongAUID}
}

// Validate implements xcap.Policy. It reports the first violation.
func (c *CMS) Validate(doc xcap.Selector, body []byte) *xcaperror.Report {
	u := c.shelves[doc.AUID].Usage
	parsed, err := xmldoc.Parse(body)
	if err != nil {
		return unreadable(u, err)
	}
	context := usage.Context{Edition: c.config.Edition, XUI: doc.XUI, KnownDomain: c.config.Roster.HasDomain}
	violations := u.Validate(parsed, context)
	if len(violations) == 0 && u.Name == "mcptt-ue-init-config" {
		violations = c.checkDefaultProfile(u, parsed)
	}
	if len(violations) == 0 && u.AUID == profileAUID {
		violations = c.checkPreSelection(u, doc, parsed)
	}
	violations = c.config.Review(Verdict{u, parsed, violations})
	if len(violations) == 0 {
		return nil
	}
	return &xcaperror.Report{Element: violations[0].Error, Phrase: violations[0].Phrase}
}

func unreadable(u *usage.Usage, err error) *xcaperror.Report {
	switch cause, ok := errors.AsType[*xmldoc.Error](err); {
	case ok && cause.Kind == xmldoc.DuplicateAttribute && isServiceConfig(u):
		return &xcaperror.Report{Element: "constraint-failure", Phrase: "duplicate attribute or element received"}
	case ok && cause.Kind == xmldoc.NotUTF8:
		return &xcaperror.Report{Element: "not-utf-8"}
	}
	return &xcaperror.Report{Element: "not-well-formed"}
}
