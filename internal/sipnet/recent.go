package sipnet

import "slices"

const generationSize = 1 << 14

// Recent is a map of bounded size that forgets its oldest entries. The zero value is ready; it has no lock.
type Recent[K comparable, V any] struct{ young, old map[K]V }

// Put stores a value, which is kept for at least 16,384 more.
func (r *Recent[K, V]) Put(key K, value V) {
	if r.young == nil || len(r.young) >= generationSize {
		r.young, r.old = map[K]V{}, r.young
	}
	r.young[key] = value
}

// Get returns the value, if it is still known.
func (r *Recent[K, V]) Get(key K) (V, bool) {
	value, ok := r.young[key]
	if !ok {
		value, ok = r.old[key]
	}
	return value, ok
}

// ring holds the latest hashes. Adding one is cheap, and finding one is not.
type ring struct {
	sums []uint64
	next int
}

func (r *ring) add(sum uint64) {
	if len(r.sums) < 2*generationSize {
		r.sums = append(r.sums, sum)
		return
	}
	r.sums[r.next], r.next = sum, (r.next+1)%len(r.sums)
}

func (r *ring) has(sum uint64) bool { return slices.Contains(r.sums, sum) }
