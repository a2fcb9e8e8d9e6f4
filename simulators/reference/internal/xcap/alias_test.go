package xcap

import (
	"testing"

	. "github.com/onsi/gomega"
)

func TestAliasFollowsTheBody(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	named := func(name string) Selector { return Selector{AUID: "a", Path: name} }
	home, other := Selector{AUID: "a", XUI: "u", Path: "1"}, Selector{AUID: "a", XUI: "u", Path: "2"}
	store := NewStore(func(Selector) []byte { return nil })
	store.Alias = func(_ Selector, body []byte) (Selector, bool) { return named(string(body)), true }
	var seen []Selector
	store.Watch(func(sel Selector) { seen = append(seen, sel) })

	first, _ := store.Swap(home, Document{}, []byte("x"))
	g.Expect(store.Get(named("x"))).To(Equal(first))
	_, taken := store.Swap(other, Document{}, []byte("x"))
	g.Expect(taken).To(BeFalse(), "an alias has one home")

	second, _ := store.Swap(named("x"), first, []byte("y"))
	g.Expect(store.Get(home)).To(Equal(second))
	g.Expect(store.Get(named("x")).Exists()).To(BeFalse())

	store.Swap(named("y"), second, nil)
	g.Expect(store.Get(home).Exists() || store.Get(named("y")).Exists()).To(BeFalse())
	g.Expect(seen).To(Equal([]Selector{home, named("x"), home, named("x"), named("y"), home, named("y")}))
	_, taken = store.Swap(other, Document{}, []byte("y"))
	g.Expect(taken).To(BeTrue(), "a deletion frees the alias")
}
