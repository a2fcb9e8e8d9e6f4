package main

import (
	"os"
	"runtime/debug"
)

// A run holds its transcripts to the end, and by default the collector lets the heap grow to twice what is held.
// The setting is the whole process's, so it is not made by the command, which tests call too.
func init() {
	if len(os.Args) > 1 && os.Args[1] == "run" && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(40)
	}
}
