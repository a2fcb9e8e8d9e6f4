package observe

import (
	"bytes"
	"cmp"
	"net/http"
	"net/url"
	"strings"

	"github.com/mcxspec/mcxspec/internal/mcs"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/internal/xcap/xcaperror"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

func (o *Observer) judgeRequest(x *exchange) {
	d := o.documentAt(x.where)
	x.document, x.entry.Theirs = d, d.kind
	x.client = o.clientAt(x.entry.Local.Addr(), uriIn("<"+strings.Trim(x.request.Get(mcs.AssertedIdentity), `"<>`)+">"), bearerIn(x.request.Get("Authorization")))
	d.critical = d.critical || hasCriticalContent(x.request)
	o.labelHTTP(x, x.entry)
	o.show(d.unit, x.entry)
	if x.inner == nil {
		x.turn = d.Writes.Begin(x.request.Method)
	}
	if x.outer == nil && !x.blind {
		o.critical = d.critical
		x.watch = o.clientChecks.Watch(func(string) *url.URL { return x.where.root }, nil)
		o.judgeClient(x.watch, d.unit, x.entry, x.client, x.forwarded())
	}
}

func hasCriticalContent(m *transcript.Message) bool {
	return bytes.Contains(m.Body, []byte("urn:3gpp:ns:mcptt"))
}

func (o *Observer) labelHTTP(x *exchange, e transcript.Entry) {
	clientSide, serverSide := strings.TrimSuffix(x.client.name, " at "+x.entry.Local.Addr().String()), serverName(x.document.kind, x.document.critical, wire.HTTP)
	if x.outer != nil {
		clientSide = "HTTP proxy"
	}
	if x.inner != nil || x.toProxy(nil) {
		serverSide = "HTTP proxy"
	}
	label(e, clientSide, serverSide)
}

func (o *Observer) judgeResponse(x *exchange, e transcript.Entry) {
	d := x.document
	if d == nil {
		return
	}
	writes := d.Writes
	if d.place == nil {
		d = o.documentAt(x.where)
		x.document = d
	}
	var response *transcript.Message
	if e.Theirs = d.kind; e.HTTP != nil {
		response = e.HTTP.Response
		d.critical = d.critical || hasCriticalContent(response)
	}
	o.labelHTTP(x, e)
	o.show(d.unit, e)
	if x.inner == nil {
		x.turn = writes.End(x.turn)
	}
	if response == nil {
		return
	}
	defer response.Unparse()
	if x.outer == nil && !x.blind {
		o.critical = d.critical
		o.judgeClient(x.watch, d.unit, e, x.client, x.forwarded())
		x.watch = nil
		if x.request.Method == http.MethodGet && (response.Success() || response.Status == http.StatusNotModified) {
			o.did(x.client, stepOfDocument(x.where.auid), d.critical)
		}
	}
	if !o.ClientsOnly && !ownActor(x.receiver) {
		o.judgeXCAP(x, e, response)
	}
}

func (o *Observer) judgeXCAP(x *exchange, e transcript.Entry, response *transcript.Message) {
	d, proxied := x.document, x.inner == nil && x.toProxy(response)
	// Only what has the marks of XCAP is sure to come from behind a proxy.
	ofProxy := proxied && response.Status >= http.StatusBadRequest && response.MediaType() != xcaperror.MediaType
	if ofProxy || response.NotNow() || response.Status == http.StatusProxyAuthRequired || response.Problem != "" && x.blind {
		o.counts.intermediary++
		return
	}
	isDiff := sipmsg.SameMediaType(response.MediaType(), xcapdiff.MediaType)
	if x.where.auid == "" && !isDiff {
		return
	}
	standing := o.servers
	if e.Transport == wire.TLS || x.outer != nil || x.forwarded() {
		standing = o.overTLS
	}
	root := x.where.root
	if isDiff {
		if diff, err := response.Diff(); err == nil {
			root = cmp.Or(rootIn(diff), root)
		}
	}
	watch := standing.Watch(func(string) *url.URL { return root }, nil)
	_, _ = watch.See(x.entry) // a request gives no check
	held, err := watch.See(e)
	o.note(err)
	if x.inner != nil {
		for _, h := range held {
			if breached(h) && x.inner.passed[h.Requirement] {
				o.record(d.unit, at("HTTP proxy", e.Remote), h)
			}
		}
		return
	}
	if !isDiff && !x.blind && response.Problem == "" {
		d.Critical = d.critical
		held = append(held, d.Exchange(judge.Access{
			Exchange: e.HTTP, Entries: []transcript.Entry{x.entry, e}, Turn: x.turn,
			Reader: x.client.name + " " + x.sender, Vouched: x.outer != nil || x.forwarded() || proxied || d.public,
		})...)
		grown := d.Size() - d.weight
		d.weight, d.size, o.openBytes = d.weight+grown, d.size+grown, o.openBytes+grown
	}
	name := serverName(d.kind, d.critical, wire.HTTP)
	x.passed = map[string]bool{}
	for _, h := range held {
		party := at(name, e.Remote)
		switch {
		case h.Party != "":
			party = h.Party
		case isCritical(h.Requirement) && !d.critical:
			continue
		case proxied && strings.HasPrefix(h.Requirement, "rfc7230/"):
			party = at("HTTP proxy", e.Remote)
		case proxied:
			party = name + " " + x.where.root.Host + " behind the " + at("HTTP proxy", e.Remote)
		}
		x.passed[h.Requirement] = h.Verdict == reports.Pass
		h.Presumes = h.Presumes || x.loose
		o.record(d.unit, party, h)
	}
}
