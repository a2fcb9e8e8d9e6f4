package usage

import (
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

func TestNodesAreWhatTheyPromise(t *testing.T) {
	for _, u := range All() {
		for _, edition := range Editions() {
			nodes := u.NodeVariables()
			_, doc := sample(u.Name, edition)
			at := func(node string) *xcapnode.Selector { return must(xcapnode.Parse(node, "", u.Namespace)) }
			want := func(node string, valid bool, doc *xmldoc.Document) {
				if got := u.Validate(must(xmldoc.Parse(doc.Bytes())), Context{Edition: edition}); (got == nil) != valid {
					t.Errorf("%s %s, %s: %+v", u.Name, edition, node, got)
				}
			}
			create := func(node, body string, in *xmldoc.Document) {
				result, created, err := at(node).Put(in, []byte(body))
				if err != nil || !created {
					t.Fatalf("%s: %s was not created: %v", u.Name, node, err)
				}
				want(node, true, result)
			}
			for _, node := range []string{nodes["leaf"], nodes["attribute"]} {
				if _, err := at(node).Get(doc); err != nil {
					t.Errorf("%s: %v", u.Name, err)
				}
			}
			if node := nodes["free-attribute"]; node != "" {
				create(node, `"5"`, doc)
			}
			if node := nodes["optional"]; node != "" {
				without := must(at(node).Delete(doc))
				want(node, true, without)
				create(node, strings.ReplaceAll("<N>5</N>", "N", nodes["optional-name"]), without)
			}
			if node := nodes["required"]; node != "" {
				want(node, false, must(at(node).Delete(doc)))
			}
			if node := nodes["item"]; node != "" {
				if key := string(must(at(node + "/@" + nodes["key"]).Get(doc))); key != `"1"` {
					t.Errorf("%s: the item's key is %s", u.Name, key)
				}
				create(node+"[2]", nodes["item-7"], doc)
			}
		}
	}
}

func TestClashes(t *testing.T) {
	u, _ := ByName("resource-lists")
	for content, want := range map[string]string{
		`<list/><list/><list name="a"><list name="a"/><entry uri="a"/><entry-ref ref="a"/></list>`:  "",
		`<list name="a"/><list name="a"/><list name="a-2"/><list name="a"/>`:                        "name a-3 name a-4 ",
		`<list><entry uri="a"/><entry uri="a"/><external anchor="b"/><external anchor="b"/></list>`: "uri a-2 anchor b-3 ",
	} {
		got := ""
		for _, clash := range u.Clashes(must(xmldoc.Parse([]byte(`<resource-lists xmlns="` + u.Namespace + `">` + content + `</resource-lists>`)))) {
			got += clash.Attribute + " " + clash.Free + " "
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", content, got, want)
		}
	}
}
