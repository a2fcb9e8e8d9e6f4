package target

import (
	"cmp"
	"errors"
	"fmt"
	"mime"
	"net/netip"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/files/lookalike"
	"github.com/mcxspec/mcxspec/internal/files/nearest"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

// A slip in a value would be sent to the server, and its refusal blamed on it. So each value is held to
// the form of its key, before the sections' loaders look at what the values mean together.

// form is the syntax of a kind of value.
type form struct {
	example string
	// flaw says what is wrong with a text whose placeholders are filled in, or "".
	flaw func(text string) string
	// placeholders are the only ones. They are nil where the section's loader checks them.
	placeholders []string
}

// formOf takes the keys that lead to a value, and is nil for free text.
func (t *Target) formOf(keys []string, value *yamlfile.Node) *form {
	key, none, numbered := keys[len(keys)-1], []string{}, []string{}
	under := func(section string) bool { return slices.Contains(keys, section) }
	if under("users") || under("organisations") || under("digest") {
		numbered = []string{"n"}
	}
	switch {
	case key == "domain":
		return &form{"example.com", hostFlaw, numbered}
	case key == "server_name":
		return &form{"cms.example.com", hostFlaw, none}
	case under("organisations") || key == "organisation":
		if value.Quoted && !t.organisationInURI() {
			return &form{"org1", textFlaw, numbered}
		}
		return &form{"org1", nameFlaw, numbered}
	case key == "ue":
		return &form{"ue1", wordFlaw, numbered}
	case under("servers") && under("protection"):
		return &form{"sip:cms.example.com", wordFlaw, none}
	case slices.Contains([]string{"admin", "server", "unlisted_server", "users", "id", "sip_uri"}, key):
		return &form{"sip:name@example.com", uriFlaw, numbered}
	case strings.HasSuffix(key, "psi") || key == "group_id":
		return &form{"sip:name@example.com", uriFlaw, nil}
	case slices.Contains([]string{"xcap_root", "origins", "redirect_uri", "proxy", "url"}, key) || strings.HasSuffix(key, "_endpoint") || key == "issuer" && under("oidc"):
		return &form{"https://host.example.com/path", urlFlaw, none}
	case key == "sip" || key == "address" || strings.HasSuffix(key, "advertise") || strings.HasSuffix(key, "listen"):
		return &form{"192.0.2.1:5060", func(text string) string { return asciiFlaw(strings.TrimSpace(text)) }, none}
	case key == "path":
		return &form{"auid/users/{user}/index", pathFlaw, nil}
	case strings.HasSuffix(key, "media_type"):
		return &form{"application/resource-lists+xml", mediaTypeFlaw, none}
	case key == "scope":
		return &form{"openid 3gpp:mc:ptt_service", scopeFlaw, none}
	case key == "issuer" || key == "audience" || key == "client_id" || key == "username_field":
		return &form{"mcxspec", textFlaw, nil}
	case key == "username" && under("digest"):
		return &form{"user{n}", textFlaw, numbered}
	case key == "username":
		return &form{"{name}", textFlaw, []string{"id", "name", "n"}}
	case key == "kms_keyprov_files":
		if _, err := os.Stat(t.beside(value.Text)); err != nil {
			return &form{"keys.xml", textFlaw, nil}
		}
	case key == "private_id":
		return &form{"{name}@ims.example.com", wordFlaw, []string{"name", "n"}}
	case key == "route":
		return &form{"sip:scscf.example.com;lr;orig", func(text string) string { return uriFlaw(strings.Trim(text, "<>")) }, none}
	case key == "auid":
		return &form{"com.example.settings", func(text string) string { return cmp.Or(asciiFlaw(text), holdsAny(text, "/?#,")) }, none}
	case key == "namespace":
		return &form{"urn:example:settings", wordFlaw, none}
	case key == "marker":
		return &form{"common/limit", textFlaw, none}
	case key == "env" || strings.HasSuffix(key, "_env"):
		return &form{"LAB_SECRET", variableFlaw, nil}
	}
	return nil
}

// organisationInURI reports whether an organisation's name becomes part of a SIP URI.
func (t *Target) organisationInURI() bool {
	c := t.CMS
	return c != nil && c.SIP != "" && (c.PSI == "" || strings.Contains(c.PSI+c.ProxyPSI+c.XCAPRootPSI+c.DirectPSI, "{organisation}"))
}

// maxSlips keeps a generated file from filling the screen.
const maxSlips = 20

func (t *Target) checkSyntax() error {
	var slips []error
	var walk func(keys []string, node *yamlfile.Node)
	walk = func(keys []string, node *yamlfile.Node) {
		for _, field := range node.Fields {
			walk(append(slices.Clip(keys), field.Key), field.Value)
		}
		for _, item := range node.Items {
			walk(keys, item)
		}
		if node.Kind == yamlfile.Scalar && node.Text != "" && len(slips) < maxSlips {
			if err := t.checkValue(keys, node); err != nil {
				slips = append(slips, err)
			}
		}
	}
	walk(nil, t.source)
	return errors.Join(slips...)
}

var (
	joinedNames = regexp.MustCompile(`\s*[,;]\s*`)
	joinedURIs  = regexp.MustCompile(`(?:\s*[,;]\s*|\s+)((?:sips?|tel|https?):)`)
	// A token's command and claims may hold braces of their own, so only the placeholders of other keys are refused there.
	foreignPlaceholder = regexp.MustCompile(`(?:^|[^$%])(\{(?:user|username|ue|organi[sz]ation|sip_uri|unique|ID|N)\})`)
)

func (t *Target) checkValue(keys []string, value *yamlfile.Node) error {
	key, text := keys[len(keys)-1], value.Text
	if slices.Contains(keys, "claims") || key == "command" && (keys[0] == "tokens" || slices.Contains(keys, "token")) {
		if found := foreignPlaceholder.FindStringSubmatch(text); found != nil {
			return value.Pos.Errorf("unknown placeholder %s: a token's source knows {id}, {name} and {n}", found[1])
		}
		return nil
	}
	f := t.formOf(keys, value)
	if f == nil {
		return nil
	}
	if items := joinedItems(key, text); len(items) > 1 {
		return value.Pos.Errorf("%s takes a list, and this is one text; write %s: [%s]", key, key, strings.Join(items, ", "))
	}
	for _, match := range placeholder.FindAllStringSubmatch(text, -1) {
		if f.placeholders != nil && !slices.Contains(f.placeholders, match[1]) {
			return value.Pos.Errorf("unknown placeholder %s in %s%s", match[0], key, nearest.Hint(match[1], f.placeholders))
		}
	}
	filled := placeholder.ReplaceAllString(text, "1")
	if f.placeholders != nil && strings.ContainsAny(filled, "{}") {
		return value.Pos.Errorf("a brace in %s has no partner", key)
	}
	if flaw := f.flaw(filled); flaw != "" {
		return value.Pos.Errorf("%s %s; it takes a form such as %s", key, flaw, f.example)
	}
	return nil
}

// joinedItems splits a text that stands where a list was meant.
func joinedItems(key, text string) []string {
	switch key {
	case "organisations", "kms_keyprov_files":
		return joinedNames.Split(text, -1)
	case "users", "origins":
		return strings.Split(joinedURIs.ReplaceAllString(text, "\n$1"), "\n")
	}
	return nil
}

func textFlaw(text string) string {
	if stranger := lookalike.Stranger(text); stranger != "" {
		return "holds " + stranger
	}
	if text != strings.TrimSpace(text) {
		return "starts or ends with a space"
	}
	return ""
}

func holdsAny(text, characters string) string {
	switch at := strings.IndexAny(text, characters); {
	case at < 0:
		return ""
	case text[at] == ' ':
		return "holds a space"
	default:
		return fmt.Sprintf("holds the character %c", text[at])
	}
}

func wordFlaw(text string) string { return cmp.Or(textFlaw(text), holdsAny(text, ` "<>\`)) }

func nameFlaw(text string) string { return cmp.Or(wordFlaw(text), holdsAny(text, ",;@#[]|^`")) }

func variableFlaw(text string) string { return cmp.Or(wordFlaw(text), holdsAny(text, "$=")) }

func asciiFlaw(text string) string {
	if flaw := wordFlaw(text); flaw != "" {
		return flaw
	}
	for _, r := range text {
		if r > '~' {
			return fmt.Sprintf("holds %c (%U), which is not ASCII: write %s, or in a host name the xn-- form", r, r, url.PathEscape(string(r)))
		}
	}
	return ""
}

func escapeFlaw(text string) string {
	if _, err := url.PathUnescape(text); err != nil {
		return "holds a % without two hexadecimal digits: write %25"
	}
	return ""
}

var hostName = regexp.MustCompile(`^(\w([\w-]*\w)?\.)*\w([\w-]*\w)?\.?$`)

func hostFlaw(text string) string {
	if _, err := netip.ParseAddr(strings.Trim(text, "[]")); err == nil || hostName.MatchString(text) {
		return ""
	}
	return cmp.Or(asciiFlaw(text), fmt.Sprintf("holds %q, which is no host name", text))
}

// misspeltScheme matches what ParseURI would take for a scheme: a host before its port, a transport, or a slip for sip.
var misspeltScheme = regexp.MustCompile(`\.|^(udp|tcp|tls|localhost|[sip]{2,4})$`)

// uriFlaw leaves a text that is no URI at all to the section's loader, as urlFlaw does.
func uriFlaw(text string) string {
	if flaw := cmp.Or(asciiFlaw(text), escapeFlaw(text), holdsAny(text, "#|^`")); flaw != "" {
		return flaw
	}
	uri, err := sipmsg.ParseURI(text)
	_, rest, _ := strings.Cut(text, ":")
	switch isSIP := uri.Scheme == "sip" || uri.Scheme == "sips"; {
	case err != nil:
		return ""
	case !isSIP && misspeltScheme.MatchString(uri.Scheme):
		return fmt.Sprintf("starts with %s: in place of sip:", uri.Scheme)
	case !isSIP:
		return ""
	case strings.HasPrefix(rest, "//"):
		return "has // after its scheme"
	case strings.EqualFold(uri.User, "sip") && strings.HasPrefix(rest[len(uri.User):], ":"):
		return "has its scheme twice"
	case strings.HasPrefix(rest, "@"):
		return "has no name before the @"
	case strings.Count(rest, "@") > 1 || strings.HasSuffix(rest, ";"):
		return "has more after its end"
	}
	return hostFlaw(uri.Host)
}

func urlFlaw(text string) string {
	text = strings.TrimSpace(text)
	if flaw := cmp.Or(wordFlaw(text), escapeFlaw(text)); flaw != "" {
		return flaw
	}
	switch u, err := url.Parse(text); {
	case err != nil || u.Hostname() == "":
		return ""
	case joinedURIs.MatchString(text) || strings.HasSuffix(text, ",") || strings.HasSuffix(text, ";"):
		return "has more after its end"
	case strings.HasSuffix(u.Host, ":"):
		return "has no port after the colon, or its scheme twice"
	default:
		return hostFlaw(u.Hostname())
	}
}

func pathFlaw(text string) string {
	segments := strings.Split(strings.TrimLeft(text, "/"), "/")
	if !strings.Contains(text, "://") && slices.ContainsFunc(segments, func(s string) bool { return s == "" || s == "." || s == ".." || s == "~~" }) {
		return "names no document: it has an empty segment, a dot segment or ~~"
	}
	return cmp.Or(wordFlaw(text), escapeFlaw(text), holdsAny(text, "?#"))
}

func mediaTypeFlaw(text string) string {
	if kind, _, err := mime.ParseMediaType(text); err != nil || !strings.Contains(kind, "/") || strings.Contains(kind, "*") {
		return cmp.Or(textFlaw(text), fmt.Sprintf("takes a media type, not %q", text))
	}
	return ""
}

func scopeFlaw(text string) string {
	if strings.Contains(text, ",") {
		return "holds a comma, and only spaces part scopes"
	}
	return textFlaw(strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || r == '\n' }), " "))
}
