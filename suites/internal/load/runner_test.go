package load

import (
	"testing"
	"testing/synctest"
	"time"

	. "github.com/onsi/gomega"
)

type outcomes struct {
	latencies []time.Duration
	causes    []string
}

func (*outcomes) started() {}

func (o *outcomes) ended(latency time.Duration, cause string) {
	if cause != "" {
		o.causes = append(o.causes, cause)
	} else {
		o.latencies = append(o.latencies, latency)
	}
}

// launchAll plays flows that each take a while, on a clock of its own.
func launchAll(t *testing.T, p pace, takes time.Duration) (o outcomes, limits []string) {
	synctest.Test(t, func(t *testing.T) {
		r := &runner{pace: p, ledger: &o, slots: make(chan struct{}, p.inFlight)}
		r.launch(t.Context(), func(f flow) {
			f.spawn(func() (time.Time, string) {
				time.Sleep(takes)
				return time.Now(), ""
			})
		})
		r.flying.Wait()
		limits = r.limits()
	})
	return o, limits
}

func TestLatencyCountsFromTheIntendedStart(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	o, limits := launchAll(t, pace{rate: 1, count: 3, inFlight: 1}, 3*time.Second)
	g.Expect(o.latencies).To(Equal([]time.Duration{3 * time.Second, 5 * time.Second, 7 * time.Second}))
	g.Expect(limits).To(ConsistOf(HavePrefix("2 flows were held back")))
}

func TestADurationEndsALoad(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	o, limits := launchAll(t, pace{duration: 10 * time.Second, inFlight: 1}, 3*time.Second)
	g.Expect(o.latencies).To(HaveExactElements(3*time.Second, 3*time.Second, 3*time.Second, 3*time.Second))
	g.Expect(limits).To(BeEmpty())
}

func TestSharesAddUp(t *testing.T) {
	t.Parallel()
	var sum Settings
	for index := range 3 {
		part, err := Settings{Workload: Fetch, Rate: 6, Count: 11, Subscribers: 4}.Share(index, 3)
		NewWithT(t).Expect(err).NotTo(HaveOccurred())
		sum.Rate, sum.Count, sum.Subscribers = sum.Rate+part.Rate, sum.Count+part.Count, sum.Subscribers+part.Subscribers
	}
	NewWithT(t).Expect(sum).To(Equal(Settings{Rate: 6, Count: 11, Subscribers: 4}))
}
