package judge

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/mcs"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

const (
	// promptly is how soon one exchange must follow another, for a writer that nobody saw to be ruled out.
	promptly = 2 * time.Second
	// maxVersions and maxTags bound the bodies and the entity tags that a ledger remembers.
	maxVersions, maxTags = 6, 128
)

// Writes tells whether an exchange had a document to itself. Documents that change each other share one.
type Writes struct{ events, open int }

// Turn is the place of an exchange among the writes.
type Turn struct {
	before, after int
	write, alone  bool
}

// Begin notes a request.
func (w *Writes) Begin(method string) Turn {
	t := Turn{before: w.events, write: method != http.MethodGet && method != http.MethodHead, alone: w.open == 0}
	if t.write {
		w.events, w.open = w.events+1, w.open+1
	}
	t.after = w.events
	return t
}

// End notes its response.
func (w *Writes) End(t Turn) Turn {
	if t.alone = t.alone && t.after == w.events; t.write {
		w.events, w.open = w.events+1, w.open-1
	}
	t.after = w.events
	return t
}

// Access is an exchange about a document or a node of it.
type Access struct {
	*transcript.Exchange
	Entries []transcript.Entry
	Turn    Turn
	// Reader tells senders apart, since each may be shown a part of its own.
	Reader string
	// Vouched is set if the request needs no identity of its own.
	Vouched bool
}

// Ledger follows one document through what others ask and are told of it. It gives the checks that scenarios
// would, where the messages show the stimulus. It is not safe for concurrent use.
type Ledger struct {
	Catalogue *scenarios.Catalogue
	// Document is nil if the usage is not known.
	Document *Document
	Writes   *Writes
	// Critical is set for a document of a Mission Critical server.
	Critical bool

	// read is the latest GET of the whole that had the document to itself, and writes are those since, if none was missed.
	read   *Access
	writes []*Access
	// versions are the latest answers with a body of their own, and tags all that HTTP has shown.
	versions []*Access
	tags     []string
	// partial is set once two readers were shown different parts of one version.
	partial bool
	heard   []*heard
	// control is the latest write that was accepted.
	control *Access
}

// verdicts collects the checks of one message.
type verdicts struct {
	catalogue *scenarios.Catalogue
	seen      *Observation
	entries   []transcript.Entry
	presumes  bool
	// doubt, if not "", says why a wrong status only warns.
	doubt string
	all   *[]Held
}

// after returns the same for checks that also rest on earlier exchanges, and on none having been missed.
func (v verdicts) after(earlier ...*Access) verdicts {
	for _, a := range slices.Backward(earlier) {
		v.entries = slices.Concat(a.Entries, v.entries)
	}
	v.presumes = true
	return v
}

func (v verdicts) add(check reports.Check) {
	if check.Verdict != reports.Inconclusive {
		*v.all = append(*v.all, Held{Check: check, Entries: v.entries, Presumes: v.presumes})
	}
}

// expect holds conditions of the scenarios' language against the message.
func (v verdicts) expect(requirement string, c scenarios.Conditions, or ...scenarios.Alternative) {
	if r := v.catalogue.Requirement(requirement); r != nil {
		check, applies, err := Judge(&scenarios.Expectation{Conditions: c, Or: or}, r, v.seen)
		if err == nil && applies && beyondLimits(&Seen{Observation: v.seen}, check) == "" {
			v.add(check)
		}
	}
}

// settle gives the verdict on a reading. doubt, if not "", says why a breach only warns.
func (v verdicts) settle(requirement, expected string, r reading, doubt string) {
	q := v.catalogue.Requirement(requirement)
	if q == nil || r.unknown {
		return
	}
	check := NewCheck(q)
	if check.Verdict, check.Expected, check.Actual = reports.Pass, expected, cmp.Or(r.shown, expected); r.value != true {
		check.Verdict, check.Note = breach(q, r.soft || doubt != "")
		check.Note, check.Offending = cmp.Or(doubt, check.Note), r.offending
	}
	v.add(check)
}

// status wants one of some statuses, for a reason that the request or the messages before it give.
func (v verdicts) status(requirement, because string, statuses ...int) {
	m, words := v.seen.Message, strings.ReplaceAll(strings.Trim(fmt.Sprint(statuses), "[]"), " ", " or ")
	v.settle(requirement, words+", since "+because, reading{value: slices.Contains(statuses, m.Status), shown: m.Summary(), offending: m.StatusLine()}, v.doubt)
}

func (a *Access) etag() string { return BareETag(a.Response.Get("ETag")) }

