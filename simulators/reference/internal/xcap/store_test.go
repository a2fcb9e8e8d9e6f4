package xcap

import (
	"runtime"
	"strconv"
	"sync"
	"testing"
)

func TestAWatcherSeesEveryVersionInOrder(t *testing.T) {
	t.Parallel()
	const writers, writes = 8, 50
	store, doc := NewStore(func(Selector) []byte { return []byte("0") }), Selector{AUID: "a", Path: "index"}
	seen := 0
	store.Watch(func(sel Selector) {
		runtime.Gosched()
		if seen++; string(store.Get(sel).Body) != strconv.Itoa(seen) {
			t.Errorf("call %d saw version %s", seen, store.Get(sel).Body)
		}
	})
	var writing sync.WaitGroup
	for range writers {
		writing.Go(func() {
			for done := 0; done < writes; {
				old := store.Get(doc)
				number, _ := strconv.Atoi(string(old.Body))
				if _, ok := store.Swap(doc, old, []byte(strconv.Itoa(number+1))); ok {
					done++
				}
			}
		})
	}
	writing.Wait()
	if seen != writers*writes {
		t.Errorf("saw %d versions, want %d", seen, writers*writes)
	}
}
