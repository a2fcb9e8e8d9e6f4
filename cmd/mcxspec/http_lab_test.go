package main

import (
	"compress/gzip"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/tests/testpeers"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/reports"
)

const settingsSample = `<settings xmlns='urn:example:settings' owner="{user}"><!-- <volume> --><title>Night shift</title><volume>3</volume></settings>`

func TestDigestOnKamailioThroughTinyproxy(t *testing.T) {
	g := parallel(t)
	const proxyPassword, write, forged = "OpenSesame-of-the-proxy", "cms/xcap/xml-forms/resource-lists", "cms/authorization/http/forged-token/resource-lists"
	kamailio := testpeers.KamailioServer(t, testpeers.ServerOptions{Digest: true})
	proxy, log := testpeers.Tinyproxy(t, "lab", proxyPassword)
	target := func(root, password, proxyKeys string) string {
		return writeFile(t, "target.yaml", fmt.Sprintf("format: 1\ncms:\n  xcap_root: %s\n  usages: {resource-lists: {read: [users], write: [users]}}\nhttp:\n  login: {password: %q}\n%s", root, password, proxyKeys))
	}
	through := func(password string) string {
		return fmt.Sprintf("  proxy: {url: %s, login: {scheme: basic, cleartext: true, username: lab, password: %s}}\n", proxy, password)
	}
	for _, way := range []string{"", through(proxyPassword)} {
		r := playScenarios(t, "--target", target(kamailio.XCAPRoot, "secret-{name}", way), write, "cms/authorization/http/*-token/resource-lists", "cms/authorization/http/no-identity/resource-lists")
		g.Expect(r.result(t, write).Checks).To(ContainElement(HaveField("Verdict", reports.Pass)), r.stdout+r.stderr)
		r.wantVerdict(t, reports.Pass, "", forged, "cms/authorization/http/no-identity/resource-lists")
		r.wantVerdict(t, reports.Skipped, "a password can only be", "cms/authorization/http/expired-token/resource-lists")
		g.Expect(transcript(r.result(t, write))).To(And(ContainSubstring(`response="********`), MatchRegexp("nc=0000000[2-9]")))
		for name, text := range r.outputs(t) {
			g.Expect(text).NotTo(Or(ContainSubstring("secret-user"), ContainSubstring(proxyPassword), ContainSubstring("bGFiOk9wZW5T")), name)
		}
	}
	g.Expect(string(must(os.ReadFile(log)))).To(ContainSubstring("PUT " + kamailio.XCAPRoot))
	g.Expect(mcxspec(t, "doctor", "--target", target(kamailio.XCAPRoot, "another", "")).stdout).To(ContainSubstring("does not take the password"))

	for _, broken := range []string{target(kamailio.XCAPRoot, "secret-{name}", through("another")), target("http://"+testpeers.FreeAddress(t), "unused", through(proxyPassword))} {
		r := playScenarios(t, "--target", broken, forged)
		r.wantVerdict(t, reports.Inconclusive, "the HTTP proxy at", forged)
		g.Expect(r.Results).NotTo(ContainElement(HaveField("Verdict", reports.Fail)))
		g.Expect(mcxspec(t, "doctor", "--target", broken).stdout).To(ContainSubstring("HTTP proxy"))
	}
}

func TestGzipIsSavedRestoredAndMaskedAsPlainText(t *testing.T) {
	g := parallel(t)
	const original, token, id = `<settings xmlns="urn:example:settings"><volume>77</volume></settings>`, "an-opaque-token-9f8e7d6c5b4a39281706", "cms/xcap/characters/acme"
	var mu sync.Mutex
	stored := original
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		mu.Lock()
		defer mu.Unlock()
		w.Header().Set("Content-Encoding", "gzip")
		packer := gzip.NewWriter(w)
		defer packer.Close()
		switch {
		case !strings.HasSuffix(r.URL.Path, "/sip:user1@example.com/index") && !strings.HasSuffix(r.URL.Path, "/sip:user2@example.com/index"):
			w.WriteHeader(http.StatusNotFound)
			io.WriteString(packer, "not for "+r.Header.Get("Authorization"))
		case r.Method == http.MethodPut:
			stored = string(must(io.ReadAll(r.Body)))
		default:
			io.WriteString(packer, stored)
		}
	}))
	defer server.Close()
	target := writeFile(t, "target.yaml", fmt.Sprintf(`format: 1
cms:
  xcap_root: %s
  usages: {acme: {auid: com.example.settings, media_type: application/x+xml, sample_file: %s, write: [admin], provisioned: true}}
identities: {admin: {id: "sip:admin@example.com", token: %s}}
`, server.URL, writeFile(t, "sample.xml", settingsSample), token))
	r := playScenarios(t, "--target", target, id)
	g.Expect(r.result(t, id).Checks).To(ContainElement(HaveField("Verdict", reports.Pass)), r.stdout+r.stderr)
	g.Expect(transcript(r.result(t, id))).To(And(ContainSubstring("not for Bearer ****"), ContainSubstring("User-Agent: mcxspec/"), ContainSubstring("Accept-Encoding: identity")))
	wantNoSpelling(t, r.outputs(t), token)
	mu.Lock()
	defer mu.Unlock()
	g.Expect(stored).To(Equal(original))
}

