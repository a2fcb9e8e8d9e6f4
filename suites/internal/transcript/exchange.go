package transcript

import "fmt"

// The phases around a scenario's own steps.
const (
	SetUp    = "set-up"
	ReadBack = "read-back"
	CleanUp  = "clean-up"
)

// Exchange is a request that was answered.
type Exchange struct {
	Request, Response *Message
	// Evidence says where its messages stand in the transcript.
	Evidence []int
}

// Halt ends a piece of work without a verdict on what is left of it.
type Halt struct {
	Reason   string
	Evidence []int
	// Unanswered is set if a request went out and nothing came back, so that it may still take effect.
	Unanswered bool
}

func (h *Halt) Error() string { return h.Reason }

// Inconclusive returns a halt.
func Inconclusive(evidence []int, format string, args ...any) *Halt {
	return &Halt{Reason: fmt.Sprintf(format, args...), Evidence: evidence}
}
