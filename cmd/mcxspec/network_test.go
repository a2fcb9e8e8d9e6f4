package main

import (
	"fmt"
	"net"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/tests/testpeers"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/simulators/reference"
)

const (
	refreshFlow  = "cms/subscription/refresh-and-unsubscribe"
	spellingFlow = "cms/subscription/spelling/compact"
)

// site is the reference servers as part of a network.
type site struct {
	target, sip string
	command     func(*testing.T, ...string) console
}

func newSite(t *testing.T, options reference.Options) site {
	servers := must(reference.Start(options))
	t.Cleanup(func() { _ = servers.Close() })
	target := string(servers.Target())
	return site{target, regexp.MustCompile(`sip: "?udp:([^"\s]+)`).FindStringSubmatch(target)[1], mcxspec}
}

func (s site) with(old, replacement string) site {
	s.target = strings.Replace(s.target, old, replacement, 1)
	return s
}

// onlyUDP keeps large requests from moving to TCP.
func (s site) onlyUDP() site {
	s.target = strings.ReplaceAll(s.target, "  sip_transports: [udp, tcp]\n", "")
	s.target = regexp.MustCompile(`(?m)^  sip: .*\n`).ReplaceAllString(s.target, "${0}  sip_transports: [udp]\n")
	return s
}

func (s site) play(t *testing.T, core string, globs ...string) finishedRun {
	t.Helper()
	return playWith(t, s.command, append([]string{"--target", writeFile(t, "target.yaml", s.target+"core: {"+core+"}\n")}, globs...)...)
}

func (r finishedRun) wantVerdict(t *testing.T, verdict reports.Verdict, reason string, ids ...string) {
	t.Helper()
	for _, id := range ids {
		if got := r.result(t, id); got.Verdict != verdict || !regexp.MustCompile(reason).MatchString(got.Reason) {
			t.Fatalf("%s is %s (%s), want %s (%s)\n%s", id, got.Verdict, got.Reason, verdict, reason, r.stdout)
		}
	}
}

// notifiesTo lists the transport and address at which each NOTIFY reached the harness.
func notifiesTo(result reports.Result) (all []string) {
	for _, m := range result.Messages {
		if m.From.Name == "CMS" && strings.HasPrefix(string(m.Raw), "NOTIFY") {
			all = append(all, m.Transport+":"+m.To.Address)
		}
	}
	return all
}

func TestExternalCoreGivesTheSameVerdicts(t *testing.T) {
	g := parallel(t)
	s := newSite(t, reference.Options{})
	globs := []string{"cms/authorization/proxy/*", "cms/authorization/psi/*", refreshFlow, spellingFlow, "cms/annex-a/service-config/*", "cms/subscription/unknown-event", "cms/standing/*"}
	var ours finishedRun
	var waiting sync.WaitGroup
	defer waiting.Wait()
	direct := newSite(t, reference.Options{})
	waiting.Go(func() { ours = direct.play(t, "", globs...) })
	theirs := s.play(t, "mode: external, address: 'udp:"+testpeers.KamailioCore(t, s.sip)+"'", globs...)
	waiting.Wait()
	for _, result := range theirs.Results {
		if !strings.HasPrefix(result.Reason, "an external core") && (result.Standing == nil || result.Standing.Exercised > 0) {
			g.Expect(result.Verdict).To(Equal(ours.result(t, result.ID).Verdict), "%s\n%s", result.ID, theirs.stdout)
		}
	}
	theirs.wantVerdict(t, reports.Pass, "", refreshFlow, annexFlow, "cms/subscription/unknown-event", "cms/authorization/psi/allowed", "cms/standing/notify-dialog")
	theirs.wantVerdict(t, reports.Skipped, "^an external core", spellingFlow, "cms/annex-a/service-config/tcp", "cms/authorization/psi/unlisted-server",
		"cms/authorization/psi/resubscribe-unlisted", "cms/standing/subscribe-record-route", "cms/standing/subscribe-no-407")
}

func TestCoreThatDemandsRegisterAndDigest(t *testing.T) {
	t.Parallel()
	const clientFlow = "cms/subscription/registered"
	for _, algorithm := range []string{"MD5", "SHA-256"} {
		t.Run(algorithm, func(t *testing.T) {
			g := parallel(t)
			s := newSite(t, reference.Options{})
			kamailio := testpeers.KamailioCoreWith(t, s.sip, testpeers.CoreOptions{Digest: algorithm})
			core := "mode: external, address: 'udp:" + kamailio.SIP + "'"
			own := writeFile(t, "own.yaml", `{format: 1, id: `+clientFlow+`, title: A refresh outlives a registration, labels: [cms], document: mcptt-user-profile, steps: [
  {user: subscribe, control: accepted}, {user: await, control: {notified: false}},
  {user: resubscribe, expect: {requirement: rfc6665/4.2.1.4/refresh, status: 2xx}}]}`)
			s = s.with("timeouts: {", "timeouts: {quiet: 6s, ")
			play := func(keys string) finishedRun {
				return s.play(t, core+keys, "--scenarios", own, clientFlow, "cms/standing/*")
			}
			play("").wantVerdict(t, reports.Inconclusive, `target.yaml:\d+.*give sip:.* a digest`, clientFlow)
			play(", register: true, digest: {password: wrong}").wantVerdict(t, reports.Inconclusive, `cannot register.*check the password.*target.yaml:\d+`, clientFlow)
			play(", digest: {password_env: MCXSPEC_UNSET}").wantVerdict(t, reports.Inconclusive, "MCXSPEC_UNSET", clientFlow)
			const login = ", digest: {password: 'secret-user{n}'}"
			play(login).wantVerdict(t, reports.Inconclusive, "403.*from the SIP core", clientFlow)

			s = s.with("  server: {", "  server: {digest: {password: secret-mcptt-server}, ")
			s.command = inProcess
			run := play(login + ", register: true")
			run.wantVerdict(t, reports.Pass, "", clientFlow)
			run.wantExit(t, 0)
			g.Expect(string(must(os.ReadFile(kamailio.Log)))).To(MatchRegexp(`(?s)for 600\n.*for 600\n.*for 0\n`))
		})
	}
}

