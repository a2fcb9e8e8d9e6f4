package capture

// table is a map of bounded size that knows which entry was used longest ago. Once it has grown, it allocates nothing.
type table[K comparable, V any] struct {
	limit int
	// evicted, if set, is told of an entry that has to make room.
	evicted func(K, *V)
	entries map[K]*entry[K, V]
	ring    entry[K, V] // its next is the oldest entry, its previous the newest
	free    *entry[K, V]
}

type entry[K comparable, V any] struct {
	key            K
	value          V
	previous, next *entry[K, V]
}

func newTable[K comparable, V any](limit int, evicted func(K, *V)) *table[K, V] {
	t := &table[K, V]{limit: limit, evicted: evicted, entries: map[K]*entry[K, V]{}}
	t.ring.previous, t.ring.next = &t.ring, &t.ring
	return t
}

// get counts as a use. It returns nil for an unknown key.
func (t *table[K, V]) get(key K) *V {
	e := t.entries[key]
	if e == nil {
		return nil
	}
	e.unlink()
	t.link(e)
	return &e.value
}

// put returns the place for a key's value. A new one holds what an earlier entry left, so that buffers serve again.
func (t *table[K, V]) put(key K) *V {
	if v := t.get(key); v != nil {
		return v
	}
	if len(t.entries) >= t.limit {
		old, value := t.oldest()
		if t.evicted != nil {
			t.evicted(old, value)
		}
		t.remove(old)
	}
	if t.free == nil {
		t.free = new(entry[K, V])
	}
	e := t.free
	t.free, e.key, t.entries[key] = e.next, key, e
	t.link(e)
	return &e.value
}

func (t *table[K, V]) remove(key K) {
	if e := t.entries[key]; e != nil {
		delete(t.entries, key)
		e.unlink()
		e.next, t.free = t.free, e
	}
}

// oldest returns nil if the table is empty.
func (t *table[K, V]) oldest() (key K, value *V) {
	if e := t.ring.next; e != &t.ring {
		return e.key, &e.value
	}
	return key, nil
}

func (t *table[K, V]) link(e *entry[K, V]) {
	e.previous, e.next = t.ring.previous, &t.ring
	e.previous.next, t.ring.previous = e, e
}

func (e *entry[K, V]) unlink() { e.previous.next, e.next.previous = e.next, e.previous }
