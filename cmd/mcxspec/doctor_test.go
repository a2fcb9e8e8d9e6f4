package main

import (
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/tests/testpeers"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/simulators/reference"
)

const (
	patientTimeouts = "timeouts: {connect: 15s}\n"
	// hastyTimeouts are for the tests that wait for what never comes.
	hastyTimeouts = "timeouts: {connect: 2s, settle: 10ms}\n"
)

// referenceTarget returns the target of new reference servers, with few users.
func referenceTarget(t *testing.T, options reference.Options) string {
	servers := must(reference.Start(options))
	t.Cleanup(func() { _ = servers.Close() })
	return regexp.MustCompile(`count: \d+`).ReplaceAllString(string(servers.Target()), "count: 2")
}

func consult(t *testing.T, target string) console {
	return mcxspec(t, "doctor", "--target", writeFile(t, "target.yaml", target))
}

// wantDiagnosis wants one problem alone, and returns the line of the target that its change names.
func wantDiagnosis(t *testing.T, target, pattern string) string {
	t.Helper()
	g, said := NewWithT(t), consult(t, target).wantExit(t, exitFailure).stdout
	problems := regexp.MustCompile(`(?m)^PROBLEM .*\n +cause .*\n +change .*`).FindAllString(said, -1)
	g.Expect(problems).To(ConsistOf(MatchRegexp("(?s)"+pattern)), said)
	if place := regexp.MustCompile(`change .*target.yaml:(\d+): `).FindStringSubmatch(problems[0]); place != nil {
		return strings.Split(target, "\n")[must(strconv.Atoi(place[1]))-1]
	}
	return ""
}

func TestDoctorFindsTheReferenceWell(t *testing.T) {
	g := parallel(t)
	said := inProcess(t, "doctor", "--target", writeFile(t, "target.yaml", referenceTarget(t, reference.Options{}))).wantExit(t, 0).stdout
	// What needs a group cannot be tried without a write.
	g.Expect(regexp.MustCompile(`(?m)^(note|not tried)[^:]*`).FindAllString(said, -1)).To(ConsistOf("not tried  gms SUBSCRIBE and NOTIFY", "not tried  gms partner"))
	g.Expect(said).To(And(ContainSubstring("Profile cms is within reach"), Not(ContainSubstring("FAULT")), Not(ContainSubstring("undecided"))))
	g.Expect(strings.Count(said, "ok         cms SUBSCRIBE at ")).To(Equal(4))
	g.Expect(said).To(And(ContainSubstring("ok         cms key material"), ContainSubstring("ok         cms protected SUBSCRIBE"), ContainSubstring("ok         mcptt SIP")))
	g.Expect(said).To(MatchRegexp(`can run \d+ of \d+ scenarios.\n +\d+ skipped: `))
	g.Expect(said).To(MatchRegexp(`a run takes about [1-9]\d* s. One more user would save .*, and one more organisation `))
}

func TestDoctorThroughAnExternalCore(t *testing.T) {
	g, target := parallel(t), referenceTarget(t, reference.Options{})
	core := testpeers.KamailioCore(t, regexp.MustCompile(`sip: udp:(.*)`).FindStringSubmatch(target)[1])
	g.Expect(consult(t, target+"core: {mode: external, address: 'udp:"+core+"'}\n").wantExit(t, 0).stdout).To(ContainSubstring("with no token got 403"))
}

func TestDoctorRefusesBadInput(t *testing.T) {
	g := parallel(t)
	mcxspec(t, "doctor").wantExit(t, exitBadInput)
	g.Expect(consult(t, "format: 1\ncms: {xcap_root: nowhere}\n").wantExit(t, exitBadInput).stderr).To(ContainSubstring("target.yaml:2"))
}

