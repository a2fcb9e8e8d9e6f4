package main

import (
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/simulators/reference"
)

func TestDoctorForeseesWhatAFaultLeavesUndecided(t *testing.T) {
	t.Parallel()
	for fault, said := range map[string]string{
		"refuse-every-write": `FAULT +cms \S+ write: .*409.*\n.*6.3.4.3.\n.*read-only, set cms.usages.\S+.change`,
		"store-nothing":      `FAULT +cms \S+ write: .*does not show it\n.*RFC 4825 8.2.7`,
	} {
		t.Run(fault, func(t *testing.T) {
			g := parallel(t)
			target := regexp.MustCompile(`(?m)^gms:\n(  .*\n)+|^partner:\n(  .*\n)+`).ReplaceAllString(referenceTarget(t, reference.Options{Faults: []string{fault}}), "")
			g.Expect(mcxspec(t, "doctor", "--write", "--target", writeFile(t, "target.yaml", target)).wantExit(t, 0).stdout).To(And(
				MatchRegexp(said), MatchRegexp(`\d+ undecided: cms: a write of mcptt-service-config has no effect`), ContainSubstring("Profile cms is out of reach")))
		})
	}
}

func TestDoctorShowsSeveralMistakesInOneRound(t *testing.T) {
	target := referenceTarget(t, reference.Options{})
	for from, to := range map[string]string{
		`(?m)^(cms:\n(?:  .*\n)*?  xcap_root: )https(.*)`: "${1}http$2/wrong", `admin: \{id: sip:`: "admin: {id: sip:not-",
		`global/\{organisation\}/service-config`: "global/config", `proxy_psi: sip:`: "proxy_psi: sip:not-",
	} {
		target = regexp.MustCompile(from).ReplaceAllString(target, to)
	}
	said := consult(t, target).wantExit(t, exitFailure).stdout
	for _, words := range []string{"That port speaks TLS", "served below another", "set identities.admin", "set cms.usages.mcptt-service-config.path", "set cms.proxy_psi"} {
		NewWithT(t).Expect(said).To(ContainSubstring(words))
	}
}

func TestDoctorNamesAPasswordChallenge(t *testing.T) {
	t.Parallel()
	for challenge, said := range map[string]string{`Digest realm="x", qop="auth,auth-int"`: "HTTP Digest challenge", `basic realm="x"`: "HTTP Basic challenge", `Basic realm="x", Bearer`: "no signing key"} {
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("WWW-Authenticate", challenge)
			w.WriteHeader(http.StatusUnauthorized)
		}))
		t.Cleanup(server.Close)
		wantDiagnosis(t, "format: 1\ncms:\n  xcap_root: "+server.URL+"\n  usages: {mcptt-user-profile: {read: [owner]}}\n", said)
	}
}

func TestInitChangesTheAlgorithm(t *testing.T) {
	g, f := parallel(t), initFolder(t)
	edited, old := f.read("target.yaml")+"# mine\n", f.read("signing-key.pem")
	f.write(t, "target.yaml", edited)
	mcxspec(t, "init", string(f), "--algorithm", "hs256").wantExit(t, exitBadInput)
	for range 2 {
		mcxspec(t, "init", string(f), "--algorithm", "rs256").wantExit(t, 0)
	}
	key := must(accesstoken.ParseKey([]byte(f.read("signing-key.pem"))))
	g.Expect(key.Algorithm()).To(Equal(accesstoken.RS256))
	g.Expect([]string{f.read("jwks.json"), f.read("target.yaml"), f.read("signing-key.old-es256.pem")}).To(Equal([]string{string(key.JWKS()), edited, old}))
	g.Expect(f.read("provisioning.md")).To(ContainSubstring("RS256"))
	g.Expect(f.path("signing-key.old-rs256.pem")).NotTo(BeAnExistingFile())

	f.write(t, "target.yaml", strings.Replace(edited, `"signing-key.pem"`, "signing-key.old-es256.pem", 1))
	g.Expect(mcxspec(t, "init", string(f), "--algorithm", "rs256").wantExit(t, exitBadInput).stderr).To(MatchRegexp(`target.yaml:\d+.*only its own key`))
}
