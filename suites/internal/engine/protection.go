package engine

import "github.com/mcxspec/mcxspec/suites/internal/target"

// protector holds the key material of a run.
type protector struct{}

func newProtector(*target.Target) *protector { return &protector{} }

// unavailableProtection says why a scenario needs keys that the target cannot supply, or "".
func (j *Job) unavailableProtection(*target.Target) string { return "" }
