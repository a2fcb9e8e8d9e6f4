package notifier

import (
	"bytes"
	"context"
	"testing"
	"testing/synctest"

	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

func TestASourceRunsOnceAndKeepsItsETagChain(t *testing.T) {
	t.Parallel()
	withSubscriber(t, func(s *subscriber) {
		etags, starts, stops := make(chan string), 0, 0
		s.resources = []Resource{{Sel: "far", Source: func(ctx context.Context, tell func(xcapdiff.Entry)) {
			for starts++; ctx.Err() == nil; {
				select {
				case etag := <-etags:
					tell(xcapdiff.Entry{Kind: xcapdiff.Document, PreviousETag: "theirs", NewETag: etag})
				case <-ctx.Done():
				}
			}
			stops++
		}}}
		s.subscribe("100", 200)
		s.expect(0, "active;expires=100", "", "")
		s.answers <- true
		etags <- "a"
		s.expect(5, "active;expires=95", "", "a")
		s.answers <- true
		etags <- "b"
		etags <- "c"
		s.expect(10, "active;expires=90", "a", "c")
		s.answers <- true

		s.subscribe("100", 200)
		s.expect(10, "active;expires=100", "", "c")
		s.answers <- true
		s.resources = nil
		s.subscribe("100", 200)
		if synctest.Wait(); starts != 1 || stops != 1 {
			t.Errorf("the source began %d times and ended %d times", starts, stops)
		}
	})
}

func TestAViewHidesFromElementsAndPatches(t *testing.T) {
	t.Parallel()
	store := xcap.NewStore(func(xcap.Selector) []byte { return []byte("<r><a/></r>") })
	n := &Notifier{config: Config{Store: store}, versions: map[xcap.Selector]*version{}}
	doc := xcap.Selector{AUID: "a", Path: "index"}
	root, err := xcapnode.Parse("r", "", "")
	if err != nil {
		t.Fatal(err)
	}
	hide := func(body []byte) []byte { return bytes.ReplaceAll(body, []byte("<secret/>"), nil) }
	s := &subscription{
		grant:     Grant{Allowed: []Resource{{Document: doc, View: hide}, {Sel: "r", Document: doc, Node: root, View: hide}}},
		knowledge: knowledge{mode: aggregate},
	}
	n.news(s)
	store.Swap(doc, store.Get(doc), []byte("<r><b/><secret/></r>"))
	if diff := n.news(s); len(diff.Entries) != 2 || !bytes.Contains(diff.Bytes(), []byte("<b/>")) || bytes.Contains(diff.Bytes(), []byte("secret")) {
		t.Errorf("got %s", diff.Bytes())
	}
}
