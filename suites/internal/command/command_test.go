package command

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/wire/redact"
)

func TestNoCutOfStandardErrorLeavesPartOfASecret(t *testing.T) {
	const password = "correct horse battery"
	var secrets redact.Set
	secrets.Add(password)
	for name, c := range map[string]struct {
		secrets       *redact.Set
		stderr, shown string
	}{
		"the last lines":    {&secrets, "correct\nhorse\nbattery\n2\n3\n4\n5", "******* | 2 | 3 | 4 | 5"},
		"a long line":       {&secrets, strings.Repeat("x ", 295) + password, "x x …"},
		"an unknown secret": {nil, strings.Repeat("x ", 297) + "swordfish", "x x …"},
		"the most kept":     {nil, strings.Repeat("\n", maxOutput-7) + "x swordfish", ": x …"},
		"an unknown token":  {nil, "got Jd7Qw1Vn5Xe9Tb3Mh8Rk, and failed", ": got ********************, and failed"},
	} {
		g, file := NewWithT(t), filepath.Join(t.TempDir(), "stderr")
		g.Expect(os.WriteFile(file, []byte(c.stderr), 0o600)).To(Succeed())
		_, err := Program{Words: []string{"sh", "-c", `cat "$0" >&2; exit 1`, file}, Timeout: time.Minute, Secrets: c.secrets}.Run(t.Context())
		g.Expect(err).To(MatchError(HaveSuffix(c.shown)), name)
	}
}
