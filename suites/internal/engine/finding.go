// Package engine defines the doctor's findings. Package suites exports them, so their import path is part of the released API.
package engine

// Condition is the outcome of one of the doctor's probes.
type Condition string

// The conditions. Faulty is what the target or the set-up may be to blame for, and Breach what the server alone is.
const (
	Healthy  Condition = "ok"
	Noted    Condition = "note"
	Faulty   Condition = "PROBLEM"
	Breach   Condition = "FAULT"
	NotTried Condition = "not tried"
)

// Finding is what one probe found.
type Finding struct {
	Condition     Condition
	Subject, Seen string
	// Cause is the likely one.
	Cause string
	// Change starts with the file and line to change, if there is one.
	Change string
}
