package httpwire

import "sync/atomic"

const (
	// freeSize is how much of each response costs nothing.
	freeSize   = 1 << 20
	budgetSize = 256 << 20

	errBudget limitError = "it exceeds 1 MiB, and such responses have used up the 256 MiB that one run takes of them"
)

// Budget bounds the large responses of many exchanges together, each of which may be within the limits.
// The zero value is full, and it is safe for concurrent use.
type Budget struct{ used atomic.Int64 }

// spent reports whether a response of which some bytes have been read may grow no more.
func (b *Budget) spent(read int) bool {
	return b != nil && read > freeSize && b.used.Load() > budgetSize
}

func (b *Budget) charge(read, more int) {
	if b != nil && read+more > freeSize {
		b.used.Add(int64(min(more, read+more-freeSize)))
	}
}
