package engine

import (
	"github.com/mcxspec/mcxspec/simulators/idms"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// tokens gets access tokens from wherever the target says.
type tokens struct {
	minter *idms.Server
}

func newTokens(t *target.Target) *tokens { return &tokens{minter: idms.New(t.Minting)} }

// unavailableToken says why a scenario needs a token that the target cannot supply, or "".
func (j *Job) unavailableToken(*target.Target) string { return "" }
