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
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/tests/testpeers"
	"github.com/mcxspec/mcxspec/reports"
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
		outputs[name] = string(gzipInBase64.ReplaceAllFunc(raw, func(packed []byte) []byte {
			return must(io.ReadAll(must(gzip.NewReader(base64.NewDecoder(base64.StdEncoding, bytes.NewReader(packed))))))
		}))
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
	r := playScenarios(t, "--target", target, aliasLength, "cms/authorization/http/*token/mcptt-user-profile", "cms/authorization/proxy/icsi/*")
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

// spellings are the forms in which a server or a hook may echo a secret.
func spellings(secret string) []string {
	spaced := fmt.Sprintf("% x", secret)
	forms := []string{
		fmt.Sprintf("%x", secret), fmt.Sprintf("%X", secret), spaced, strings.ToUpper(strings.ReplaceAll(spaced, " ", ":")),
		"%" + strings.ReplaceAll(spaced, " ", "%"), "%" + strings.ToUpper(strings.ReplaceAll(spaced, " ", "%")), url.QueryEscape(secret),
	}
	for _, before := range []string{"", "Bearer ", "u:"} {
		raw := []byte(before + secret)
		padded := base64.StdEncoding.EncodeToString(raw)
		forms = append(forms, padded, base64.RawURLEncoding.EncodeToString(raw), padded[:21]+"\r\n "+padded[21:])
	}
	return append(forms, secret)
}

// wantNoSpelling searches for each part of each form that spells the secret alone.
func wantNoSpelling(t *testing.T, outputs map[string]string, secrets ...string) {
	t.Helper()
	const size = 12
	parts := map[string]bool{}
	for _, secret := range secrets {
		for _, form := range spellings(secret) {
			// The start may spell "Bearer ".
			for i := len("QmVhcmVyI"); i+size <= len(form); i++ {
				parts[strings.ToLower(form[i:i+size])] = true
			}
		}
	}
	for name, text := range outputs {
		text = strings.ToLower(text)
		for i := 0; i+size <= len(text); i++ {
			if parts[text[i:i+size]] {
				t.Fatalf("%s holds %q", name, text[max(0, i-60):min(len(text), i+60)])
			}
		}
	}
}

func TestNoSpellingOfASecretReachesAnyOutput(t *testing.T) {
	t.Parallel()
	const token, unused, password, unknown = "Zq8Xv2Lk+Wm4Rt7Yp/Hn3Bc6Df9Gj1Ks5", "an-unused-token/of+the-target", "correct horse & battery", "Jd7Qw1Vn5Xe9Tb3Mh8Rk2Cy6Pz4"
	target := func(t *testing.T, root, adminToken, more string) string {
		return writeFile(t, "t.yaml", minimalTarget(root, testpeers.FreeAddress(t))+"  usages:\n    mcptt-service-config: {write: admin}\n"+
			fmt.Sprintf("identities:\n  admin: {id: 'sip:admin@example.com', token: %s}\n  users:\n  - {id: 'sip:a@example.com', token: a-token-of-its-own}\n", adminToken)+
			fmt.Sprintf("  - {id: 'sip:b@example.com', token: %q, digest: {password: %q}}\n", unused, password)+more)
	}
	t.Run("a server", func(t *testing.T) {
		g := parallel(t)
		forms := spellings(token)
		var next atomic.Int64
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			io.Copy(io.Discard, r.Body)
			conn, _, _ := w.(http.Hijacker).Hijack()
			defer conn.Close()
			// The reason phrase reaches the console, and the byte that is no UTF-8 has report.json use base64.
			turn := int(next.Add(1))
			body := "\xffecho " + strings.Join(forms, "\n")
			fmt.Fprintf(conn, "HTTP/1.1 500 echo %s\r\nETag: %s\r\nConnection: close\r\nContent-Length: %d\r\n\r\n%s",
				strings.Join(strings.Fields(strings.Join(forms, " / ")), " "), forms[turn%len(forms)], len(body), body)
		}))
		defer server.Close()
		file := target(t, server.URL+"/xcap", token, "")
		outputs := playScenarios(t, "--target", file, aliasLength).outputs(t)
		g.Expect(outputs).To(And(
			HaveKeyWithValue("the console", ContainSubstring("echo ***")), HaveKeyWithValue("report.json", ContainSubstring(`"base64"`)),
			HaveKey("junit.xml"), HaveKey("report.html"), HaveKeyWithValue("trace.pcapng", ContainSubstring("echo ***"))))
		doctor := mcxspec(t, "doctor", "--target", file)
		g.Expect(doctor.stdout).To(ContainSubstring("echo ***"))
		dir := t.TempDir()
		load := finishedRun{mcxspec(t, "load", "--target", file, "--workload", "fetch", "--count", "2", "--subscribers", "1", "--out", dir), &reports.Report{}, dir}
		g.Expect(load.stdout + load.stderr).To(ContainSubstring("500"))
		outputs["doctor"] = doctor.stdout + doctor.stderr
		wantNoSpelling(t, outputs, token)
		wantNoSpelling(t, load.outputs(t), token)
	})
	printing := func(t *testing.T, text string) string {
		return fmt.Sprintf(`[sh, -c, 'cat "$0" >&2; exit 1', %q]`, writeFile(t, "stderr", text+" sorry"))
	}
	for name, c := range map[string]struct {
		secrets []string
		target  func(*testing.T, string) string
	}{
		"a hook": {[]string{unused, password}, func(t *testing.T, root string) string {
			hook := printing(t, strings.Join(slices.Concat(spellings(unused)[6:8], []string{unused, password, spellings(password)[10]}), " "))
			return target(t, root, token, "hooks: {set_up: "+hook+"}\n")
		}},
		"a token command": {[]string{unknown}, func(t *testing.T, root string) string {
			// Only the last five lines are shown, which cuts the wrapped token.
			return target(t, root, "{command: "+printing(t, unknown[:9]+"\n"+unknown[9:]+"\n"+unknown+"\n"+strings.Join(spellings(unknown)[:3], "\n"))+"}", "")
		}},
	} {
		t.Run(name, func(t *testing.T) {
			g := parallel(t)
			outputs := playScenarios(t, "--target", c.target(t, xcapStub(t, serveSample)), aliasLength).outputs(t)
			g.Expect(outputs["the console"]).To(MatchRegexp(`\* sorry`))
			wantNoSpelling(t, outputs, c.secrets...)
		})
	}
}
