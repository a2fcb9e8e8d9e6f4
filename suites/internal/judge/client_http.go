package judge

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/mcs"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

const gktpAUID = "org.3gpp.mcptt-gktp"

// xcapRequest is a client's request, with what its URI names.
type xcapRequest struct {
	*followed
	// before is the path up to the AUID, and after holds the steps that follow it. auid is "" if none is recognised.
	before, auid string
	after        []string
	// usage is nil for an AUID that we do not know.
	usage           *usage.Usage
	missionCritical bool
}

// readHTTP judges a request when it passes, and once more with its response, which shows what the server asks of it.
func (c *clientModel) readHTTP(e transcript.Entry) []sighting {
	if e.Inbound {
		x := c.httpRequest
		if x == nil || e.HTTP == nil || e.HTTP.Request == nil || e.HTTP.Response == nil || e.HTTP.Request.Method != x.Method ||
			pathOf(e.HTTP.Request.URI) != pathOf(x.URI) || e.Local != x.entry.Local {
			return nil
		}
		c.httpRequest, x.found = nil, readings{}
		x.answered(e.HTTP.Response, c.root(e.Theirs))
		return sight("client-http-request", &followed{Message: x.Message, entry: e, found: x.found}, x.Message, x.entry)
	}
	c.httpRequest = nil
	m, whole := parseRequest(e)
	if m == nil || e.Retransmission {
		return nil
	}
	f := &followed{Message: m, entry: e, found: readings{}}
	head, _, _ := bytes.Cut(e.Raw, []byte("\r\n\r\n"))
	missionCritical := c.known(e) || showsMissionCritical(head)
	if x := asXCAP(f, c.root(e.Theirs)); x != nil {
		x.missionCritical, c.httpRequest = missionCritical, x
		x.uri()
		if m.Method == http.MethodPut {
			x.body(whole)
		}
	} else if !whole || !login(f, missionCritical) {
		return nil
	}
	return sight("client-http-request", f, m)
}

// parseRequest keeps the target as it was sent, which net/http might refuse. whole is false if the body is cut or encoded.
func parseRequest(e transcript.Entry) (m *Message, whole bool) {
	line, rest, _ := bytes.Cut(e.Raw, []byte("\n"))
	method, target, _ := strings.Cut(string(line), " ")
	end := strings.LastIndex(target, " HTTP/")
	if end < 0 {
		return nil, false
	}
	request, err := http.ReadRequest(bufio.NewReader(io.MultiReader(strings.NewReader(method+" / HTTP/1.1\r\n"), bytes.NewReader(rest))))
	if err != nil {
		return nil, false
	}
	m = &Message{HTTP: true, Raw: e.Raw, Time: e.Time, Message: sipmsg.Message{Method: method, URI: target[:end]}}
	for _, name := range slices.Sorted(maps.Keys(request.Header)) {
		for _, value := range request.Header[name] {
			m.Add(name, value)
		}
	}
	m.Body, err = io.ReadAll(request.Body)
	return m, err == nil && e.Problem == "" && !m.Has("Content-Encoding")
}

// pathOf takes the scheme and host off an absolute target.
func pathOf(target string) string {
	if hasScheme(target, "http") || hasScheme(target, "https") {
		_, rest, _ := strings.Cut(target, "://")
		_, path, _ := strings.Cut(rest, "/")
		return "/" + path
	}
	return target
}

// asXCAP returns nil for a request that shows no sign of XCAP.
func asXCAP(f *followed, root *url.URL) *xcapRequest {
	document, _, _, isNode := xcapnode.Split(pathOf(f.URI))
	steps := strings.Split(document, "/")
	x := &xcapRequest{followed: f}
	if i := slices.IndexFunc(steps, func(step string) bool {
		_, known := usage.ByAUID(step)
		return known || step == "xcap-caps" || strings.HasPrefix(strings.ToLower(step), "org.3gpp.mc") && len(steps) > 2
	}); i >= 0 {
		x.before, x.auid, x.after = strings.Join(steps[:i], "/"), steps[i], steps[i+1:]
		if u, known := usage.ByAUID(x.auid); known {
			x.usage = u
		}
		return x
	}
	rest, under := strings.CutPrefix(document, strings.TrimSuffix(root.EscapedPath(), "/")+"/")
	if x.after = strings.Split(rest, "/"); under && root.Host != "" && isTree(x.after[0]) {
		return x
	}
	if x.after = nil; isNode {
		return x
	}
	return nil
}

func isTree(step string) bool { return step == "users" || step == "global" }

func (x *xcapRequest) ofGroups() bool {
	return x.usage != nil && x.usage.Server == "gms" || strings.EqualFold(x.auid, gktpAUID) || x.auid == "" && x.entry.Theirs == "gms"
}

func unbound(err error) bool {
	refused, ok := errors.AsType[*xcapnode.Error](err)
	return ok && refused.Kind == xcapnode.UnboundPrefix
}

