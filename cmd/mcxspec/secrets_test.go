package main

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"encoding/pem"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/testpeers"
)

// outputs is all that a run left, by name, with encoded content decoded.
func (r finishedRun) outputs(t *testing.T) map[string]string {
	t.Helper()
	outputs := map[string]string{"the console": r.stdout + r.stderr}
	gzipInBase64 := regexp.MustCompile(`H4sI[A-Za-z0-9+/]{20,}=*`)
	err := fs.WalkDir(os.DirFS(r.dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		raw, err := fs.ReadFile(os.DirFS(r.dir), name)
		outputs[name] = string(raw)
		for _, packed := range gzipInBase64.FindAll(raw, -1) {
			outputs[name] += string(must(io.ReadAll(must(gzip.NewReader(base64.NewDecoder(base64.StdEncoding, bytes.NewReader(packed)))))))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	var messages strings.Builder
	for _, result := range r.Results {
		for _, m := range result.Messages {
			messages.Write(m.Raw)
		}
	}
	outputs["the messages"] = messages.String()
	return outputs
}

func TestNoSecretReachesAnyOutput(t *testing.T) {
	g := parallel(t)
	target, _ := serveTarget(t, "--fault", aliasFault)
	key, _ := pem.Decode(regexp.MustCompile(`(?m)^ +`).ReplaceAll(
		regexp.MustCompile(`(?s)-----BEGIN [A-Z ]*PRIVATE KEY.*`).Find(must(os.ReadFile(target))), nil))
	g.Expect(key).NotTo(BeNil())
	r := playScenarios(t, "--target", target, aliasLength, "cms/authorization/http/*", "cms/authorization/proxy/icsi/*")
	r.wantExit(t, exitFailure)

	outputs := r.outputs(t)
	// Tokens travelled both in a header and in a body.
	g.Expect(outputs["report.json"]).To(And(ContainSubstring("Authorization: Bearer "), ContainSubstring("mcptt-access-token")))
	// A JWT's header and claims each begin with the base64 of `{"`.
	secrets := []string{`eyJ[\w-]{16,}`, "PRIVATE KEY"}
	for _, line := range strings.Fields(string(pem.EncodeToMemory(key))) {
		if len(line) > 30 {
			secrets = append(secrets, regexp.QuoteMeta(line))
		}
	}
	secret := regexp.MustCompile(strings.Join(secrets, "|"))
	for name, text := range outputs {
		g.Expect(secret.FindString(text)).To(BeEmpty(), name)
	}
}

func TestAnEchoedTokenReachesNoOutput(t *testing.T) {
	t.Parallel()
	const token = "Zq8Xv2Lk-Wm4Rt7Yp_Hn3Bc6Df9Gj1Ks5"
	half := len(token) / 2
	for name, response := range map[string]string{
		"header and body": fmt.Sprintf("HTTP/1.1 500 %s\r\nETag: %[1]s\r\nContent-Length: %d\r\n\r\n\xff%[1]s", token, len(token)+1),
		"folded":          "HTTP/1.1 200 OK\r\nContent-Type: " + token[:half] + "\r\n " + token[half:] + "\r\nContent-Length: 0\r\n\r\n",
		"chunked": fmt.Sprintf("HTTP/1.1 403 No\r\nTransfer-Encoding: chunked\r\n\r\n%x\r\n%s\r\n%x\r\n%s\r\n0\r\n\r\n",
			half, token[:half], len(token)-half, token[half:]),
		"no HTTP": "you sent me this: " + token,
	} {
		t.Run(name, func(t *testing.T) {
			g := parallel(t)
			var sent atomic.Bool
			server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				if r.Header.Get("Authorization") == "Bearer "+token {
					sent.Store(true)
				}
				io.Copy(io.Discard, r.Body)
				conn, _, _ := w.(http.Hijacker).Hijack()
				io.WriteString(conn, response)
				conn.Close()
			}))
			defer server.Close()
			target := minimalTarget(server.URL+"/xcap", testpeers.FreeAddress(t)) + fmt.Sprintf("  usages:\n    mcptt-service-config:\n      write: admin\nidentities:\n  admin:\n    id: sip:admin@example.com\n    token: %s\n", token)
			r := playScenarios(t, "--target", writeFile(t, "t.yaml", target), aliasLength)
			g.Expect(sent.Load()).To(BeTrue(), r.stdout)
			outputs := r.outputs(t)
			g.Expect(outputs["trace.pcapng"]).To(ContainSubstring(response[:10]))
			for file, text := range outputs {
				for i := range len(token) - 7 {
					g.Expect(strings.Contains(strings.ToLower(text), strings.ToLower(token[i:i+8]))).To(BeFalse(), "%s holds %s", file, token[i:i+8])
				}
			}
		})
	}
}
