package xcapnode

import (
	"errors"
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

const (
	opening = `<r xmlns="urn:d" xmlns:p="urn:p">`
	content = ` <a k="1"/> <a k="é/~~/&amp;"/> <!--c--> <p:b p:k="2"><c/></p:b> `
)

func document(t testing.TB) *xmldoc.Document {
	doc, err := xmldoc.Parse([]byte(opening + content + "</r>"))
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

// outcome is the kind of an error, or else what an operation gives for a selector with its query.
func outcome(uri string, operation func(*Selector) (string, error)) string {
	node, query, _ := strings.Cut(uri, "?")
	s, err := Parse(node, query, "urn:d")
	result := ""
	if err == nil {
		result, err = operation(s)
	}
	if cause, ok := errors.AsType[*Error](err); ok {
		return strings.TrimSpace(string(cause.Kind) + " " + cause.Ancestor)
	}
	return result
}

func contentOf(doc *xmldoc.Document) string {
	if doc == nil {
		return ""
	}
	return strings.TrimSuffix(strings.TrimPrefix(string(doc.Bytes()), opening), "</r>")
}

func TestSplit(t *testing.T) {
	for uri, want := range map[string][3]string{
		"d/~~/a/~~/b?q":  {"d", "a/~~/b", "q"},
		"d/%7e%7E/a":     {"d", "a", ""},
		"d~~/a?x/~~/y":   {"d~~/a", "", "x/~~/y"},
		"d/~%7E/a/~~/@b": {"d", "a/~~/@b", ""},
	} {
		if document, node, query, isNode := Split(uri); [3]string{document, node, query} != want || isNode != (want[1] != "") {
			t.Errorf("%s: got %q %q %q %v", uri, document, node, query, isNode)
		}
	}
}

func TestGet(t *testing.T) {
	const first, b = `<a k="1"/>`, `<p:b p:k="2"><c/></p:b>`
	doc := document(t)
	for uri, want := range map[string]string{
		`r/a[1]`: first, `*/*[1]`: first, `r/a[@k="1"]`: first, `r/a%5B1%5D%5B@k='&%2349;'%5D`: first,
		`r/a[@k="%C3%A9/~~/&amp;"]/@k`:              `"é/~~/&amp;"`,
		`r/*[3]`:                                    b,
		`r/x:b?xmlns(x=urn:p)`:                      b,
		`r/x:b?o(a(b)^))%20xmlns(x%20=urn:p)`:       b,
		`r/x:b/@x:k?xmlns(x=urn:q)xmlns(x=urn:p)`:   `"2"`,
		`r/*[@x:k="2"]/namespace::*?xmlns(x=urn:p)`: `<p:b xmlns="urn:d" xmlns:p="urn:p"/>`,

		`r/a`: "no-match", `r/a[0]`: "no-match", `r/a[99999999999999999999]`: "no-match", `r/a[2][@k="1"]`: "no-match", `r/b`: "no-match",
		`r/*[3]/@k`: "no-match", `r/@xmlns`: "no-match", `r[@xmlns="urn:d"]`: "no-match", `r/p:b?xmlns(p=urn:q)`: "no-match",
		`r/p:b`: "unbound-prefix", `r/@p:k?other(p=urn:p)`: "unbound-prefix", `r/p:b?xmlns(p=urn:p`: "unbound-prefix",
		``: "unknown-selector", `r/`: "unknown-selector", `@k`: "unknown-selector", `r//c`: "unknown-selector", `r/text()`: "unknown-selector",
		`r/a[@k="1"][1]`: "unknown-selector", `r/@k/a`: "unknown-selector", `r/%zz`: "unknown-selector", `r/a[@k="<"]`: "unknown-selector",
	} {
		if got := outcome(uri, func(s *Selector) (string, error) { body, err := s.Get(doc); return string(body), err }); got != want {
			t.Errorf("%s: got %s, want %s", uri, got, want)
		}
	}
}

func TestPut(t *testing.T) {
	const a1, a2, b, n = `<a k="1"/>`, `<a k="é/~~/&amp;"/>`, `<p:b p:k="2"><c/></p:b>`, `<a k="n"/>`
	created := func(old, replacement string) string { return "201" + strings.Replace(content, old, replacement, 1) }
	replaced := func(old, replacement string) string { return "200" + strings.Replace(content, old, replacement, 1) }
	doc := document(t)
	for _, c := range []struct{ uri, body, want string }{
		{`r/z`, `<z/>`, "201" + content + `<z/>`},
		{`r/z[1]`, "\n<z/>\n", "201" + content + `<z/>`},
		{`r/*[@k="n"]`, n, "201" + content + n},
		{`r/a[@k="n"]`, n, created(a2, a2+n)},
		{`r/a[3]`, n, created(a2, a2+n)},
		{`r/a[2][@k="n"]`, n, created(a1, a1+n)},
		{`r/a[1][@k="n"]`, n, created(a1, n+a1)},
		{`r/*[1][@k="n"]`, n, created(a1, n+a1)},
		{`r/*[4]`, n, created(b, b+n)},
		{`r/*[3]`, `<p:b xmlns:p="urn:p"> <!--x--></p:b>`, replaced(b, `<p:b xmlns:p="urn:p"> <!--x--></p:b>`)},
		{`r/x:b?xmlns(x=urn:p)`, `<p:b/>`, replaced(b, `<p:b/>`)},
		{`r`, `<r xmlns="urn:d"/>`, `200<r xmlns="urn:d"/>`},
		{`r/a[1]/@k`, `'"&#10;'`, replaced(a1, `<a k="&quot;&#xA;"/>`)},
		{`r/a[1]/@x:k?xmlns(x=urn:p)`, `"3"`, created(a1, `<a k="1" p:k="3"/>`)},
		{`r/a[1]/@p:k?xmlns(p=urn:q)`, `"3"`, created(a1, `<a k="1" xmlns:p_="urn:q" p_:k="3"/>`)},
		{`r/a[1]/@xml:lang`, `"en"`, created(a1, `<a k="1" xml:lang="en"/>`)},

		{`r/a[4]`, n, "cannot-insert"}, {`r/a[0]`, n, "cannot-insert"}, {`r/a`, n, "cannot-insert"}, {`r/z`, n, "cannot-insert"},
		{`r/a[1]`, `<z/>`, "cannot-insert"}, {`r/a[@k="1"]`, n, "cannot-insert"}, {`r/z`, `<z xmlns=""/>`, "cannot-insert"},
		{`z`, `<z xmlns="urn:d"/>`, "cannot-insert"}, {`r/a[@k="1"]/@k`, `"2"`, "cannot-insert"}, {`r/@xmlns`, `"urn:d"`, "cannot-insert"},
		{`z/a`, n, "no-parent"}, {`r/a/@k`, `"2"`, "no-parent r"}, {`r/a[1]/y/z`, `<z/>`, "no-parent r/a%5B1%5D"},
		{`r/z`, ``, "not-xml-frag"}, {`r/z`, `<z>`, "not-xml-frag"}, {`r/z`, `<z/><z/>`, "not-xml-frag"}, {`r/z`, `<z/>x`, "not-xml-frag"},
		{`r/z`, `<q:z/>`, "not-xml-frag"}, {`r/z`, `<z/></fragment><fragment>`, "not-xml-frag"},
		{`r/z`, "<z>\xe9</z>", "not-utf-8"}, {`r/z`, "<\x00z\x00/\x00>\x00", "not-utf-8"}, {`r/@k`, "'\xe9'", "not-utf-8"},
		{`r/@k`, `1`, "not-xml-att-value"}, {`r/@k`, `"<"`, "not-xml-att-value"}, {`r/@k`, `"1" b="2"`, "not-xml-att-value"},
		{`r/@k`, `"`, "not-xml-att-value"}, {`r/@k`, `"&"`, "not-xml-att-value"},
		{`r/namespace::*`, `<r/>`, "read-only"},
	} {
		got := outcome(c.uri, func(s *Selector) (string, error) {
			result, created, err := s.Put(doc, []byte(c.body))
			return map[bool]string{true: "201", false: "200"}[created] + contentOf(result), err
		})
		if got != c.want || contentOf(doc) != content {
			t.Errorf("%s with %s:\n got %s\nwant %s\nleft %s", c.uri, c.body, got, c.want, contentOf(doc))
		}
	}
}

func TestDelete(t *testing.T) {
	doc := document(t)
	for uri, want := range map[string]string{
		`r/a[@k="1"]`:    strings.Replace(content, `<a k="1"/>`, "", 1),
		`r/a[@k="1"]/@k`: strings.Replace(content, ` k="1"`, "", 1),
		`r/a[1]`:         "cannot-delete", `r/*[2]`: "cannot-delete", `r/a`: "no-match", `r/@k`: "no-match",
		`r`: "schema-validation-error", `r/namespace::*`: "read-only",
	} {
		got := outcome(uri, func(s *Selector) (string, error) { result, err := s.Delete(doc); return contentOf(result), err })
		if got != want || contentOf(doc) != content {
			t.Errorf("%s: got %s, want %s; left %s", uri, got, want, contentOf(doc))
		}
	}
}

// Whatever parses can be used, and a PUT leaves a well-formed document in which the selector finds something.
func FuzzSelector(f *testing.F) {
	f.Add(`r/a[2][@k="n"]`, "", `<a k="n"/>`)
	f.Add(`r/x:b/@y:k`, "o(^))xmlns(x=urn:p)xmlns(y=urn:q)", `"1"`)
	f.Add(`*/*%5B3%5D/namespace::*`, "", "")
	f.Add(`r/@y:k`, "xmlns(y=http://www.w3.org/2000/xmlns/)", `"1"`)
	f.Add(`r/@y:k`, "xmlns(y=%00)", `"1"`)
	doc := document(f)
	f.Fuzz(func(t *testing.T, node, query, body string) {
		s, err := Parse(node, query, "urn:d")
		if err != nil {
			return
		}
		_, _ = s.Get(doc)
		_, _ = s.Delete(doc)
		result, _, err := s.Put(doc, []byte(body))
		if err != nil {
			return
		}
		if result, err = xmldoc.Parse(result.Bytes()); err == nil {
			_, err = s.Get(result)
		}
		if err != nil {
			t.Fatal(err)
		}
	})
}
