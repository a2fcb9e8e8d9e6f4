package judge

import (
	"bytes"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/mcs"
	"github.com/mcxspec/mcxspec/internal/mcs/mcpttinfo"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/resourcelist"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/internal/xml/xmlprotect"
)

// clientBody is what the body of a client's SIP request shows.
type clientBody struct {
	parts []sipmsg.Part
	// opaque is set for a body that cannot be read, or is encoded as a whole. Nothing is then missing from it.
	opaque bool
	// info is the root of the mcptt-info part, and infoProblem why there is none.
	info        *etree.Element
	infoProblem string
	// entries are the URIs of the resource list that are in clear, and hidden says that others are not.
	entries []string
	hidden  bool
	list    *sipmsg.Part
}

func readBody(f *followed) *clientBody {
	parts, err := f.Parts()
	if len(f.Body) > 0 {
		f.found["readable-body"] = unless(err != nil, fmt.Sprint(err), f.Get("Content-Type"))
	}
	b := &clientBody{parts: parts, infoProblem: "no part " + mcpttinfo.MediaType}
	encoding := f.Get("Content-Encoding")
	b.opaque = err != nil || encoding != "" && !strings.EqualFold(encoding, "identity") || b.part("application/pkcs7-mime", sipmsg.ExternalBody) != nil
	if b.opaque {
		b.parts = nil
	}
	// TS 24.379 7.2.2 spells the type in both ways.
	if info := b.part(mcpttinfo.MediaType, "application/vnd.3gpp.mcpttinfo+xml"); info != nil {
		if document, err := xmldoc.Parse(info.Body); err != nil {
			b.infoProblem = fmt.Sprintf("an mcptt-info body that is no XML document (%v)", err)
		} else {
			b.info = document.Root()
		}
	}
	if b.list = b.part(resourcelist.MediaType); b.list != nil {
		all, _ := resourcelist.Parse(b.list.Body)
		b.hidden = xmlprotect.IsEncrypted([]sipmsg.Part{*b.list})
		b.entries = slices.DeleteFunc(all, func(uri string) bool { return b.hidden && strings.Contains(uri, ";iv=") })
	}
	return b
}

func (b *clientBody) part(mediaTypes ...string) *sipmsg.Part {
	for i, part := range b.parts {
		if slices.ContainsFunc(mediaTypes, func(want string) bool { return sipmsg.SameMediaType(part.ContentType, want) }) {
			return &b.parts[i]
		}
	}
	return nil
}

// element finds a parameter of the mcptt-info body by its local name.
func (b *clientBody) element(name string) *etree.Element {
	if b.info == nil {
		return nil
	}
	return b.info.FindElement(".//" + name)
}

func (b *clientBody) mikey() bool { return b.part("application/mikey") != nil }

// token takes an encrypted or masked value as it takes any other.
func (b *clientBody) token() reading {
	switch token := b.element("mcptt-access-token"); {
	case b.info == nil:
		// The clause names only MCPTT's body, also for the documents of the other services.
		return lenient(broken(b.infoProblem), b.part("application/vnd.3gpp.mcvideo-info+xml", "application/vnd.3gpp.mcdata-info+xml") != nil)
	case token != nil:
		return unless(!hasText(token), "an empty <mcptt-access-token>", "mcptt-access-token")
	}
	whole := b.info.Tag == "EncryptedData" || b.info.FindElement("EncryptedData") != nil || b.info.FindElement("mcptt-Params/EncryptedData") != nil
	return unless(!whole, "an mcptt-info body without <mcptt-access-token>", "")
}

func hasText(e *etree.Element) bool {
	return strings.TrimSpace(xmldoc.Text(e)) != "" || slices.ContainsFunc(e.ChildElements(), hasText)
}

// protection reads what identity hiding asks of a request. Only the initial one brings the key.
func (b *clientBody) protection(f *followed, initial, keyed bool) {
	if initial && xmlprotect.IsEncrypted(b.parts) {
		f.found["brings-csk"] = unless(!b.mikey(), "encrypted XML, and no application/mikey part", "")
	}
	switch token := b.element("mcptt-access-token"); {
	case !keyed || b.list == nil && token == nil:
	case token != nil && token.FindElement(".//EncryptedData") == nil:
		f.found["hides-all"] = broken("the access token in clear")
	case len(b.entries) > 0:
		f.found["hides-all"] = unless(true, "the entry "+quote(b.entries[0])+" in clear", b.entries[0])
	default:
		f.found["hides-all"] = unless(!xmlprotect.IsSigned(b.parts), "no part "+xmlprotect.SignatureMediaType, "")
	}
}

