package judge

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/scenarios"
)

// lists reports whether a condition's field names a tag. Quotes and weak marks are another requirement's concern.
func lists(field, tag string) bool {
	return slices.ContainsFunc(strings.Split(field, ","), func(item string) bool { return BareETag(item) == tag }) || strings.Contains(field, `"`+tag+`"`)
}

// conditional is RFC 7232 3.1 and 3.2. The answer to a GET names the current tag itself.
func (l *Ledger) conditional(v verdicts, a *Access) {
	match, hasMatch := a.Request.Field("If-Match")
	none, hasNone := a.Request.Field("If-None-Match")
	status, tag := a.Response.Status, a.etag()
	if !hasMatch && !hasNone || !a.Response.Success() && status != http.StatusNotModified && status != http.StatusPreconditionFailed {
		return
	}
	exists := true
	if status == http.StatusNotModified {
		v.settle("rfc7232/4.1/etag", "an ETag in a 304", unless(tag == "", "no ETag", ""), "")
	}
	if a.Turn.write || tag == "" {
		before := l.current(a)
		if before == nil {
			l.staleMatch(v, a, match)
			return
		}
		v, tag, exists = v.after(before), before.etag(), before.Response.Success()
	}
	if exists && tag == "" {
		return
	}
	switch {
	case hasMatch && (!exists || match != "*" && !lists(match, tag)):
		// The sender may have heard of a version that we did not see written.
		if !slices.ContainsFunc(l.heard, func(h *heard) bool { return lists(match, h.tag) && !slices.Contains(l.tags, h.tag) }) {
			v.status("rfc7232/3.1/no-match", fmt.Sprintf("If-Match is %s and the tag %s", quote(match), quote(cmp.Or(tag, "absent"))), http.StatusPreconditionFailed)
		}
	case status == http.StatusPreconditionFailed && !(hasNone && exists && (none == "*" || lists(none, tag))):
		// Only the next GET can rule out another writer.
	case hasNone && exists && (none == "*" || lists(none, tag)) && a.Turn.write:
		v.status("rfc7232/3.2/write", "If-None-Match is "+quote(none)+", which the document matches", http.StatusPreconditionFailed)
	case hasNone && exists && (none == "*" || lists(none, tag)):
		v.status("rfc7232/3.2/not-modified", "If-None-Match is "+quote(none)+", which the document matches", http.StatusNotModified)
	case hasNone:
		v.settle("rfc7232/3.2/no-match", "a 2xx, since If-None-Match matches nothing", reading{value: a.Response.Success(), shown: a.Response.Summary()}, "")
	default:
		v.settle("rfc7232/3.1/match", "a 2xx, since If-Match holds", reading{value: a.Response.Success(), shown: a.Response.Summary()}, "")
	}
}

// staleMatch finds a write that was accepted under a tag which the write before it had replaced.
func (l *Ledger) staleMatch(v verdicts, a *Access, match string) {
	last := l.latest()
	if !a.Turn.write || match == "" || match == "*" || last == nil || !last.Response.Success() || last.etag() == "" || lists(match, last.etag()) {
		return
	}
	if a.follows(last) || slices.ContainsFunc(l.tags, func(tag string) bool { return lists(match, tag) }) {
		v.after(last).status("rfc7232/3.1/no-match", fmt.Sprintf("If-Match is %s and the tag %s", quote(match), quote(last.etag())), http.StatusPreconditionFailed)
	}
}

// replaced is RFC 4825 8.2.7. A group's path is hidden from some, and a server may serve a default in place of a document.
func (l *Ledger) replaced(v verdicts, a *Access) {
	before := l.current(a)
	switch {
	case before == nil || !a.Response.Success():
	case before.Response.NotFound():
		v.after(before).status("rfc4825/8.2.7/document-created", "there was no document", http.StatusCreated)
	default:
		v.after(before).settle("rfc4825/8.2.7/document-replaced", "no 201, since there was a document",
			reading{value: a.Response.Status != http.StatusCreated, shown: a.Response.Summary(), offending: a.Response.StatusLine()}, "")
	}
}

// readAgain holds a GET of the whole against the one write before it.
func (l *Ledger) readAgain(v verdicts, a *Access) {
	answer := a.Response
	if len(l.writes) == 0 || !a.follows(l.latest()) || answer.Status != http.StatusOK && !answer.NotFound() {
		return
	}
	write, before := l.latest(), l.read
	if len(l.writes) > 1 || !write.follows(before) {
		before = nil
	}
	_, _, _, node := xcapnode.Split(write.Request.URI)
	method := write.Request.Method
	if v = v.after(write); before != nil {
		v = v.after(before)
	}
	switch {
	case write.Response.Status/100 == 4 && before != nil:
		l.unchanged(v, before, write, a)
	case !write.Response.Success():
	case method == http.MethodDelete && !node:
		v.status(l.procedure("24.484/6.3.5.3/delete", scenarios.AbsentDocument), "it was deleted", http.StatusNotFound, http.StatusGone)
	case method == http.MethodPut && answer.NotFound():
		v.settle("rfc4825/8.2.7/accepted-is-stored", "the document that was accepted", broken(answer.Summary()), "")
	case method == http.MethodPut || method == http.MethodDelete:
		l.tookEffect(v, before, write, a)
	}
}

