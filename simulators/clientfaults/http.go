package clientfaults

import (
	"bytes"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/httpwire"
)

var auidStep = regexp.MustCompile(`/org\.3gpp\.[^/]+/`)

func httpFaults() []Fault {
	xcap := func(name, requirement, description string, r func(*httpwire.Request)) Fault {
		return Fault{Name: "client-" + name, Requirement: requirement, Description: description, In: Documents, HTTP: r}
	}
	target := func(old, new string) func(*httpwire.Request) {
		return func(r *httpwire.Request) { r.Target = strings.Replace(r.Target, old, new, 1) }
	}
	body := func(old, new string) func(*httpwire.Request) {
		return func(r *httpwire.Request) { r.Body = bytes.ReplaceAll(r.Body, []byte(old), []byte(new)) }
	}
	header := func(name, value string) func(*httpwire.Request) {
		return func(r *httpwire.Request) {
			r.Headers = slices.DeleteFunc(slices.Clone(r.Headers), func(h httpwire.Header) bool { return h.Name == name })
			if value != "" {
				r.Headers = append(r.Headers, httpwire.Header{Name: name, Value: value})
			}
		}
	}
	login := func(name, requirement, parameter string) Fault {
		return Fault{Name: "client-login-without-" + name, Requirement: "33.180/B.4/" + requirement, Description: "A login has no " + parameter + ".", In: Login,
			Form: func(form url.Values) { form.Del(parameter) }}
	}
	gktp := xcap("writes-gktp", "24.481/7.7.12/client-no-xcap", "A GKTP document is written by XCAP.", target("org.openmobilealliance.groups", "org.3gpp.MCPTT-GKTP"))
	gktp.In = Groups
	all := []Fault{
		gktp,
		{Name: "client-plain-http", Requirement: "24.484/6.2.2/client-tls", Description: "A CMC speaks HTTP without TLS.", In: Documents, PlainHTTP: true},
		xcap("no-bearer", "24.484/6.2.2/client-identity", "An XCAP request has no token.", header("Authorization", "")),
		xcap("bare-brackets", "rfc4825/6/client-escapes", "Brackets in a URI are not percent-encoded.", target("%5B", "[")),
		xcap("no-tree", "rfc4825/6.2/client-tree", "The step users is left out of a URI.", target("/users/", "/")),
		xcap("unbound-prefix", "rfc4825/6.4/client-prefixes", "The query binds another prefix than the selector has.", target("xmlns(p=", "xmlns(q=")),
		xcap("invalid-document", "rfc4825/7/client-valid", "A document lacks a required attribute.", body("user-profile-index=", "other-index=")),
		xcap("wrong-media-type", "rfc4825/7.1/client-media-type", "Every body is text/xml.", header("Content-Type", "text/xml")),
		xcap("malformed-body", "rfc4825/7.4/client-body", "No element of a body is closed.", body("</", "<")),
		xcap("deletes-bindings", "rfc4825/7.10/client-bindings", "Namespace bindings are deleted.", func(r *httpwire.Request) {
			if strings.HasSuffix(r.Target, "/namespace::*") {
				r.Method = "DELETE"
			}
		}),
		login("client-id", "code-flow", "client_id"), login("verifier", "pkce", "code_verifier"), login("acr", "profile", "acr_values"),
	}
	for _, p := range []struct{ clause, method, kind string }{
		{"6.3.3.2", "GET", "document"}, {"6.3.4.2", "PUT", "document"}, {"6.3.5.2", "DELETE", "document"},
		{"6.3.6.2", "PUT", "element"}, {"6.3.7.2", "DELETE", "element"}, {"6.3.8.2", "GET", "element"},
		{"6.3.9.2", "PUT", "attribute"}, {"6.3.10.2", "DELETE", "attribute"}, {"6.3.11.2", "GET", "attribute"}, {"6.3.12.2", "GET", "bindings"},
	} {
		all = append(all, xcap(strings.ToLower(p.method)+"-"+p.kind+"-without-auid", "24.484/"+p.clause+"/client-uri", "The URI of that "+p.method+" has no AUID.", func(r *httpwire.Request) {
			if r.Method == p.method && kindOf(r.Target) == p.kind {
				r.Target = auidStep.ReplaceAllString(r.Target, "/")
			}
		}))
	}
	return all
}

func kindOf(target string) string {
	switch {
	case strings.Contains(target, "/namespace::"):
		return "bindings"
	case strings.Contains(target, "/@"):
		return "attribute"
	case strings.Contains(target, "/~~/"):
		return "element"
	}
	return "document"
}
