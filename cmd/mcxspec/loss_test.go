package main

import (
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/simulators/reference"
)

// toleratedLosses is what the waits allow for in one transaction: the third copy comes after 1.5 s (RFC 3261 17.1.2.2).
const toleratedLosses = 2

// lossy loses a tenth of the datagrams, up to a limit for each transaction, and delays another tenth.
func lossy(seed uint64, limit int) func(datagram) fate {
	random := rand.New(rand.NewPCG(seed, 0))
	return func(d datagram) fate {
		switch random.IntN(10) {
		case 0:
			return fate{lost: d.losses < limit}
		case 1:
			return fate{delay: time.Duration(1+random.IntN(200)) * time.Millisecond}
		}
		return fate{}
	}
}

// wantSameVerdicts plays scenarios with and without a relay.
func wantSameVerdicts(t *testing.T, decide func(datagram) fate, args ...string) *relay {
	g := NewWithT(t)
	plain := newSite(t, reference.Options{}).onlyUDP().play(t, "", args...)
	plain.wantExit(t, 0)
	s, r := behindRelay(t, newSite(t, reference.Options{}).onlyUDP(), decide)
	run := s.play(t, "", args...)
	for _, want := range plain.Results {
		got := run.result(t, want.ID)
		if got.Verdict != want.Verdict {
			t.Errorf("%s is %s (%s), but %s without loss", want.ID, got.Verdict, got.Reason, want.Verdict)
		}
		for _, m := range got.Messages {
			if m.Transport == "udp" && (m.From.Name == "CMS" || m.From.Name == "GMS") {
				g.Expect(r.isAlias(m.From.Address)).To(BeTrue(), "%s: %.40q went round the relay", got.ID, m.Raw)
			}
		}
	}
	if t.Failed() {
		t.Log(run.stdout)
	}
	return r
}

func TestLossAndReorderingChangeNoVerdict(t *testing.T) {
	g := parallel(t)
	r := wantSameVerdicts(t, lossy(1, toleratedLosses), "--parallel", "8",
		"*/subscription/refresh-and-unsubscribe", "cms/subscription/new-contact", "cms/subscription/cancel", "cms/subscription/fetch",
		"cms/authorization/proxy/forbidden", "mcptt/publication/two-clients", "mcptt/register/binds")
	var total traffic
	for _, kind := range []string{"SUBSCRIBE", "NOTIFY", "PUBLISH", "REGISTER"} {
		for _, count := range []traffic{r.count(kind), r.count("response to " + kind)} {
			g.Expect(count.seen).To(BeNumerically(">", 0), kind)
			total.lost, total.delayed = total.lost+count.lost, total.delayed+count.delayed
		}
	}
	g.Expect([]int{total.lost, total.delayed}).To(HaveEach(BeNumerically(">", 3)))
}

// With no limit, a transaction may by chance lose more than the waits allow for, so this runs only on request.
func TestEveryScenarioUnderUnlimitedLoss(t *testing.T) {
	seed, err := strconv.ParseUint(os.Getenv("MCXSPEC_LOSS_SEED"), 10, 64)
	if err != nil {
		t.Skip("set MCXSPEC_LOSS_SEED to a number")
	}
	r := wantSameVerdicts(t, lossy(seed, math.MaxInt), "--parallel", "40")
	t.Logf("NOTIFYs: %+v, SUBSCRIBEs: %+v", r.count("NOTIFY"), r.count("SUBSCRIBE"))
}

// One loss, not two, leaves a busy machine time to spare.
func TestALostNotifyHidesNoLeak(t *testing.T) {
	g := parallel(t)
	const id = "cms/authorization/proxy/forbidden"
	s, r := behindRelay(t, newSite(t, reference.Options{Faults: []string{"proxy-notifies-after-403"}}).onlyUDP(), func(d datagram) fate {
		return fate{lost: d.Method == "NOTIFY" && d.losses == 0}
	})
	s.play(t, "", id).wantVerdict(t, reports.Fail, "", id)
	g.Expect(r.count("NOTIFY").lost).To(BeNumerically(">=", 3))
}
