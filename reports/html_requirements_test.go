package reports

import (
	"testing"

	. "github.com/onsi/gomega"
)

func TestHTMLShowsWhatCannotFail(t *testing.T) {
	g := NewWithT(t)
	page := renderHTML(g, &Report{Requirements: []Requirement{
		{ID: "r/1/a", Clause: "TS 1 1", Level: "must", WarnsOnly: "conflict"},
		{ID: "r/1/b", Clause: "TS 1 1", Level: "must", Excluded: "it binds a client", Exclusion: "no-duty"},
	}})
	g.Expect(page).To(And(
		ContainSubstring("must, <b>can only warn</b> (conflict)"),
		ContainSubstring("at level must, 1 <b>can only warn</b>"),
		ContainSubstring("Not tested (no duty of this server): it binds a client"),
	))
}
