// Package xcap is an in-memory XCAP server (RFC 4825). A Policy says what it holds and for whom.
package xcap

import (
	"net/url"
	"slices"
	"strings"
)

// Selector names a document (RFC 4825 6.2). Its fields are not escaped.
type Selector struct {
	AUID string
	// XUI is empty in the global tree.
	XUI string
	// Path is the rest: any directories, then the document's name.
	Path string
}

// ParseSelector reads an escaped path below the XCAP root. It reports false unless the path names a whole document.
func ParseSelector(escaped string) (Selector, bool) {
	segments := strings.Split(escaped, "/")
	for i, segment := range segments {
		text, err := url.PathUnescape(segment)
		if err != nil || slices.Contains([]string{"", ".", "..", "~~"}, text) || strings.Contains(text, "/") {
			return Selector{}, false
		}
		segments[i] = text
	}
	switch {
	case len(segments) >= 3 && segments[1] == "global":
		return Selector{AUID: segments[0], Path: strings.Join(segments[2:], "/")}, true
	case len(segments) >= 4 && segments[1] == "users":
		return Selector{AUID: segments[0], XUI: segments[2], Path: strings.Join(segments[3:], "/")}, true
	}
	return Selector{}, false
}

// String returns the escaped path below the XCAP root.
func (s Selector) String() string {
	tree := "global"
	if s.XUI != "" {
		tree = "users/" + s.XUI
	}
	return (&url.URL{Path: s.AUID + "/" + tree + "/" + s.Path}).EscapedPath()
}
