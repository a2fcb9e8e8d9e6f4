package main

import (
	"flag"
	"os"
	"strings"
	"testing"
)

func TestMain(m *testing.M) {
	// Started with a command in place of test flags, the test binary is mcxspec: a process to kill, and the hook of a read-only CMS.
	if len(os.Args) > 1 && !strings.HasPrefix(os.Args[1], "-") {
		main()
	}
	// These tests mostly wait on protocol timers, so the default of one for each core is too few. The command line still has the last word.
	if err := flag.Set("test.parallel", "8"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(programDir())
	m.Run()
}
