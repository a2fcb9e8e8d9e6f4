package soundness_test

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/mcxspec/mcxspec/scenarios"
)

func inFull() bool { return os.Getenv("MCXSPEC_SOUNDNESS") == "full" }

// inShare picks one name in so many. Any other value of MCXSPEC_SOUNDNESS than "full" is the seed.
func inShare(name string, oneIn uint32) bool {
	sum := sha256.Sum256([]byte(cmp.Or(os.Getenv("MCXSPEC_SOUNDNESS"), "1") + name))
	return inFull() || binary.BigEndian.Uint32(sum[:])%oneIn == 0
}

func orFail[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var builtIn = sync.OnceValue(func() *scenarios.Catalogue { return orFail(scenarios.Load()) })

// excuse is a paragraph of a file in testdata: the servers that it is about, a reason, and globs on indented lines.
type excuse struct {
	servers []string
	globs   []string
}

type excuses struct {
	file string
	all  []excuse
	mu   sync.Mutex
	used map[string]bool
}

// readExcuses has a full run name each glob that excuses nothing.
func readExcuses(t *testing.T, file string) *excuses {
	e := &excuses{file: file, used: map[string]bool{}}
	for lines := bufio.NewScanner(strings.NewReader(string(orFail(os.ReadFile(file))))); lines.Scan(); {
		switch line := lines.Text(); {
		case line == "" || line[0] == '#':
		case line[0] == ' ':
			last := &e.all[len(e.all)-1]
			last.globs = append(last.globs, strings.Fields(line)...)
		default:
			servers, reason, _ := strings.Cut(line, ": ")
			if reason == "" {
				t.Fatalf("%s: %q gives no reason", file, line)
			}
			e.all = append(e.all, excuse{servers: strings.Split(servers, ", ")})
		}
	}
	t.Cleanup(func() {
		for _, one := range e.all {
			for _, glob := range one.globs {
				if inFull() && !t.Failed() && !e.used[glob] {
					t.Logf("%s: %s excused nothing", file, glob)
				}
			}
		}
	})
	return e
}

func (e *excuses) cover(server, name string) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	for _, one := range e.all {
		if i := slices.IndexFunc(one.globs, func(glob string) bool { return scenarios.Match(glob, name) }); i >= 0 && slices.Contains(one.servers, server) {
			e.used[one.globs[i]] = true
			return true
		}
	}
	return false
}
