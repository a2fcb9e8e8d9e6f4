package transcript

import (
	"fmt"
	"runtime/debug"
)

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
	// Ignored is set if that request timed out at a server that answers others.
	Ignored bool
}

func (h *Halt) Error() string { return h.Reason }

// Inconclusive returns a halt.
func Inconclusive(evidence []int, format string, args ...any) *Halt {
	return &Halt{Reason: fmt.Sprintf(format, args...), Evidence: evidence}
}

// Shielded turns a panic into an error, so that a fault of ours costs one verdict and not the run or a restore.
func Shielded(work func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("mcxspec has a fault: %v\n%s", value, debug.Stack())
		}
	}()
	return work()
}
