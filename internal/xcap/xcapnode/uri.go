package xcapnode

import (
	"fmt"
	"net/url"
	"path"
	"slices"
	"strings"
)

// Separator stands between a document selector and a node selector.
const Separator = "/~~/"

// Escape escapes what RFC 3986 does not allow in a path or query, and keeps the escapes that are there.
func Escape(uri string) string {
	var escaped strings.Builder
	for _, b := range []byte(uri) {
		if b <= ' ' || b >= 0x7f || strings.IndexByte("\"<>[\\]^`{|}#", b) >= 0 {
			fmt.Fprintf(&escaped, "%%%02X", b)
		} else {
			escaped.WriteByte(b)
		}
	}
	return escaped.String()
}

// MediaTypeOf is the type of what a URI selects (RFC 4825 7).
func MediaTypeOf(uri, documentType string) string {
	switch _, node, _, isNode := Split(uri); {
	case !isNode:
		return documentType
	case strings.HasPrefix(path.Base(node), "@") || strings.HasPrefix(path.Base(node), "%40"):
		return Attribute.MediaType()
	}
	return Element.MediaType()
}

// UnderRoot returns what follows the XCAP root in an absolute URI, if the URI lies below that root.
func UnderRoot(root *url.URL, uri string) (rest string, under bool) {
	origin := func(u *url.URL) string {
		port := u.Port()
		if port == "" {
			port = map[string]string{"http": "80", "https": "443"}[u.Scheme]
		}
		return strings.ToLower(u.Scheme + " " + u.Hostname() + " " + port)
	}
	u, err := url.Parse(strings.TrimSpace(uri))
	if err != nil || origin(u) != origin(root) || slices.Contains(strings.Split(u.Path, "/"), "..") {
		return "", false
	}
	return strings.CutPrefix(u.RequestURI(), root.EscapedPath()+"/")
}