// readList is RFC 5875 4.1 and 4.4, and TS 24.484 6.3.13.2.2 b) 1).
func (b *clientBody) readList(f *followed) {
	if b.list == nil || b.hidden && len(b.entries) == 0 {
		return
	}
	if _, err := resourcelist.Parse(b.list.Body); err != nil {
		f.found["flat-list"] = broken(fmt.Sprintf("a resource list that cannot be read (%v)", err))
		return
	}
	f.found["flat-list"] = holds("")
	document, _ := xmldoc.Parse(b.list.Body)
	for _, name := range []string{"list", "entry-ref", "external"} {
		if e := document.Root().FindElement("list/" + name); e != nil && e.NamespaceURI() == document.Root().NamespaceURI() {
			f.found["flat-list"] = unless(true, "<"+name+"> inside a <list>", name)
		}
	}
	if len(b.entries) == 0 {
		return
	}
	f.found["relative-list"], f.found["sound-entries"] = holds(""), holds("")
	for _, uri := range slices.Backward(b.entries) {
		if strings.HasPrefix(uri, "/") || hasScheme(uri, "http") || hasScheme(uri, "https") {
			f.found["relative-list"] = unless(true, "the entry "+quote(uri), uri)
		}
		if problem := entryProblem(uri); problem != "" {
			f.found["sound-entries"] = unless(true, "the entry "+quote(uri)+": "+problem, uri)
		}
	}
}

func hasScheme(uri, scheme string) bool { return strings.HasPrefix(strings.ToLower(uri), scheme+":") }

func entryProblem(uri string) string {
	document, node, query, isNode := xcapnode.Split(uri)
	if isNode {
		selector, err := xcapnode.Parse(node, query, "")
		if unbound(err) {
			return err.Error()
		}
		if err == nil && selector.Target() == xcapnode.Namespaces {
			return "it selects namespace bindings"
		}
		return ""
	}
	// An entry with an auid parameter leaves the path to the server (TS 24.484 6.3.13.3.2.2).
	steps := strings.Split(document, "/")
	folder := len(steps) == 2 && (steps[1] == "global" || steps[1] == "users") || len(steps) == 3 && steps[1] == "users" && steps[2] != ""
	switch {
	case strings.TrimSpace(uri) == "":
		return "it is empty"
	case folder && !strings.Contains(uri, "auid="):
		return "a collection ends in /"
	}
	return ""
}

// icsiIn finds the ICSI in a list, whether or not that is percent-encoded (TS 24.229 7.9.2). That of a sibling service only warns.
func icsiIn(list, shown, offending string) reading {
	if decoded, err := url.PathUnescape(list); err == nil {
		list = decoded
	}
	list = strings.ToLower(list)
	found := slices.ContainsFunc(strings.Split(list, ","), func(item string) bool { return strings.Trim(item, "\" \t") == mcs.ICSI })
	return lenient(unless(!found, shown, offending), strings.Contains(list, ".icsi.mcvideo") || strings.Contains(list, ".icsi.mcdata"))
}

// service takes either field: a core turns the one that a UE prefers into one that it asserts (RFC 6050 4.1).
func service(m *Message) reading {
	list := strings.Join(slices.Concat(m.Values("P-Preferred-Service"), m.Values("P-Asserted-Service")), ",")
	if list == "" {
		return broken("neither P-Preferred-Service nor P-Asserted-Service")
	}
	return icsiIn(list, "the service "+quote(list), list)
}

func featureTag(m *Message) reading {
	contact, _ := sipmsg.ParseAddress(m.First("Contact"))
	var values []string
	for _, p := range contact.Params {
		if strings.EqualFold(p.Name, "+g.3gpp.icsi-ref") {
			values = append(values, p.Value)
		}
	}
	return icsiIn(strings.Join(values, ","), field(m, "Contact").reading("Contact").shown, m.Get("Contact"))
}

// showsMissionCritical looks for any name that only these services use, so that a request with one sign missing is still known.
func showsMissionCritical(raw []byte) bool {
	lower := bytes.ToLower(raw)
	return slices.ContainsFunc([]string{".icsi.mc", "g.3gpp.mc", "vnd.3gpp.mc", "org.3gpp.mc", "urn:3gpp:ns:mc", "3gpp:mc:", "3gpp%3amc%3a"}, func(sign string) bool {
		return bytes.Contains(lower, []byte(sign))
	})
}
