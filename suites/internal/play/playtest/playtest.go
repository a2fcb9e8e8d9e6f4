// Package playtest plays one scenario with some kinds of step, so that each kind can be tested alone.
package playtest

import (
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
	"github.com/mcxspec/mcxspec/suites/internal/play"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// Play plays a scenario of one's own against a target, both given as YAML without their head.
func Play(t *testing.T, keys, scenario string, kinds ...play.Kind) reports.Result {
	t.Helper()
	check := func(err error) {
		if t.Helper(); err != nil {
			t.Fatal(err)
		}
	}
	file := filepath.Join(t.TempDir(), "own.yaml")
	check(os.WriteFile(file, []byte("format: 1\nid: own/test\ntitle: A test\n"+scenario), 0o600))
	catalogue, err := scenarios.Load(file)
	check(err)
	described, err := target.Parse("", []byte("format: 1\n"+keys))
	check(err)
	all, s := play.Kinds(kinds), catalogue.Scenario("own/test")
	defer all.Close()
	check(all.Verify(s))
	j := all.Plan(s, described, true)
	if j.Skipped != "" {
		return j.Skip(catalogue)
	}
	l, err := lab.Open(described, lab.Operator{}, lab.Recorded)
	check(err)
	defer l.Close()
	return all.Play(t.Context(), play.NewScene(l, catalogue, j, described.Pool.Cast(0)))
}

// SIP starts a server on loopback that hands each request to answer, with its 200 ready to be sent. It returns the address for a target.
func SIP(t *testing.T, answer func(server *sipnet.Endpoint, in *sipnet.Incoming, ok *sipmsg.Message)) string {
	var server atomic.Pointer[sipnet.Endpoint]
	endpoint, err := sipnet.Listen(sipnet.Config{Listen: "127.0.0.1:0", Handle: func(in *sipnet.Incoming) {
		ok := sipmsg.NewResponse(in.Message, 200, "OK")
		if in.Message.ToTag() == "" {
			ok.Set("To", in.Message.Get("To")+";tag=stub")
		}
		answer(server.Load(), in, ok)
	}})
	if err != nil {
		t.Fatal(err)
	}
	server.Store(endpoint)
	t.Cleanup(func() { endpoint.Close() })
	return "udp:" + endpoint.HostPort()
}
