package xmlpatch

import (
	"errors"
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

func patch(source, operations string) (string, error) {
	doc, err := xmldoc.Parse([]byte(source))
	if err != nil {
		return "", err
	}
	diff, err := xmldoc.Parse([]byte(`<diff xmlns:n="urn:n" xmlns:xx="urn:n">` + operations + "</diff>"))
	if err != nil {
		return "", err
	}
	if doc, err = Apply(doc, diff.Root().ChildElements()); err != nil {
		return "", err
	}
	return string(xmldoc.Canonical(doc)), nil
}

func TestApply(t *testing.T) {
	t.Parallel()
	const two = `<r><a k="1">x</a> <a k="2"><b>y</b></a></r>`
	for _, c := range [][3]string{
		{`<r>a</r>`, `<add sel="r">b<c/></add><add sel="/r" pos="prepend"><!--d--></add>`, `<r><!--d-->ab<c></c></r>`},
		{`<r><a/></r>`, `<add sel="*/a" pos="before">1</add><add sel="r/a" pos="after">2</add>`, `<r>1<a></a>2</r>`},
		{`<r>a</r>`, `<add sel="r/text()" pos="after">b</add><replace sel="r/text()">c</replace>`, `<r>c</r>`},
		{`<r/>`, `<add sel="r" pos="before"><!--c--></add>`, "<!--c-->\n<r></r>"},
		{`<r/>`, `<add sel="r" type="@k">v</add><add sel="r" type="namespace::p">urn:n</add><add sel="r" type="@n:k">w</add>`, `<r xmlns:p="urn:n" k="v" p:k="w"></r>`},
		{two, `<replace sel="r/a[@k='2']"> <c/> </replace><replace sel="r/a/@k"/>`, `<r><a k="">x</a> <c></c></r>`},
		{two, `<remove sel="r/a[b='y']" ws="before"/><remove sel='r/a[.="x"][1]/@k'/>`, `<r><a>x</a></r>`},
		{two, `<remove sel="r/*[1]" ws="after"/><replace sel="r/a/b/text()[1]"/>`, `<r><a k="2"><b></b></a></r>`},
		{`<r> <a/> </r>`, `<remove sel="r/a" ws="both"/>`, `<r></r>`},
		{`<r>a<b/>c</r>`, `<remove sel="r/b"/><remove sel="r/text()"/>`, `<r></r>`},
		{`<r>a<![CDATA[b]]>c</r>`, `<replace sel="r/text()">d</replace>`, `<r>d</r>`},
		{`<r><!--a--><!--b--><?p x?></r>`, `<remove sel="r/comment()[2]"/><replace sel="r/processing-instruction('p')"><?q y?></replace>`, `<r><!--a--><?q y?></r>`},
		{`<r><a xml:id="i"><b k="/]"/></a></r>`, `<remove sel="id('i')/b[@k='/]']"/>`, `<r><a xml:id="i"></a></r>`},
		{`<r xmlns:p="urn:p" xmlns:q="urn:q"/>`, `<remove sel="r/namespace::p"/><replace sel="r/namespace::q">urn:z</replace>`, `<r xmlns:q="urn:z"></r>`},
		{`<r/>`, `<replace sel="*"><s xmlns="urn:s"><t/></s></replace>`, `<s xmlns="urn:s"><t></t></s>`},
		{`<r xmlns="urn:n"/>`, `<add sel="n:r"><n:a/></add>`, `<r xmlns="urn:n"><a></a></r>`},
		{`<p:r xmlns:p="urn:n"/>`, `<add xmlns="urn:n" sel="r"><a/></add>`, `<p:r xmlns:p="urn:n"><p:a></p:a></p:r>`},
		{`<p:r xmlns:n="urn:n" xmlns:p="urn:n"/>`, `<add sel="*"><n:a/><xx:b/></add>`, `<p:r xmlns:n="urn:n" xmlns:p="urn:n"><n:a></n:a><p:b></p:b></p:r>`},
		{`<r xmlns:x="urn:n" xmlns:y="urn:n"/>`, `<add sel="r"><xx:a/><n:b/></add>`, `<r xmlns:x="urn:n" xmlns:y="urn:n"><x:a></x:a><x:b></x:b></r>`},
	} {
		if got, err := patch(c[0], c[1]); got != c[2] {
			t.Errorf("%s on %s gave %s (%v), want %s", c[1], c[0], got, err, c[2])
		}
	}
}

func TestWrongPatches(t *testing.T) {
	t.Parallel()
	for operations, want := range map[string]string{
		`<remove sel="r/a"/>`:                       "matches 2",
		`<remove sel="r/a[99999999999999999999]"/>`: "matches 0",
		`<remove xmlns="urn:n" sel="r/a[1]"/>`:      "matches 0",
		`<remove sel="r/u:a"/>`:                     "not declared",
		`<remove sel="r//a"/>`:                      "not of the form",
		`<remove/>`:                                 "not of the form",
		`<remove sel="r"/>`:                         "root element",
		`<remove sel="r/a[1]" ws="before"/>`:        "no white space",
		`<remove sel="r/@k" ws="both"/>`:            "does not apply",
		`<remove sel="r/namespace::p"/>`:            "not well-formed",
		`<add sel="r" pos="after"><s/></add>`:       "not well-formed",
		`<add sel="r/@k">v</add>`:                   "nothing can be added",
		`<add sel="r" type="@k">v</add>`:            "already",
		`<add sel="r"><n:a/></add>`:                 "does not declare",
		`<replace sel="r/a[1]">text</replace>`:      "does not suit",
		`<replace sel="r/@k"><a/></replace>`:        "does not suit",
		`<move sel="r"/>`:                           "no such operation",
	} {
		if _, err := patch(`<r xmlns:p="urn:p" k="1"><a/><a/><p:b/></r>`, operations); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %q", operations, err, want)
		}
	}
}

func TestCostlyPatchIsGivenUp(t *testing.T) {
	t.Parallel()
	wide := "<r" + strings.Repeat("><a/", 5000) + "></r>"
	if _, err := patch(wide, `<remove sel="r`+strings.Repeat("[.='']", 5000)+`/a[1]"/>`); !errors.Is(err, ErrTooCostly) {
		t.Errorf("got %v", err)
	}
}

func FuzzApply(f *testing.F) {
	f.Add(`<add sel="r/a[@k='1']" pos="after"><n:b/></add><remove sel="r/text()"/><replace sel="*/a/@k">2</replace>`)
	f.Fuzz(func(_ *testing.T, operations string) {
		_, _ = patch(`<r xmlns:n="urn:n"> <a k="1"/><!--c--></r>`, operations)
	})
}