func TestDoctorNamesTheOneWrongLine(t *testing.T) {
	t.Parallel()
	right := referenceTarget(t, reference.Options{})
	otherKey := "  key: " + strconv.Quote(string(must(accesstoken.GenerateKey(accesstoken.ES256)).PEM())) + "\n"
	for _, c := range []struct{ name, from, to, said, line string }{
		{"closed port", `(?m)^(cms:\n(?:  .*\n)*?  xcap_root: )https://[^/]+`, "${1}https://" + testpeers.FreeAddress(t), "not running", "xcap_root:"},
		{"closed GMS port", `(?m)^(gms:\n(?:  .*\n)*?  xcap_root: )https://[^/]+`, "${1}https://" + testpeers.FreeAddress(t), "not running.*gms.xcap_root", "xcap_root:"},
		{"closed SIP port", `(?m)^(cms:\n(?:  .*\n)*?  )sip: udp:.*`, "${1}sip: tcp:" + testpeers.FreeAddress(t), "not running", "sip:"},
		{"plain HTTP to TLS", `(?m)^(cms:\n(?:  .*\n)*?  xcap_root: )https://`, "${1}http://", "speaks TLS.*set cms.xcap_root to https://", "xcap_root:"},
		{"unknown authority", `tls:\n  ca: \|\n(    .*\n)+`, "", "not trusted.*tls.ca_file", ""},
		{"wrong name", `tls:\n`, "tls:\n  server_name: other.example\n", "not for other.example.*set tls.server_name", "server_name:"},
		{"wrong root", `(xcap_root: .*)`, "$1/wrong", "path of the XCAP root", "xcap_root:"},
		{"untrusted key", `  key: \|\n(    .*\n)+`, otherKey, "does not trust the signing key", "tokens:"},
		{"no key", `tokens:\n  key: \|\n(    .*\n)+`, "", "no signing key", ""},
		{"stale token", `admin: \{id: ([^}]*)`, "admin: {id: $1, token: stale-static-token", "Its token has expired", "admin:"},
		{"failing token command", `admin: \{id: ([^}]*)`, "admin: {id: $1, token: {command: [./absent]}", "source of this token failed", "admin:"},
		{"closed core", `(?m)^cms:`, "core: {mode: external, address: 'tcp:" + testpeers.FreeAddress(t) + "'}\ncms:", "not running.*core.address", "core:"},
		{"unknown administrator", `admin: \{id: sip:`, "admin: {id: sip:not-", "key is trusted", "admin:"},
		{"unlisted server", ` server: \{id: sip:`, " server: {id: sip:not-", "list of authorised", "server:"},
		{"other path", `global/\{organisation\}/service-config`, "global/config", `set cms.usages.mcptt-service-config.path to \S+/global/\{organisation\}/`, "path:"},
		{"unknown user", `(?m)^  organisations:`, "    - sip:nobody@example.com\n  organisations:", "Only some of the target's users", "users:"},
		{"too many readers", `(mcptt-ue-config:\n.*\n +read: \[)`, "${1}server, ", "take server out", "read:"},
		{"media type", `(    mcptt-ue-config:\n)`, "$1      media_type: text/xml\n", `media_type to application/vnd.3gpp.mcptt-ue-config\+xml`, "media_type:"},
		{"edition", `edition: .*`, "edition: 18.1.0", `but not 18.1.0\n.*set edition to`, "edition:"},
		{"proxy", `proxy_psi: sip:`, "proxy_psi: sip:not-", "got 404.*set cms.proxy_psi", "proxy_psi:"},
	} {
		t.Run(c.name, func(t *testing.T) {
			wrong := regexp.MustCompile(c.from).ReplaceAllString(right, c.to)
			parallel(t).Expect(wantDiagnosis(t, wrong, c.said)).To(ContainSubstring(c.line))
		})
	}
}

func TestDoctorOnAFaultyServer(t *testing.T) {
	g := parallel(t)
	target := referenceTarget(t, reference.Options{Faults: []string{"psi-accepts-unlisted-server", "serve-annex-media-type"}})
	g.Expect(consult(t, target).wantExit(t, 0).stdout).To(And(
		MatchRegexp(`FAULT +cms SUBSCRIBE authorisation.*\n.*TS 24.484 6.3.13.3.2.3.\n.*leave the test on`), MatchRegexp("FAULT .*differs from reader to reader"),
		Not(ContainSubstring("to false")), Not(ContainSubstring("PROBLEM"))))
}

func TestDoctorSeesChecksThatAreDeclaredOff(t *testing.T) {
	target := strings.Replace(referenceTarget(t, reference.Options{}), "cms:\n", "cms:\n  authorization: {http: false, subscribe: false}\n", 1)
	parallel(t).Expect(consult(t, target).wantExit(t, 0).stdout).To(And(
		ContainSubstring("set cms.authorization.http to true"), ContainSubstring("set cms.authorization.subscribe to true"),
		MatchRegexp(`Profile cms is out of reach.*\n(.*\n)*.*see cms.authorization.subscribe \(\S+target.yaml:\d+`)))
}

func TestDoctorOnlyReads(t *testing.T) {
	g := parallel(t)
	target := referenceTarget(t, reference.Options{PlainHTTP: true})
	origin := regexp.MustCompile(`http://[^/]+`).FindString(target)
	proxy := httputil.NewSingleHostReverseProxy(must(url.Parse(origin)))
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodGet {
			t.Errorf("doctor sent %s %s", r.Method, r.URL)
		}
		proxy.ServeHTTP(w, r)
	}))
	defer front.Close()
	trace := filepath.Join(t.TempDir(), "hook-ran")
	hook := fmt.Sprintf("{command: [touch, %q]}", trace)
	target = strings.NewReplacer(origin, front.URL, "provisioned: true", "provisioned: false").Replace(target)
	said := consult(t, target+fmt.Sprintf("hooks: {change: %s, set_up: %[1]s, clean_up: %[1]s}\n", hook)).wantExit(t, 0).stdout
	g.Expect(said).To(And(MatchRegexp(`Writes were not tried, and \d+`), MatchRegexp(`Profile cms is out of reach.*\n(.*\n)*.*plain HTTP; see cms.xcap_root`)))
	_, err := os.Stat(trace)
	g.Expect(err).To(MatchError(os.ErrNotExist))
}

