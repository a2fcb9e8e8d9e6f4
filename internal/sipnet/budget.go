package sipnet

import (
	"fmt"
	"io"
)

// budgetedReader keeps many connections, each with half a large message, from exhausting memory.
type budgetedReader struct {
	e      *Endpoint
	source io.Reader
	held   int64
}

func (r *budgetedReader) Read(p []byte) (int, error) {
	// A connection between messages holds nothing, and is not to blame.
	if budget := r.e.config.budget; r.held > 0 && r.e.unframed.Load() > int64(budget) {
		return 0, fmt.Errorf("the connections hold more than %d bytes of unfinished messages", budget)
	}
	n, err := r.source.Read(p)
	r.held += int64(n)
	r.e.unframed.Add(int64(n))
	return n, err
}

// release says that what was read so far is no longer held.
func (r *budgetedReader) release() {
	r.e.unframed.Add(-r.held)
	r.held = 0
}