// procedure is the requirement of TS 24.484 for a CMS, and otherwise that of the RFC.
func (l *Ledger) procedure(ofCMS, other string) string {
	if l.Critical && l.Document != nil && l.Document.Usage.Server == "cms" {
		return ofCMS
	}
	return other
}

// unchanged judges a refusal. One for a precondition may be due to the very writer whose change shows afterwards.
func (l *Ledger) unchanged(v verdicts, before, write, after *Access) {
	same := compareStates(before.Response, after.Response)
	if write.Response.Status != http.StatusPreconditionFailed {
		if sent, err := write.Request.XML(); same.value == true || after.Response.NotFound() || err != nil || isDocument(after.Response, sent) {
			v.settle(scenarios.RefusalChangesNothing, "the document as it was before", same, "")
		}
		return
	}
	match, hasMatch := write.Request.Field("If-Match")
	tag := before.etag()
	if same.value != true || tag == "" || tag != after.etag() || write.Request.Has("If-None-Match") || !hasMatch || write.Request.Has("If-Unmodified-Since") {
		return
	}
	if match == "*" {
		v.settle("rfc7232/3.1/any", "a 2xx, since the document exists", broken(write.Response.Summary()), "")
	} else if slices.Contains(strings.Split(strings.ReplaceAll(match, " ", ""), ","), `"`+tag+`"`) && !strings.HasPrefix(before.Response.Get("ETag"), "W/") {
		v.settle("rfc7232/3.1/match", "a 2xx, since If-Match holds", broken(write.Response.Summary()), "")
	}
}

func isDocument(m *Message, want *xmldoc.Document) bool {
	got, _ := parsed(m)
	return got != nil && xmldoc.Difference(want, got) == ""
}

// tookEffect holds a GET against the write that was accepted before it. before may be nil.
func (l *Ledger) tookEffect(v verdicts, before, write, after *Access) {
	var was, want *xmldoc.Document
	if before != nil {
		was, _ = parsed(before.Response)
	}
	requirement := "rfc4825/8.2.7/accepted-is-stored"
	if selector, node, err := l.selector(write.Request); !node {
		want, _ = write.Request.XML()
	} else if err == nil && was != nil {
		var created bool
		want, created, _ = apply(selector, was, write.Request)
		requirement = l.procedure(nodeProcedure(selector, write.Request.Method, created), requirement)
	}
	is, _ := parsed(after.Response)
	if want == nil || is == nil {
		return
	}
	if xmldoc.Difference(want, is) == "" {
		v.settle(requirement, "the document as written", holds(""), "")
		if tag := write.etag(); tag != "" && after.etag() != "" && !isCoded(after.Response) {
			v.settle("rfc4825/8.5/etag-of-write", "the ETag "+quote(tag)+" of the write", unless(tag != after.etag(), "ETag "+quote(after.etag()), after.etag()), "")
		}
		if was != nil && before.etag() != "" && xmldoc.Difference(was, is) != "" {
			v.settle("rfc4825/8.5/new-etag", "another ETag for other content", unless(before.etag() == after.etag(), "ETag "+quote(after.etag())+" as before", after.etag()), "")
		}
	} else if was != nil && xmldoc.Difference(was, is) == "" && changesValue(was.Root(), want.Root()) {
		v.settle(requirement, "the document as written", broken("the document as it was before: "+xmldoc.Difference(want, is)), "")
	}
}

// isCoded finds a compressed representation, which may have a tag of its own.
func isCoded(m *Message) bool { return m.Has("Content-Encoding") }

// changesValue reports whether a node that both have holds another value. A server may ignore what is only added.
func changesValue(was, is *etree.Element) bool {
	if len(was.ChildElements())+len(is.ChildElements()) == 0 && !sameValue(xmldoc.Text(was), xmldoc.Text(is)) {
		return true
	}
	if slices.ContainsFunc(was.Attr, func(a etree.Attr) bool {
		return !xmldoc.IsDeclaration(a) && a.Space == "" && is.SelectAttrValue(a.Key, a.Value) != a.Value
	}) {
		return true
	}
	old, written := was.ChildElements(), is.ChildElements()
	for i := 0; i < min(len(old), len(written)) && old[i].Tag == written[i].Tag; i++ {
		if old[i].Tag != "anyExt" && changesValue(old[i], written[i]) {
			return true
		}
	}
	return false
}
