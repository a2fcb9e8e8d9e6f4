package xmldoc

import (
	"bytes"
	"errors"
	"os/exec"
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/internal/tests/testenv"
)

func parse(t testing.TB, source string) *Document {
	t.Helper()
	doc, err := Parse([]byte(source))
	if err != nil {
		t.Fatalf("%q: %v", source, err)
	}
	return doc
}

func nested(depth int) string { return strings.Repeat("<a>", depth) + strings.Repeat("</a>", depth) }

func awkwardDocuments() []string {
	return []string{
		"\xef\xbb\xbf<?xml version='1.0' encoding='utf-8' standalone='yes' ?>\r\n<!--a\r\nb--><?p  d ?>\n<a/>\n<!--z--><?q?>\n",
		`<a xmlns="urn:d" xmlns:z="urn:a" xmlns:b="urn:z" b:k="1" z:k="2" k="3" xml:lang="en"><b xmlns="urn:d" xmlns:z="urn:a"/><c xmlns=""><d xmlns=""/></c></a>`,
		"<a k='\t\n\r\n&#9;&#10;&#13;\"&lt;>&amp;'>&#13;\r\"'>&lt;<![CDATA[<&#xD800;]]>é\uFFFD😀</a >",
		`<a xmlns="" xmlns:xml="http://www.w3.org/XML/1998/namespace"><p:b xmlns:p="urn:1"><p:b xmlns:p="urn:2"/></p:b></a>`,
		nested(maxDepth),
	}
}

func TestParseRefuses(t *testing.T) {
	for kind, sources := range map[Kind][]string{
		NotWellFormed: {
			"", " \n", "<!--c-->", "<a/><b/>", "x<a/>", "<a/>x", "<a/>&#32;", "<a/><![CDATA[]]>", "<a>", "<a></b>", "</a>", "<p:a/>", `<a p:k=""/>`,
			"<!DOCTYPE a><a/>", "<a>&nbsp;</a>", "<a>&#xD800;</a>", `<a k="&#0;"/>`, "<a><!--\x01--></a>", "<a>]]></a>", `<a k="1"l="2"/>`, `<a k=1/>`,
			`<a k="<"/>`, ` <?xml version="1.0"?><a/>`, `<?xml?><a/>`, `<?xml version="1.1"?><a/>`, `<a><?xml version="1.0"?></a>`, `<:a/>`, `<a:/>`,
			`<a:b:c xmlns:a="u"/>`, `<a:1 xmlns:a="u"/>`, `<a xmlns:p=""/>`, `<a xmlns:xml="u"/>`, `<xmlns:a/>`, `<a><!-- -- --></a>`, `<a><b xmlns:p="u"/><p:c/></a>`,
		},
		NotUTF8:            {"<a>\xe9</a>", "\xff\xfe<\x00a\x00", "\x00<\x00a", `<?xml version="1.0" encoding="ISO-8859-1"?><a/>`},
		DuplicateAttribute: {`<a k="1" k="1"/>`, `<a xmlns:p="u" xmlns:q="u" p:k="" q:k=""/>`, `<a xmlns="u" xmlns="u"/>`},
		Limit:              {nested(maxDepth + 1), "<a" + strings.Repeat(` k=""`, maxAttributes+1) + "/>"},
	} {
		for _, source := range sources {
			var refusal *Error
			if _, err := Parse([]byte(source)); !errors.As(err, &refusal) || refusal.Kind != kind {
				t.Errorf("%.60q: want %s, got %v", source, kind, err)
			}
		}
	}
}

func TestLines(t *testing.T) {
	doc := parse(t, "<a\r\n k='1'><!--\n-->\n<b/></a>").Clone()
	if line := doc.Line(doc.FindElement("//b")); line != 4 {
		t.Errorf("<b> is on line %d", line)
	}
	for _, source := range []string{"<a>\n\n<p:b/></a>", "<a>\n\n\xff</a>", "<a/>\n\nx", "<a>\n\n&</a>"} {
		if _, err := Parse([]byte(source)); err == nil || !strings.HasPrefix(err.Error(), "line 3: ") {
			t.Errorf("%q: %v", source, err)
		}
	}
}

func TestCanonicalAgreesWithXmllint(t *testing.T) {
	for _, source := range awkwardDocuments() {
		cmd := exec.Command(testenv.Tool(t, "xmllint"), "--nonet", "--c14n", "-")
		cmd.Stdin = strings.NewReader(source)
		want, err := cmd.Output()
		if got := Canonical(parse(t, source)); err != nil || !bytes.Equal(got, want) {
			t.Errorf("want %q (%v)\n got %q", want, err, got)
		}
	}
}

func FuzzRoundTrip(f *testing.F) {
	for _, source := range awkwardDocuments() {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		doc, err := Parse([]byte(source))
		if err != nil {
			return
		}
		if again := parse(t, string(doc.Clone().Bytes())); !bytes.Equal(Canonical(doc), Canonical(again)) || Difference(doc, again) != "" {
			t.Errorf("%q became %q", source, again.Bytes())
		}
	})
}

func TestDifference(t *testing.T) {
	want := parse(t, `<a xmlns="u" k="1" l="2"><b>x</b><b>y</b></a>`)
	for source, difference := range map[string]string{
		"<p:a xmlns:p='u' l='2' k='1'>\n<!--c--><p:b> x </p:b> <b xmlns='u'><![CDATA[y]]></b></p:a>": "",
		`<a xmlns="u" k="1" l="2"><b>x</b><b>z</b></a>`:                                              `/a/b[2]: want "y", got "z"`,
		`<a xmlns="v" k="1" l="2"/>`:                                                                 `/a: want namespace "u", got "v"`,
		`<a xmlns="u" k="1"/>`:                                                                       `/a/@l: want "2", got no such attribute`,
		`<a xmlns="u" k="1" l="2" m=""/>`:                                                            `/a/@m: want no such attribute, got ""`,
		`<a xmlns="u" k="1" l="2"><b>x</b></a>`:                                                      `/a: want <b>, got no further element`,
		`<a xmlns="u" k="1" l="2"><b>x</b><b>y</b><c/></a>`:                                          `/a: want no further element, got <c>`,
		`<a xmlns="u" k="1" l="2"><b>x</b><b>y</b>t</a>`:                                             `/a: want "", got "t"`,
		`<z/>`: `/: want <a>, got <z>`,
	} {
		if got := Difference(want, parse(t, source)); got != difference {
			t.Errorf("%s: want %q, got %q", source, difference, got)
		}
	}
}
