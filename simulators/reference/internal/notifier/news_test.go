package notifier

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/internal/xml/xmlpatch"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

func TestPatchesSurviveTheWire(t *testing.T) {
	t.Parallel()
	var trees []*xmldoc.Document
	for _, text := range []string{
		`<r><a>1</a><b/></r>`, `<r><a>2&#13;</a><b k="&#10;"/></r>`, `<r><a>1</a><!--c--><b/></r>`,
		`<r xmlns="urn:r" xmlns:d="urn:d"><d:a><b/></d:a><c xmlns=""><e/></c></r>`,
		`<r xmlns="urn:r" xmlns:d="urn:d"><d:a><d:b d:k="1"/></d:a><c xmlns=""><e>1</e></c></r>`,
	} {
		tree, err := xmldoc.Parse([]byte(text))
		if err != nil {
			t.Fatal(err)
		}
		trees = append(trees, tree)
	}
	for _, old := range trees {
		for _, next := range trees {
			sent := (&xcapdiff.Diff{Entries: []xcapdiff.Entry{{Kind: xcapdiff.Document, Content: makePatch(old, next)}}}).Bytes()
			diff, err := xcapdiff.Parse(sent)
			if err != nil {
				t.Fatalf("%s: %v", sent, err)
			}
			if got, err := xmlpatch.Apply(old, diff.Entries[0].Operations()); err != nil || !bytes.Equal(xmldoc.Canonical(got), xmldoc.Canonical(next)) {
				t.Errorf("%s does not lead from %s to %s: %v", sent, old.Bytes(), next.Bytes(), err)
			}
		}
	}
}

func TestPatchingPausesForALongHistory(t *testing.T) {
	t.Parallel()
	n := &Notifier{config: Config{Store: xcap.NewStore(func(xcap.Selector) []byte { return []byte("<r/>") })}, versions: map[xcap.Selector]*version{}}
	doc := xcap.Selector{AUID: "a", Path: "index"}
	s := &subscription{grant: Grant{Allowed: []Resource{{Document: doc}}}, knowledge: knowledge{mode: xcapPatching}}
	n.news(s)
	for _, c := range []struct {
		writes, entries int
		patched         bool
	}{{3, 3, true}, {maxSteps + 1, 1, false}, {1, 1, true}} {
		for i := range c.writes {
			n.config.Store.Swap(doc, n.config.Store.Get(doc), fmt.Appendf(nil, "<r>%d</r>", i))
			s.remember(doc, n.current(doc))
		}
		if got := n.news(s).Entries; len(got) != c.entries || got[0].Content != nil != c.patched {
			t.Errorf("%d writes gave %+v", c.writes, got)
		}
	}
}
