package usage

import (
	"slices"
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

func sample(name string, edition Edition) (*Usage, *xmldoc.Document) {
	u, _ := ByName(name)
	return u, must(xmldoc.Parse(u.Sample(Subject{Edition: edition})))
}

func TestSamplesAreValidWithAnyMarker(t *testing.T) {
	const user = "sip:o'neil&co@example.org"
	for _, u := range All() {
		for _, edition := range Editions() {
			doc := must(xmldoc.Parse(u.Sample(Subject{Edition: edition, User: user, UE: "urn:uuid:1", Domain: "example.org"})))
			byRoot, _ := ByRoot(doc)
			if byAUID, _ := ByAUID(u.AUID); byRoot != u || byAUID != u || !strings.HasPrefix(u.Path, u.AUID+"/") {
				t.Errorf("%s: its root, AUID and path do not agree", u.Name)
			}
			if owner, _ := doc.Lookup(u.Base, u.Owner); u.Owner != "" && owner != user {
				t.Errorf("%s: the owner is %q", u.Name, owner)
			}
			original, _ := doc.Lookup(u.Base, u.Marker)
			for _, marker := range []string{original, "1", "99"} {
				if err := doc.Set(u.Base, u.Marker, marker); err != nil {
					t.Fatal(err)
				}
				if got := u.Validate(doc, Context{Edition: edition, XUI: user}); got != nil {
					t.Errorf("%s %s with marker %q: %+v", u.Name, edition, marker, got)
				}
			}
		}
	}
}

func TestEditionsDiffer(t *testing.T) {
	accepted := map[Edition][]Edition{ // by the edition of the sample
		Edition1810:   {Edition1810, Edition1960},
		EditionCR0252: {EditionCR0252},
		Edition1960:   {Edition1960},
	}
	for written, readers := range accepted {
		u, doc := sample("mcptt-service-config", written)
		for _, edition := range Editions() {
			if got := u.Validate(doc, Context{Edition: edition}); (got == nil) != slices.Contains(readers, edition) {
				t.Errorf("a %s sample read as %s: %+v", written, edition, got)
			}
		}
	}
}

func TestViolationsComeCompleteAndInOrder(t *testing.T) {
	u, _ := ByName("mcptt-service-config")
	doc := must(xmldoc.Parse([]byte(`<c:service-configuration-info xmlns:c="` + u.Namespace + `">
<c:service-configuration-params domain="example.com">
<c:common><c:min-length-alias> 256 </c:min-length-alias></c:common>
<c:off-network><c:allow-log-metadata>yes</c:allow-log-metadata></c:off-network>
</c:service-configuration-params></c:service-configuration-info>`)))
	want := []Violation{
		{"schema", "schema-validation-error", "", 4, "allow-log-metadata", "8.4.2.6", `<allow-log-metadata> is "yes", expected true or false`, false, false},
		{"alias-length", "constraint-failure", "element value out of range", 3, "min-length-alias", "8.4.2.6", `<min-length-alias> is "256", expected at most 255`, false, false},
	}
	if got := u.Validate(doc, Context{}); !slices.Equal(got, want) {
		t.Errorf("got %+v", got)
	}
	profile, _ := ByName("mcptt-user-profile")
	if got := profile.Validate(doc, Context{}); len(got) != 1 || got[0].Rule != "schema" {
		t.Errorf("another usage's document: %+v", got)
	}
}

func TestNotation(t *testing.T) {
	m := must(compileModel("urn:a", `global r; r = (x:string b/y)+ [p,q:empty]?; empty = ; namespace b urn:b; y = ##other?;`))
	for content, valid := range map[string]bool{
		`<x/><b:y/>`: true, `<x/><b:y/><x/><b:y><x/></b:y><q/>`: true,
		``: false, `<x/>`: false, `<x/><y/>`: false, `<x/><b:y/><p/><q/>`: false, `<x/><b:y><b:z/></b:y>`: false,
	} {
		s := structure{model: m}
		s.check(must(xmldoc.Parse([]byte(`<r xmlns="urn:a" xmlns:b="urn:b">`+content+`</r>`))).Root(), nil)
		if (s.defects == nil) != valid {
			t.Errorf("%s: %v", content, s.defects)
		}
	}
	for _, source := range []string{"global r;", "global r; r = (a:string;", "global r; r = %g;", "r;", "r = ; r = ;", "replace r = ;", "global z/r:string;"} {
		if _, err := compileModel("urn:a", source); err == nil {
			t.Errorf("%q compiled", source)
		}
	}
}

func BenchmarkValidate(b *testing.B) {
	u, doc := sample("mcptt-service-config", DefaultEdition)
	for b.Loop() {
		u.Validate(doc, Context{})
	}
}

func BenchmarkLoadModel(b *testing.B) {
	u, _ := ByName("mcptt-service-config")
	for b.Loop() {
		must(u.loadModel(DefaultEdition))
	}
}
