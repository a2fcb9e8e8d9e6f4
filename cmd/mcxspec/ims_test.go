package main

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/tests/testpeers"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/simulators/reference"
)

func TestStartUpThroughAnOpenIDProviderAndAnSCSCF(t *testing.T) {
	g := parallel(t)
	const (
		startUp, clientFlow, serverFlow = "cms/start-up", "cms/start-up/two-documents", "cms/authorization/psi/allowed"

		scopes = "openid " + accesstoken.ScopePTTService + " " + accesstoken.ScopePTTConfig + " " + accesstoken.ScopePTTGroup
	)
	key := must(accesstoken.GenerateKey(accesstoken.RS256)).PEM()
	issuer := testpeers.OIDCProvider(t, key, scopes)
	s := newSite(t, reference.Options{TokenKey: key})
	sip := func(server string) string {
		return regexp.MustCompile(`(?ms)^` + server + `:.*? sip: "?udp:([^"\s]+)`).FindStringSubmatch(s.target)[1]
	}
	scscf := testpeers.KamailioSCSCF(t, sip("cms"), sip("gms"), sip("mcptt"))
	// The harness loses the signing key, so each token is the provider's.
	s = s.with(regexp.MustCompile(`tokens:\n(  .*\n)+`).FindString(s.target),
		fmt.Sprintf("tokens: {oidc: {issuer: %q, scope: %q}, default: {oidc: {password_env: LOGIN}}}\n", issuer, scopes))
	g.Expect(s.target).NotTo(ContainSubstring("PRIVATE KEY"))
	s.command = environment{"LOGIN=any-password", "SIM_K=" + testpeers.SubscriberK}.mcxspec
	core := "mode: external, register: true, address: 'udp:" + scscf.Clients + "'"
	aka, servers := ", aka: {k_env: SIM_K, op: "+testpeers.SubscriberOP+"}", ", servers: {address: 'udp:"+scscf.Servers+"'"

	run := s.play(t, core+aka+servers+"}", startUp, serverFlow)
	log := string(must(os.ReadFile(scscf.Log)))
	t.Log(log)
	run.wantVerdict(t, reports.Pass, "", startUp, serverFlow)
	run.wantExit(t, 0)
	var sent strings.Builder
	for _, m := range run.result(t, startUp).Messages {
		sent.Write(m.Raw)
	}
	for _, want := range []string{"algorithm=AKAv1-MD5", "\nRoute: <sip:orig@", "PUBLISH sip:", "SUBSCRIBE sip:subscription-proxy@cms.", "SUBSCRIBE sip:subscription-proxy@gms."} {
		g.Expect(sent.String()).To(ContainSubstring(want))
	}
	g.Expect(log).To(And(MatchRegexp(`(?s)REGISTER user\d+ for 600\n.*REGISTER user\d+ for 0\n`), Not(ContainSubstring("REGISTER mcptt-server"))))

	s.play(t, core+strings.Replace(aka, "op:", "opc:", 1), clientFlow).wantVerdict(t, reports.Inconclusive, `AUTN does not fit.*aka, .*target.yaml:\d+`, clientFlow)
	run = s.play(t, core+servers+", route: 'sip:"+scscf.Servers+";lr'}", clientFlow, serverFlow)
	run.wantVerdict(t, reports.Inconclusive, `target.yaml:\d+.*asks for IMS AKA`, clientFlow)
	run.wantVerdict(t, reports.Inconclusive, "no orig route.*from the SIP core", serverFlow)
	s.play(t, core+", servers: {address: 'tcp:"+testpeers.FreeAddress(t)+"'}", serverFlow).
		wantVerdict(t, reports.Inconclusive, `address for servers.*\(servers, .*target.yaml:\d+`, serverFlow)
}