func TestExternalCoreThatIsDown(t *testing.T) {
	t.Parallel()
	run := newSite(t, reference.Options{}).play(t, "mode: external, address: 'tcp:"+testpeers.FreeAddress(t)+"'", refreshFlow)
	run.wantVerdict(t, reports.Inconclusive, `the SIP core: cannot reach.*address, .*target.yaml:\d+`, refreshFlow)
}

func TestSIPOverTLS(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name, mode           string
		reuse, choosy, known bool
	}{
		{name: "new connection", mode: "simulated"},
		{name: "same connection", mode: "none", reuse: true},
		{name: "our certificate is not trusted", mode: "simulated", choosy: true},
		{name: "the client certificate is trusted", mode: "simulated", known: true},
	} {
		t.Run(c.name, func(t *testing.T) {
			g := parallel(t)
			s := newSite(t, reference.Options{PlainHTTP: true})
			certificate, key := selfSigned(soon)
			ca, listen := writeFile(t, "ca.pem", certificate), testpeers.FreeAddress(t)
			options := testpeers.CoreOptions{TLS: writeFile(t, "edge.pem", certificate+key), Reuse: c.reuse}
			if c.choosy {
				options.Trust, s = ca, s.with("timeouts: {", "timeouts: {notify: 6s, sip: 5s, ")
			}
			client := ""
			if c.known {
				ours, ourKey := selfSigned(soon)
				options.Trust = writeFile(t, "client.pem", ours)
				client = fmt.Sprintf(", certificate_file: %q, key_file: %q", options.Trust, writeFile(t, "client.key", ourKey))
			}
			edge := testpeers.KamailioCoreWith(t, s.sip, options)
			s = s.with("udp:"+s.sip, "tls:"+edge.TLS).with("[udp, tcp]", "[tls]")
			s.target += fmt.Sprintf("tls: {ca_file: %q%s}\n", ca, client)
			s.command = inProcess
			run := s.play(t, "mode: "+c.mode+", listen: '"+listen+"'", refreshFlow)
			if c.choosy {
				run.wantVerdict(t, reports.Inconclusive, "began TLS with us and gave up", refreshFlow)
				return
			}
			run.wantVerdict(t, reports.Pass, "", refreshFlow)
			arrivals := notifiesTo(run.result(t, refreshFlow))
			g.Expect(arrivals).To(HaveEach(HavePrefix("tls:")))
			g.Expect(slices.Contains(arrivals, "tls:"+listen)).To(Equal(!c.reuse))
		})
	}
}

func TestIPv6(t *testing.T) {
	t.Parallel()
	probe, err := net.ListenPacket("udp", "[::1]:0")
	if err != nil {
		t.Skip("this machine has no IPv6 loopback address")
	}
	probe.Close()
	for _, mode := range []string{"simulated", "none"} {
		t.Run(mode, func(t *testing.T) {
			g := parallel(t)
			s := newSite(t, reference.Options{HTTP: "[::1]:0", SIP: "[::1]:0"})
			flows := []string{annexFlow, "cms/annex-a/service-config/tcp", refreshFlow, spellingFlow}
			run := s.play(t, "mode: "+mode, append(flows, "cms/standing/*")...)
			run.wantVerdict(t, reports.Pass, "", append(flows, "cms/standing/sip-syntax")...)
			g.Expect(notifiesTo(run.result(t, annexFlow))).To(HaveEach(HavePrefix("udp:[::1]:")))
		})
	}
}

// forwardPort passes datagrams from a public address to a private one, and the answers back to their latest sender.
func forwardPort(t *testing.T, private string) (public string) {
	socket, inside := must(net.ListenPacket("udp", "127.0.0.1:0")), must(net.ResolveUDPAddr("udp", private))
	t.Cleanup(func() { socket.Close() })
	go func() {
		var outside net.Addr
		for buffer := make([]byte, 1<<16); ; {
			n, from, err := socket.ReadFrom(buffer)
			if err != nil {
				return
			}
			to := outside
			if from.String() != private {
				outside, to = from, inside
			}
			_, _ = socket.WriteTo(buffer[:n], to)
		}
	}()
	return socket.LocalAddr().String()
}

func TestBehindNAT(t *testing.T) {
	t.Parallel()
	for _, mode := range []string{"simulated", "none", "external"} {
		t.Run(mode, func(t *testing.T) {
			g := parallel(t)
			s, private := newSite(t, reference.Options{}).onlyUDP(), testpeers.FreeAddress(t)
			public, flows := forwardPort(t, private), []string{refreshFlow, spellingFlow}
			core := fmt.Sprintf("mode: %s, listen: %q, advertise: %q", mode, private, public)
			if mode == "external" {
				core, flows = core+", address: 'udp:"+testpeers.KamailioCore(t, s.sip)+"'", flows[:1]
			}
			run := s.play(t, core, flows...)
			run.wantVerdict(t, reports.Pass, "", flows...)
			for _, id := range flows {
				var senders []string
				for _, m := range run.result(t, id).Messages {
					if m.From.Name == "CMS" && strings.HasPrefix(string(m.Raw), "NOTIFY") {
						senders = append(senders, m.From.Address)
					}
				}
				g.Expect(senders).To(HaveEach(public), id)
			}
		})
	}
}
