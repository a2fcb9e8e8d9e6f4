package load

import (
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
)

func plainDiffs() []string {
	entries := []xcapdiff.Entry{{Kind: xcapdiff.Document, Sel: "a", NewETag: "0"}, {Kind: xcapdiff.Document, Sel: "b", PreviousETag: "0", NewETag: "e1"}}
	return []string{
		string((&xcapdiff.Diff{Root: "http://cms/", Entries: entries}).Bytes()),
		"<d:xcap-diff xcap-root='r'\r\n xmlns:d='" + xcapdiff.Namespace + "'>\r\n <d:document new-etag='\"e1\"' sel='a' ></d:document>\r\n</d:xcap-diff>\r\n",
	}
}

func wantAsParsed(t *testing.T, body string) {
	if etag, ok := plainETag([]byte(body)); ok {
		if want, cause := parsedETag([]byte(body)); etag != want || cause != "" {
			t.Errorf("%q gives %q, and when parsed %q, %q", body, etag, want, cause)
		}
	}
}

func TestPlainETagIsAsStrictAsParsing(t *testing.T) {
	t.Parallel()
	for _, body := range plainDiffs() {
		if etag, ok := plainETag([]byte(body)); !ok || etag != "e1" {
			t.Fatalf("%q gives %q, %v", body, etag, ok)
		}
		for i := range len(body) {
			wantAsParsed(t, body[:i])
			wantAsParsed(t, body[:i]+body[i+1:])
			for _, text := range strings.Split(` |<|>|&|"|'|/|:|x|=|`+"\x00|\xff|\t"+`| sel="c"| new-etag=""| sel|<document sel="z"/>`, "|") {
				wantAsParsed(t, body[:i]+text+body[i:])
				wantAsParsed(t, body[:i]+text+body[i+1:])
			}
		}
	}
}

func FuzzPlainETag(f *testing.F) {
	for _, body := range plainDiffs() {
		f.Add(body)
	}
	f.Fuzz(wantAsParsed)
}