func TestDoctorSeesLeftOverBackups(t *testing.T) {
	g, dir := parallel(t), t.TempDir()
	g.Expect(os.Mkdir(filepath.Join(dir, "run-1"), 0o700)).To(Succeed())
	g.Expect(os.WriteFile(filepath.Join(dir, "run-1", "document-1.json"), []byte(`{"format": 1}`), 0o600)).To(Succeed())
	wantDiagnosis(t, referenceTarget(t, reference.Options{})+fmt.Sprintf("backup_dir: %q\n", dir), "backups: .*mcxspec restore")
}

// profileServer answers every request with a user profile and a status, and returns its target.
func profileServer(t *testing.T, status func(*http.Request) int) string {
	profile, _ := usage.ByName("mcptt-user-profile")
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", profile.MediaType)
		w.WriteHeader(status(r))
		_, _ = w.Write(profile.Sample(usage.Subject{}))
	}))
	t.Cleanup(server.Close)
	return "format: 1\ncms:\n  xcap_root: " + server.URL + "\n  usages: {mcptt-user-profile: {read: [owner]}}\n"
}

func TestDoctorOnOtherXCAPServers(t *testing.T) {
	t.Parallel()
	for said, status := range map[string]func(*http.Request) int{
		"not provisioned":           func(*http.Request) int { return 404 },
		"does not offer this usage": func(*http.Request) int { return 500 },
		`path to \S+profile-0.xml`: func(r *http.Request) int {
			return map[bool]int{true: 200, false: 404}[strings.HasSuffix(r.URL.Path, "-0.xml")]
		},
	} {
		wantDiagnosis(t, profileServer(t, status), said)
	}
	open := profileServer(t, func(*http.Request) int { return 200 })
	verifiesNothing := profileServer(t, func(r *http.Request) int {
		return map[bool]int{true: 401, false: 200}[r.Header.Get("Authorization") == ""]
	})
	for target, fault := range map[string]string{open: "no token is served", verifiesNothing: "forged token is served"} {
		NewWithT(t).Expect(consult(t, target).wantExit(t, 0).stdout).To(And(MatchRegexp("FAULT .*"+fault+".*\n.*TS 24.484 6.2.4.1"), ContainSubstring("set hooks.change")))
	}
	wantDiagnosis(t, strings.Replace(open, "mcptt-user-profile", "mcptt-ue-config", 1), "leads to something else")
	wantDiagnosis(t, strings.Replace(open, "http://", "https://", 1), "does not speak TLS.*to http://")
}

// muteNotifier answers SUBSCRIBE with a status, or for 0 not at all, and never notifies.
// It returns its target, and how many subscriptions were started and ended.
func muteNotifier(t *testing.T, status int) (target string, count func() [2]int) {
	socket := must(net.ListenPacket("udp", "127.0.0.1:0"))
	t.Cleanup(func() { socket.Close() })
	var mu sync.Mutex
	started, ended := map[string]bool{}, map[string]bool{}
	go func() {
		for buffer := make([]byte, 1<<16); ; {
			n, from, err := socket.ReadFrom(buffer)
			if err != nil {
				return
			}
			request, err := sipmsg.Parse(buffer[:n])
			if err != nil || status == 0 {
				continue
			}
			mu.Lock()
			if request.Method == "SUBSCRIBE" {
				started[request.CallID()] = true
			}
			if request.Get("Expires") == "0" {
				ended[request.CallID()] = true
			}
			mu.Unlock()
			response := fmt.Sprintf("SIP/2.0 %d So\r\nVia: %s\r\nFrom: %s\r\nTo: <sip:cms@example.com>;tag=1\r\nCall-ID: %s\r\nCSeq: %s\r\nExpires: 60\r\nContent-Length: 0\r\n\r\n",
				status, strings.Join(request.Values("Via"), ", "), request.Get("From"), request.CallID(), request.Get("CSeq"))
			_, _ = socket.WriteTo([]byte(response), from)
		}
	}()
	target = profileServer(t, func(*http.Request) int { return 200 }) +
		"  sip: udp:" + socket.LocalAddr().String() + "\n  sip_transports: [udp]\n  authorization: {http: false, subscribe: false}\n" + hastyTimeouts
	return target, func() [2]int {
		mu.Lock()
		defer mu.Unlock()
		return [2]int{len(started), len(ended)}
	}
}

func TestDoctorOnOtherNotifiers(t *testing.T) {
	t.Parallel()
	for status, said := range map[int]string{
		0: "firewall drops.*check cms.sip", 200: "NOTIFY: none came.*core.advertise", 403: "got 403.*or check cms.proxy_psi",
		404: "is a guess", 407: "Digest", 489: "xcap-diff event package", 500: "server's log",
	} {
		t.Run(strconv.Itoa(status), func(t *testing.T) {
			g := parallel(t)
			target, count := muteNotifier(t, status)
			if wantDiagnosis(t, target, said); status == 200 {
				g.Expect(count()).To(Equal([2]int{2, 2}), "each subscription is ended")
			}
		})
	}
}
