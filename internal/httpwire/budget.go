package httpwire

import "sync/atomic"

const (
	// freeSize is the size up to which a response costs nothing. A larger one counts whole, since all of it is parsed.
	freeSize   = 512 << 10
	budgetSize = 128 << 20

	errBudget limitError = "it exceeds 512 KiB, and such responses have used up the 128 MiB that one run takes of them"
)

// Budget bounds the large responses of many exchanges together, each of which may be within the limits.
// The zero value is full, and it is safe for concurrent use.
type Budget struct{ used atomic.Int64 }

// spent reports whether a response of which some bytes have been read may grow no more.
func (b *Budget) spent(read int) bool {
	return b != nil && read > freeSize && b.used.Load() > budgetSize
}

func (b *Budget) charge(read, more int) {
	switch {
	case b == nil:
	case read > freeSize:
		b.used.Add(int64(more))
	case read+more > freeSize:
		b.used.Add(int64(read + more))
	}
}