// Exchange takes the next answer.
func (l *Ledger) Exchange(a Access) (all []Held) {
	_, _, _, node := xcapnode.Split(a.Request.URI)
	v := verdicts{catalogue: l.Catalogue, entries: a.Entries, all: &all}
	v.seen = &Observation{Request: a.Request, Message: a.Response, Node: node, Document: l.Document}
	if l.Document != nil {
		v.seen.Namespaces = Namespaces(&scenarios.Scenario{}, l.Document.Usage.Namespace)
	}
	for _, kept := range append([]*Access{&a, cmp.Or(l.read, &a)}, l.writes...) {
		defer kept.Request.Unparse()
		defer kept.Response.Unparse()
	}
	defer func() {
		for _, version := range l.versions {
			version.Response.Unparse()
		}
	}()
	latest := l.latest()
	if latest != nil && (!a.Turn.alone || latest.Turn.after != a.Turn.before) {
		l.read, l.writes, latest = nil, nil, nil
	}
	if isVague(a.Response) && (l.control == nil || l.control.Reader != a.Reader) {
		v.doubt = "no write of this sender was seen to succeed, so the refusal may have another cause"
	}
	if a.Turn.write && a.Response.Success() {
		l.control = &a
		l.noteChange(&a)
	}
	l.identified(v, &a)
	l.conditional(v, &a)
	switch method := a.Request.Method; {
	case node:
		l.node(v, &a)
	case method == http.MethodGet:
		l.served(v)
		l.uncached(v)
		l.capabilities(v)
		l.readAgain(v, &a)
	case method == http.MethodPut:
		l.stored(v)
		l.replaced(v, &a)
	}
	if tag := a.etag(); tag != "" && a.Response.Status < http.StatusBadRequest {
		l.tags = append(l.tags[max(0, len(l.tags)+1-maxTags):], tag)
	}
	whole := !node && a.Request.Method == http.MethodGet
	if whole && a.Response.Status == http.StatusOK && a.etag() != "" {
		l.keep(&a)
	}
	if !a.Turn.write {
		l.compare(v, &a, whole)
	}
	switch {
	case !a.Turn.alone:
	case whole && (a.Response.Status == http.StatusOK || a.Response.NotFound()):
		l.read, l.writes = &a, nil
	case a.Turn.write && len(l.writes) < maxVersions:
		l.writes = append(l.writes, &a)
	}
	return all
}

func (l *Ledger) latest() *Access {
	if len(l.writes) > 0 {
		return l.writes[len(l.writes)-1]
	}
	return l.read
}

// follows reports whether one sender made an exchange promptly after another.
func (a *Access) follows(earlier *Access) bool {
	return earlier != nil && earlier.Reader == a.Reader && a.Request.Time.Sub(earlier.Response.Time) < promptly
}

// current returns the GET that shows the document as this request found it, or nil.
func (l *Ledger) current(a *Access) *Access {
	if !a.follows(l.read) || slices.ContainsFunc(l.writes, func(w *Access) bool { return w.Response.Status/100 != 4 }) {
		return nil
	}
	return l.read
}

func (l *Ledger) keep(a *Access) {
	if i := slices.IndexFunc(l.versions, func(b *Access) bool { return b.etag() == a.etag() }); i >= 0 {
		l.partial = l.partial || !transcript.Same(l.versions[i].Response, a.Response)
		l.versions = slices.Delete(l.versions, i, i+1)
	}
	l.versions = append(slices.Delete(l.versions, 0, max(0, len(l.versions)+1-maxVersions)), a)
}

// Size is about the memory that its bodies take.
func (l *Ledger) Size() (size int) {
	for _, a := range slices.Concat(l.versions, l.writes) {
		size += len(a.Request.Raw) + len(a.Response.Raw)
	}
	return size
}

// identified is TS 24.484 6.2.4.1 and TS 24.481 6.2.5.1.
func (l *Ledger) identified(v verdicts, a *Access) {
	named := slices.ContainsFunc([]string{"Authorization", "Proxy-Authorization", "Cookie", mcs.AssertedIdentity, "X-XCAP-Asserted-Identity"}, a.Request.Has)
	status := a.Response.Status
	if named || a.Vouched || !l.Critical || l.Document == nil || strings.Contains(a.Request.URI, "access_token=") ||
		!a.Response.Success() && status != http.StatusUnauthorized && status != http.StatusForbidden {
		return
	}
	switch u := l.Document.Usage; {
	case u.Server == "gms":
		v.status("24.481/6.2.5.1/http-server", "the request names no sender", http.StatusUnauthorized, http.StatusForbidden)
	case strings.HasPrefix(u.AUID, "org.3gpp."):
		v.status("24.484/6.2.4.1/http-identity", "the request names no sender", http.StatusUnauthorized, http.StatusForbidden)
	}
}
