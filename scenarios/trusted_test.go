package scenarios

import (
	"slices"
	"testing"

	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

func TestBothParsersReadTheBuiltInFilesAlike(t *testing.T) {
	t.Parallel()
	_, err := readTree(builtIn, "scenarios", func(file string, raw []byte) ([]*yamlfile.Node, error) {
		want, err := yamlfile.Parse(file, raw)
		if err != nil {
			return nil, err
		}
		got, err := yamlfile.ParseTrusted(file, raw)
		if !slices.EqualFunc(got, want, func(a, b *yamlfile.Node) bool { return alike(t, a, b) }) {
			t.Errorf("%s is read in two ways", file)
		}
		return got, err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func alike(t *testing.T, got, want *yamlfile.Node) bool {
	if got.Kind != want.Kind || got.Pos != want.Pos || got.Text != want.Text || got.Quoted != want.Quoted {
		t.Logf("got %+v, want %+v", *got, *want)
		return false
	}
	return slices.EqualFunc(got.Items, want.Items, func(a, b *yamlfile.Node) bool { return alike(t, a, b) }) &&
		slices.EqualFunc(got.Fields, want.Fields, func(a, b yamlfile.Field) bool {
			return a.Key == b.Key && a.Pos == b.Pos && alike(t, a.Value, b.Value)
		})
}
