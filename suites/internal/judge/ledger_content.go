package judge

import (
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xcap/xcaperror"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/scenarios"
)

const (
	serviceConfig = "mcptt-service-config"
	// annexMediaType is that of the example in TS 24.484 A.2.3.
	annexMediaType = "application/org.3gpp.mcptt-service-config+xml"
)

// constraintsOf returns how the IDs of a usage's requirements begin, or "" if TS 24.484 does not define it.
func constraintsOf(u *usage.Usage) string {
	if !strings.HasPrefix(u.AUID, "org.3gpp.mc") || u.Declared() {
		return ""
	}
	return "24.484/" + u.Clause() + "/"
}

func valid(which scenarios.Validity) (c scenarios.Conditions) {
	c.Valid = &which
	return c
}

// served holds a whole document to its usage, as the scenarios cms/served/… do.
func (l *Ledger) served(v verdicts) {
	if l.Document == nil || v.seen.Message.Status != http.StatusOK {
		return
	}
	u := l.Document.Usage
	types := []string{u.MediaType}
	document, _ := parsed(v.seen.Message)
	switch prefix := constraintsOf(u); {
	case u.Name == serviceConfig:
		priorities := []string{"priority-namespace", "priority-level"}
		v.expect(prefix+"served-valid", valid(scenarios.Validity{Except: priorities}))
		if document != nil && u.IsRoot(document) {
			v.expect(prefix+"served-resource-priority", valid(scenarios.Validity{Only: priorities}))
		}
		if types = append(types, annexMediaType); slices.Contains(types, v.seen.Message.MediaType()) {
			v.expect("24.484/A.2.3/media-type", scenarios.Conditions{MediaType: types[:1]})
		}
	case prefix != "":
		v.expect(prefix+"served-valid", valid(scenarios.Validity{All: true}))
		if u.Name == "mcdata-user-profile" && document != nil && u.IsRoot(document) {
			v.expect("24.484/10.3/required", valid(scenarios.Validity{Only: []string{"required"}}))
		}
	case !u.Declared() && (u.Server != "gms" || l.Critical):
		v.expect("rfc4825/8.2.5/schema", valid(scenarios.Validity{Only: []string{"schema"}}))
	}
	v.expect("rfc4825/8.3/media-type", scenarios.Conditions{MediaType: types})
}

// judgesContent reports whether an answer is one that a server gives after it has read the body.
func judgesContent(m *Message) bool {
	return m.Success() || m.Status == http.StatusConflict || isVague(m)
}

// isVague finds the refusals that servers give in place of a 409.
func isVague(m *Message) bool {
	return m.Status == http.StatusBadRequest || m.Status == http.StatusUnprocessableEntity
}

// stored holds the answer to a PUT of a whole document against its body (RFC 4825 8.2, TS 24.484 8.4.2.6).
func (l *Ledger) stored(v verdicts) {
	request, answer := v.seen.Request, v.seen.Message
	if answer.Success() {
		l.misaddressed(v)
	}
	if l.Document == nil || !judgesContent(answer) && answer.Status != http.StatusUnsupportedMediaType {
		return
	}
	u := l.Document.Usage
	document, err := request.XML()
	if found, known := rootUsage(document); known && found.AUID != u.AUID {
		return // a body of another usage may be refused for any reason
	}
	switch sent := request.Get("Content-Type"); {
	case sipmsg.SameMediaType(sent, u.MediaType):
	case sipmsg.SameMediaType(sent, annexMediaType), u.Declared(), answer.Status == http.StatusConflict, isVague(answer):
		return
	default:
		v.status("rfc4825/8.2.2/document-type", "the media type is "+quote(sent), http.StatusUnsupportedMediaType)
		return
	}
	if answer.Status == http.StatusUnsupportedMediaType {
		return
	}
	report, _ := xcaperror.Parse(answer.Body) // a standing check judges its form
	cause, _ := errors.AsType[*xmldoc.Error](err)
	switch {
	case cause == nil && (report.Element == "not-well-formed" || report.Element == "not-utf-8"):
		v.settle("rfc4825/8.2.2/xml-forms", "no such refusal of well-formed XML in UTF-8", broken(answer.Summary()), "")
	case cause == nil:
		l.validated(v, document, report)
	case cause.Kind == xmldoc.Limit:
	case cause.Kind == xmldoc.DuplicateAttribute && l.Catalogue.Requirement(constraintsOf(u)+"duplicate") != nil:
		v.status(constraintsOf(u)+"duplicate", cause.Error(), http.StatusConflict)
	case cause.Kind == xmldoc.NotUTF8:
		v.refusal("rfc4825/8.2.2/document-encoding", cause.Error(), report, "not-utf-8")
	default:
		v.refusal("rfc4825/8.2.2/well-formed", cause.Error(), report, "not-well-formed")
	}
}

// misaddressed finds a service configuration that was accepted under another AUID.
func (l *Ledger) misaddressed(v verdicts) {
	document, _ := v.seen.Request.XML()
	if u, known := rootUsage(document); known && constraintsOf(u) != "" && !strings.Contains(v.seen.Request.DecodedURI(), "/"+u.AUID+"/") {
		v.status(constraintsOf(u)+"auid", "the AUID is not "+u.AUID, http.StatusConflict)
	}
}