func TestAGuessedEditFailsNoServer(t *testing.T) {
	g := parallel(t)
	served, _ := serveTarget(t)
	config, _ := usage.ByName("mcptt-ue-config")
	sample := writeFile(t, "sample.xml", string(config.Sample(usage.Subject{User: "{user}", UE: "{ue}", Domain: "{domain}"})))
	// The first number of this sample goes up to 4 only, so the guessed marker is a bad one.
	for marker, verdict := range map[string]reports.Verdict{"": reports.Inconclusive, "\n      marker: " + config.Marker: reports.Pass} {
		own := fmt.Sprintf("    acme:\n      sample_file: %s\n      media_type: %s%s", sample, config.MediaType, marker)
		target := writeFile(t, "target.yaml", strings.Replace(string(must(os.ReadFile(served))), "    mcptt-ue-config:", own, 1))
		g.Expect(mcxspec(t, "list", "--target", target, "cms/xcap/*/acme").stdout).To(ContainSubstring("cms/xcap/element-replace/acme"))
		r := playScenarios(t, "--target", target, "cms/xcap/element-replace/acme", "cms/xcap/element-schema/acme")
		r.wantVerdict(t, verdict, "", "cms/xcap/element-replace/acme")
		r.wantVerdict(t, reports.Skipped, "acme", "cms/xcap/element-schema/acme")
	}
}

func TestLoadAndRestoreAnswerDigest(t *testing.T) {
	g := parallel(t)
	const original = `<settings xmlns="urn:example:settings"><volume>77</volume></settings>`
	var mu sync.Mutex
	stored, stubborn := original, true
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		mu.Lock()
		defer mu.Unlock()
		switch body := string(must(io.ReadAll(r.Body))); {
		case !strings.HasPrefix(r.Header.Get("Authorization"), "Digest "):
			w.Header().Set("WWW-Authenticate", `Digest realm="r", nonce="n", qop="auth,auth-int"`)
			w.WriteHeader(http.StatusUnauthorized)
		case !strings.HasSuffix(r.URL.Path, "/global/index"):
			w.WriteHeader(http.StatusNotFound)
		case r.Method == http.MethodGet:
			w.Header().Set("ETag", fmt.Sprintf(`"%d"`, len(stored)))
			http.ServeContent(w, r, "", time.Time{}, strings.NewReader(stored))
		case stubborn && strings.Contains(stored, "<title>") && body == original:
			w.WriteHeader(http.StatusForbidden)
		default:
			stored = body
		}
	}))
	defer server.Close()
	target := writeFile(t, "target.yaml", fmt.Sprintf(`format: 1
cms:
  xcap_root: %s
  usages: {acme: {path: com.example/global/index, media_type: application/x+xml, sample_file: %s, write: [admin], provisioned: true}}
http: {login: {password: open-sesame}}
timeouts: {landing: 100ms, settle: 100ms}
`, server.URL, writeFile(t, "sample.xml", settingsSample)))
	mcxspec(t, "load", "--target", target, "--workload", "fetch", "--usage", "acme", "--count", "4", "--subscribers", "1", "--out", t.TempDir()).wantExit(t, 0)
	playScenarios(t, "--target", target, "cms/xcap/characters/acme")
	mu.Lock()
	left := stored
	stubborn = false
	mu.Unlock()
	g.Expect(left).NotTo(Equal(original))
	mcxspec(t, "restore", "--target", target).wantExit(t, 0)
	mu.Lock()
	defer mu.Unlock()
	g.Expect(stored).To(Equal(original))
}