// uri is RFC 4825 6 and 7.10, TS 24.484 6.2.2 and TS 24.481 7.7.12.
func (x *xcapRequest) uri() {
	path := pathOf(x.URI)
	_, err := url.PathUnescape(path)
	x.found["escaped-uri"] = unless(err != nil || xcapnode.Escape(path) != path, "the URI "+quote(x.URI), x.URI)
	if _, node, query, isNode := xcapnode.Split(path); isNode {
		selector, err := xcapnode.Parse(node, query, "")
		x.found["bound-prefixes"] = unless(unbound(err), fmt.Sprint(err), node)
		if err == nil && selector.Target() == xcapnode.Namespaces {
			x.found["leaves-bindings"] = unless(x.Method == http.MethodPut || x.Method == http.MethodDelete, x.Method+" of namespace::*", node)
		}
	}
	if x.missionCritical && x.ofGroups() {
		x.found["leaves-gktp"] = unless(strings.EqualFold(x.auid, gktpAUID), x.Method+" "+quote(x.URI), x.auid)
	}
	// Beyond a proxy, or from a server, the way is not the CMC's.
	relayed := slices.ContainsFunc([]string{mcs.AssertedIdentity, "Via", "Forwarded", "X-Forwarded-For", "X-Forwarded-Proto"}, x.Has)
	if x.missionCritical && !x.ofGroups() && !relayed {
		x.found["over-tls"] = unless(x.entry.Transport == wire.TCP, "plain HTTP", "")
	}
}

// body is RFC 4825 7.1, 7.4 and 7.7.
func (x *xcapRequest) body(whole bool) {
	// A client that expects a challenge may ask for it with an empty PUT, as curl does.
	if whole && len(x.Body) == 0 && x.Get("Authorization") == "" {
		return
	}
	documentType := ""
	if x.usage != nil {
		documentType = x.usage.MediaType
	}
	due := xcapnode.MediaTypeOf(pathOf(x.URI), documentType)
	if _, node, query, isNode := xcapnode.Split(x.URI); isNode {
		if selector, err := xcapnode.Parse(node, query, ""); err == nil && selector.Target() == xcapnode.Namespaces {
			return
		} else if err == nil {
			due = selector.Target().MediaType()
		}
	}
	if due != "" {
		r := field(x.Message, "Content-Type").reading("Content-Type")
		r.value, r.expected = strings.EqualFold(x.MediaType(), due), "media type "+due
		// TS 24.484 A.2.3 has this spelling.
		x.found["typed-body"] = lenient(r, strings.Replace(x.MediaType(), "/org.", "/vnd.", 1) == due)
	}
	if !whole {
		return
	}
	var err error
	switch due {
	case xcapnode.Attribute.MediaType():
		_, err = xcapnode.ParseAttValue(x.Body)
	case xcapnode.Element.MediaType():
		// The document around it may bind a prefix, and we have not seen that.
		if _, err = xmldoc.Parse(x.Body); err != nil && strings.Contains(err.Error(), "prefix") {
			return
		}
	default:
		var document *xmldoc.Document
		if document, err = x.XML(); err == nil && x.usage != nil {
			x.found["valid-body"] = x.valid(document)
		}
	}
	if refused, ok := errors.AsType[*xmldoc.Error](err); !ok || refused.Kind != xmldoc.Limit {
		x.found["sound-body"] = unless(err != nil, fmt.Sprintf("a body that cannot be read (%v)", err), "")
	}
}

// valid takes any edition, since nothing says which one the client follows.
func (x *xcapRequest) valid(document *xmldoc.Document) reading {
	if !x.usage.IsRoot(document) {
		return unless(true, "the root <"+document.Root().Tag+">, which is not that of "+x.auid, document.Root().Tag)
	}
	served := &Message{Message: sipmsg.Message{Status: http.StatusOK, Body: x.Body}}
	return isValid(&Observation{Document: &Document{Usage: x.usage, Editions: usage.Editions()}}, served, &scenarios.Validity{All: true})
}

// answered reads what only counts if the server takes it amiss: a server may have paths and ways to identify a client of its own.
func (x *xcapRequest) answered(response *Message, root *url.URL) {
	if response.Status < 200 || response.NotNow() {
		return
	}
	shown := x.Method + " " + quote(x.URI) + ", which got " + response.StatusLine()
	if x.auid != "" {
		x.found["in-a-tree"] = lenient(unless(len(x.after) == 0 || !isTree(x.after[0]), shown, x.URI), response.Success())
	}
	if !x.missionCritical {
		return
	}
	if !x.ofGroups() && (x.auid != "" || x.after != nil) {
		elsewhere := root.Host != "" && x.before != strings.TrimSuffix(root.EscapedPath(), "/") && response.NotFound()
		x.found["root-and-auid"] = lenient(unless(x.auid == "" || elsewhere, shown, x.URI), response.Success())
	}
	scheme, credentials, _ := strings.Cut(x.Get("Authorization"), " ")
	challenges, _ := response.Field("WWW-Authenticate")
	password := func(text string) bool {
		text = strings.ToLower(text)
		return strings.HasPrefix(text, "digest") || strings.HasPrefix(text, "basic")
	}
	switch {
	case strings.EqualFold(scheme, "Bearer") && strings.TrimSpace(credentials) != "", x.Get(mcs.AssertedIdentity) != "":
		x.found["identified"] = holds("")
	// A UE fetches its initial configuration before it can log in.
	case x.auid == "xcap-caps", strings.HasSuffix(x.auid, "ue-init-config"), password(challenges), password(scheme) && response.Status != http.StatusUnauthorized && response.Status != http.StatusForbidden:
	default:
		refused := response.Status == http.StatusUnauthorized || response.Status == http.StatusForbidden
		x.found["identified"] = lenient(broken("no bearer token in "+shown), !refused)
	}
}
