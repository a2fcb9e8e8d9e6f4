package faults

import (
	"bytes"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xcap/xcaperror"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// plainUsage is the one whose rules come from RFCs alone.
const plainUsage = "resource-lists"

// contentFaults break what RFC 4825 8.2 has a server verify in the PUT of a whole document.
func contentFaults() []Fault {
	const put, contentType = http.MethodPut, "Content-Type"
	return []Fault{
		fault("absent-directory-gets-404", "rfc4825/8.2.1/absent-directory",
			"A PUT into a directory that does not exist gets 404.", conflictAs("no-parent", http.StatusNotFound)),
		fault("absent-directory-misreported", "rfc4825/8.2.1/absent-directory-report",
			"A directory that does not exist is reported as <cannot-insert>.", misreportDocument("no-parent")),
		fault("malformed-document-gets-400", "rfc4825/8.2.2/well-formed",
			"A document that is not well-formed gets 400.", conflictAs("not-well-formed", http.StatusBadRequest)),
		fault("malformed-document-misreported", "rfc4825/8.2.2/well-formed-report",
			"A document that is not well-formed is reported as <cannot-insert>.", misreportDocument("not-well-formed")),
		fault("accept-latin-1-document", "rfc4825/8.2.2/document-encoding", "A document in Latin-1 is converted and stored.",
			onRequest(func(_ tamper.Server, req *xcap.Request) {
				if latin1 := []byte("ISO-8859-1"); isDocument(req, put) && bytes.Contains(req.Body, latin1) {
					req.Body = bytes.ToValidUTF8(bytes.Replace(req.Body, latin1, []byte("UTF-8"), 1), []byte("?"))
				}
			})),
		fault("latin-1-document-misreported", "rfc4825/8.2.2/document-encoding-report",
			"A document in Latin-1 is reported as <cannot-insert>.", misreportDocument("not-utf-8")),
		fault("accept-any-document-type", "rfc4825/8.2.2/document-type", "A document is taken under any media type.",
			onRequest(func(_ tamper.Server, req *xcap.Request) {
				if u, known := usage.ByAUID(req.Document.AUID); known && isDocument(req, put) {
					req.Header.Set(contentType, u.MediaType)
				}
			})),
		fault("charset-gets-415", "rfc4825/8.2.2/type-parameter", "A parameter is taken for a part of a document's media type.",
			onField(put, contentType, strings.NewReplacer("; ", "-").Replace)),
		fault("accept-invalid-list", "rfc4825/8.2.5/schema", "Resource lists are not held against their schema.",
			overlookInLists("schema-validation-error")),
		fault("invalid-list-misreported", "rfc4825/8.2.5/schema-report",
			"A document that breaks the schema is reported as <cannot-insert>.", misreportDocument("schema-validation-error")),
		fault("refuse-unknown-namespace", "rfc4825/8.2.5/unknown-namespace", "Resource lists that bind a prefix break the schema.",
			tamper.Effect{Review: func(v cms.Verdict) []usage.Violation {
				if v.Usage.Name == plainUsage && bytes.Contains(v.Document.Bytes(), []byte("xmlns:")) {
					return []usage.Violation{{Error: "schema-validation-error"}}
				}
				return v.Violations
			}}),
		fault("accept-twin-lists", "rfc4825/8.2.5/uniqueness", "Resource lists need not be unique.", overlookInLists("uniqueness-failure")),
		fault("twin-lists-misreported", "rfc4825/8.2.5/uniqueness-report",
			"A broken uniqueness constraint is reported as <cannot-insert>.", misreportDocument("uniqueness-failure")),
		fault("suggest-taken-name", "rfc4825/8.2.5/alt-value", "A <uniqueness-failure> suggests the last name in the request.",
			onConflict("uniqueness-failure", func(req *xcap.Request, resp *xcap.Response) {
				if names := nameAttribute.FindAllSubmatch(req.Body, -1); names != nil {
					resp.Body = uniquenessFailure("resource-lists/list/@name", "<alt-value>"+string(names[len(names)-1][1])+"</alt-value>")
				}
			})),
		fault("error-field-not-encoded", "rfc4825/11.1/encoded-uris", "The field of a <uniqueness-failure> has bare brackets.",
			onConflict("uniqueness-failure", func(_ *xcap.Request, resp *xcap.Response) {
				resp.Body = uniquenessFailure("resource-lists/list[2]/@name", "")
			})),
	}
}

var nameAttribute = regexp.MustCompile(`name="([^"]*)"`)

func uniquenessFailure(field, content string) []byte {
	return []byte(`<xcap-error xmlns="urn:ietf:params:xml:ns:xcap-error"><uniqueness-failure><exists field="` + field + `">` +
		content + `</exists></uniqueness-failure></xcap-error>`)
}

// onConflict rewrites the answers that refuse a whole document with an error element.
func onConflict(element string, rewrite func(*xcap.Request, *xcap.Response)) tamper.Effect {
	return onResponse(http.StatusConflict, func(req *xcap.Request, resp *xcap.Response) {
		if report, err := xcaperror.Parse(resp.Body); err == nil && report.Element == element && isDocument(req, http.MethodPut) {
			rewrite(req, resp)
		}
	})
}

func conflictAs(element string, status int) tamper.Effect {
	return onConflict(element, func(_ *xcap.Request, resp *xcap.Response) { *resp = *xcap.Status(status) })
}

func misreportDocument(element string) tamper.Effect {
	return onConflict(element, func(_ *xcap.Request, resp *xcap.Response) {
		*resp = *xcap.Conflict(xcaperror.Report{Element: "cannot-insert"})
	})
}

func overlookInLists(element string) tamper.Effect {
	return tamper.Effect{Review: func(v cms.Verdict) []usage.Violation {
		return slices.DeleteFunc(v.Violations, func(found usage.Violation) bool { return v.Usage.Name == plainUsage && found.Error == element })
	}}
}