func rootUsage(document *xmldoc.Document) (*usage.Usage, bool) {
	if document == nil {
		return nil, false
	}
	return usage.ByRoot(document)
}

// refusal wants a 409, and under the requirement's companion its error element.
func (v verdicts) refusal(requirement, because string, report xcaperror.Report, element string) {
	if v.status(requirement, because, http.StatusConflict); report.Element != "" && report.Element != "no-parent" {
		v.expect(requirement+"-report", scenarios.Conditions{XCAPError: []string{element}})
	}
}

// validated holds the answer against what is wrong with the document in every edition that the server may follow.
func (l *Ledger) validated(v verdicts, document *xmldoc.Document, report xcaperror.Report) {
	u, answer := l.Document.Usage, v.seen.Message
	var fewest []usage.Violation
	invalidIn := 0
	for i, edition := range l.Document.Editions {
		violations := u.Validate(document, usage.Context{Edition: edition, XUI: l.Document.Owner})
		if i == 0 || len(violations) < len(fewest) {
			fewest = violations
		}
		invalidIn += min(1, len(violations))
	}
	if len(fewest) == 0 {
		l.refusedValid(v, report, invalidIn > 0)
		return
	}
	// TS 24.484 8.4.2.6 lets a server ignore an element that it does not know, and a later release may know it.
	fewest = slices.DeleteFunc(fewest, func(f usage.Violation) bool { return f.Unknown && u.Name != "resource-lists" })
	for _, f := range fewest {
		requirement, because := l.requirementOf(f), f.Message
		switch {
		case u.Declared(), u.Server == "gms" && !l.Critical:
		case answer.Success():
			v.settle(requirement, "409, since "+because, reading{value: false, shown: answer.Summary(), offending: answer.StatusLine(), soft: f.Provisional}, "")
		case len(fewest) > 1: // the refusal may be for any of them
		case strings.HasPrefix(requirement, "rfc4825/"):
			v.refusal(requirement, because, report, f.Error)
		default:
			v.status(requirement, because, http.StatusConflict)
			if f.Phrase != "" && report.Element == "constraint-failure" && report.Phrase != "unknown domain name" {
				v.expect(constraintsOf(u)+"phrase", scenarios.Conditions{Phrase: phrasesOf(f)})
			}
		}
	}
}

// phrasesOf adds the wordings that the clause leaves open.
func phrasesOf(f usage.Violation) []string {
	switch f.Rule {
	case "combination":
		return []string{f.Phrase, "duplicate attribute or element received"}
	case "duration-value":
		return []string{f.Phrase, "invalid format for duration"}
	}
	return []string{f.Phrase}
}

func (l *Ledger) requirementOf(f usage.Violation) string {
	u := l.Document.Usage
	own := constraintsOf(u) + f.Rule
	switch said := f.Message; {
	case f.Rule == "required":
		return "24.484/10.3/required"
	case f.Rule == "schema" && strings.HasSuffix(said, "lacks the attribute domain") && u.Name == serviceConfig:
		return "24.484/8.4.2.1/domain"
	case f.Rule == "schema" && u.Name == serviceConfig && !strings.Contains(said, " is \""):
		_, missing, _ := strings.Cut(said, "expected ")
		if strings.Contains(missing, "resource-priority") {
			return "24.484/8.4.2.1/resource-priorities"
		} else if strings.Contains(said, "fc-timers-counters") {
			return "24.484/8.4.2.1/timers-and-counters"
		}
	}
	switch {
	case l.Catalogue.Requirement(own) != nil:
		return own
	case f.Error == "uniqueness-failure":
		return "rfc4825/8.2.5/uniqueness"
	case f.Rule == "schema":
		return "rfc4825/8.2.5/schema"
	}
	return "rfc4825/8.2.5/constraint"
}

// refusedValid judges only a refusal that calls a service configuration invalid: the rules of the other usages are not known in full.
func (l *Ledger) refusedValid(v verdicts, report xcaperror.Report, editionMatters bool) {
	if l.Document.Usage.Name != serviceConfig {
		return
	}
	const expected = "no refusal of a valid document as invalid"
	answer := v.seen.Message
	rule := map[string]string{
		"invalid format for duration": "duration-format", "invalid value for duration": "duration-value", "invalid application id used": "auid",
		"syntactically incorrect domain name": "domain-syntax", "duplicate attribute or element received": "duplicate", "semantic error": "semantic-value",
		"element value out of range": "alias-length", "mandatory element is missing": "schema",
	}[report.Phrase]
	if report.Element == "schema-validation-error" {
		rule = "schema"
	}
	switch {
	case answer.Success():
		v.settle("24.484/8.4.2.6/schema", expected, holds(answer.Summary()), "")
	case rule == "schema" && editionMatters:
		v.settle("24.484/8.4.2.6/schema", expected, broken(answer.Summary()), "the server may follow an edition in which it is invalid; a target can name the edition")
	case rule != "":
		v.settle("24.484/8.4.2.6/"+rule, expected, broken(answer.Summary()), "")
	}
}
