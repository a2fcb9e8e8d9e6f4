package backup

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/tests/savedas"
)

func TestABackupThatWasSavedAgainKeepsItsBytes(t *testing.T) {
	g := NewWithT(t)
	want := Document{Format: format, Path: "a/b", Existed: true, Body: []byte("\uFEFF<é>\r\n</é>")}
	raw, err := json.MarshalIndent(want, "", " ")
	g.Expect(err).To(Succeed())
	file := filepath.Join(t.TempDir(), "backup.json")
	for name, text := range savedas.All(string(raw)) {
		g.Expect(os.WriteFile(file, []byte(text), 0o600)).To(Succeed())
		g.Expect(read(file)).To(Equal(want), name)
	}
}
