package scenarios

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func BenchmarkLoadBuiltIn(b *testing.B) {
	b.ReportAllocs()
	var catalogue *Catalogue
	var err error
	for b.Loop() {
		if catalogue, err = Load(); err != nil {
			b.Fatal(err)
		}
	}
	var memory runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.HeapAlloc)/1e6, "live-MB")
	runtime.KeepAlive(catalogue)
}

// BenchmarkLoadOwn shows how loading grows with a user's scenarios, in both ways of putting many into one file.
func BenchmarkLoadOwn(b *testing.B) {
	const scenario = "title: t\nlabels: cms\nsteps: {user: get, expect: {requirement: " + AbsentDocument + ", status: 200}}\n"
	for _, layout := range []struct{ name, head, each string }{
		{"documents", "", "---\nid: own/%d\n" + scenario},
		{"cases", "id: own/$n\n" + scenario + "cases:\n", "- {n: %d}\n"},
	} {
		for _, count := range []int{500, 5000} {
			b.Run(fmt.Sprintf("%s/%d", layout.name, count), func(b *testing.B) {
				var text strings.Builder
				text.WriteString(layout.head)
				for i := range count {
					fmt.Fprintf(&text, layout.each, i)
				}
				path := filepath.Join(b.TempDir(), "own.yaml")
				if err := os.WriteFile(path, []byte(text.String()), 0o600); err != nil {
					b.Fatal(err)
				}
				b.ReportAllocs()
				for b.Loop() {
					if _, err := Load(path); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
