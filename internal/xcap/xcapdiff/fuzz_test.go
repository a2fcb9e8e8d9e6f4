package xcapdiff

import (
	"bytes"
	"testing"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/internal/xml/xmlpatch"
)

// A diff that is written again has the same entries. Its patches leave their input alone, and give a well-formed document.
func FuzzDiff(f *testing.F) {
	f.Add(`<document sel="a" previous-etag="1" new-etag="2"><add sel="n:r/n:a" pos="after"><n:b n:k="&#9;"/>t</add><remove sel="*/comment()"/></document>`)
	f.Add(`<document sel="a" new-etag="2"><add sel="*" type="@n:k">v</add><add sel="*" type="namespace::q">urn:q</add><replace sel="*/namespace::p">urn:z</replace></document>`)
	f.Add(`<document><replace sel="*/comment()"><!--d--></replace><add sel="*" pos="before"><?p x?></add><remove sel="*/*[1]" ws="before"/></document>`)
	f.Add(`<element sel="a/~~/b" xmlns:d="urn:d"><d:b/></element><attribute sel="c" exists="0"/><n:x/>`)
	original, err := xmldoc.Parse([]byte(`<r xmlns="urn:n" xmlns:p="urn:p"> <a k="1" p:k="2">x</a><!--c--></r>`))
	if err != nil {
		f.Fatal(err)
	}
	before := xmldoc.Canonical(original)
	f.Fuzz(func(t *testing.T, entries string) {
		diff, err := Parse([]byte(`<xcap-diff xmlns="` + Namespace + `" xmlns:n="urn:n" xcap-root="r">` + entries + "</xcap-diff>"))
		if err != nil {
			return
		}
		again, err := Parse(diff.Bytes())
		if err != nil || len(again.Entries) != len(diff.Entries) {
			t.Fatalf("it became %s: %v", diff.Bytes(), err)
		}
		for i, want := range diff.Entries {
			got := again.Entries[i]
			if got.Kind != want.Kind || got.Sel != want.Sel || got.PreviousETag != want.PreviousETag || got.NewETag != want.NewETag ||
				len(got.Operations()) != len(want.Operations()) {
				t.Fatalf("%+v became %+v", want, got)
			}
			patched, err := xmlpatch.Apply(original, want.Operations())
			if !bytes.Equal(xmldoc.Canonical(original), before) {
				t.Fatalf("the patch changed its input to %s", xmldoc.Canonical(original))
			}
			if err != nil {
				continue
			}
			result := xmldoc.Canonical(patched)
			if read, err := xmldoc.Parse(result); err != nil || !bytes.Equal(xmldoc.Canonical(read), result) {
				t.Fatalf("the patch gives %s: %v", result, err)
			}
		}
	})
}
