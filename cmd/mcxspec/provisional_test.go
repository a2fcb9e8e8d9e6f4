package main

import (
	"io"
	"net/http"
	"strings"
	"testing"
)

func TestSecondHandUsagesDoNotFail(t *testing.T) {
	t.Parallel()
	serveUnknownRoot := func(w http.ResponseWriter, r *http.Request) {
		if strings.Contains(r.URL.Path, "/mcxspec-") {
			http.NotFound(w, r) // or it would be a placeholder
			return
		}
		w.Header().Set("ETag", `"e1"`)
		w.Header().Set("Content-Type", "application/xml")
		io.WriteString(w, `<profile xmlns="urn:example:other"/>`)
	}
	for id, handler := range map[string]http.HandlerFunc{"cms/xcap/update/": refuseEveryPut, "cms/xcap/retrieve/user/": serveUnknownRoot} {
		target := writeFile(t, "target.yaml", writableTarget(xcapStub(t, handler), sipStub(t, http.StatusForbidden)))
		for name, code := range map[string]int{"mcptt-user-profile": exitFailure, "mcdata-user-profile": exitIncomplete} {
			mcxspec(t, "run", "--target", target, "--out", t.TempDir(), id+name).wantExit(t, code)
		}
	}
}
