package suites

import (
	"context"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"
	"go.uber.org/goleak"

	"github.com/mcxspec/mcxspec/internal/tests/testpeers"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/simulators/reference"
)

// loadTarget starts the reference without its throttle, so that a fan-out need not wait.
func loadTarget(t *testing.T, notify string, faults ...string) *Target {
	t.Helper()
	servers, err := reference.Start(reference.Options{PlainHTTP: true, Faults: append(faults, "notify-unthrottled")})
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	t.Cleanup(func() { servers.Close() })
	timeouts := "timeouts: {connect: 15s, quiet: 50ms, notify: " + notify + "}"
	return targetOf(t, regexp.MustCompile(`timeouts: .*`).ReplaceAllString(string(servers.Target()), timeouts))
}

func targetOf(t *testing.T, text string) *Target {
	t.Helper()
	target, err := ParseTarget([]byte(text))
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return target
}

func mustLoad(t *testing.T, ctx context.Context, target *Target, options LoadOptions) *reports.Report {
	t.Helper()
	report, err := RunLoad(ctx, target, options)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return report
}

func TestLoadsOnTheReferenceHaveNoFailures(t *testing.T) {
	t.Parallel()
	target := loadTarget(t, "15s")
	for _, c := range []struct {
		options LoadOptions
		// counts has that of each latency.
		counts []int64
	}{
		{LoadOptions{Count: 12, Subscribers: 3}, []int64{12, 12}},
		{LoadOptions{Rate: 200, Duration: 50 * time.Millisecond, Subscribers: 2, NoCore: true}, []int64{10, 10}},
		{LoadOptions{Count: 7, Subscribers: 4, Shard: Shard{Index: 2, Count: 2}}, []int64{3, 3}},
		{LoadOptions{Workload: "fetch", Count: 9, Subscribers: 1}, []int64{9, 5, 4}},
		{LoadOptions{Workload: "fanout", Count: 2, Subscribers: 5}, []int64{10}},
		{LoadOptions{Workload: "fanout", Count: 1, Subscribers: 3, Usage: "mcptt-user-profile", NoCore: true}, []int64{3}},
	} {
		g, report := NewWithT(t), mustLoad(t, t.Context(), target, c.options)
		g.Expect(report.Problems).To(BeEmpty(), "%+v", c.options)
		g.Expect(report.Load.Failures()).To(BeZero(), "%+v: %+v", c.options, report.Load)
		g.Expect([]int64{report.Load.Started, report.Load.Completed}).To(HaveEach(c.counts[0]))
		for i, count := range c.counts {
			g.Expect(report.Load.Latencies[i].Count()).To(Equal(count), "%+v", c.options)
		}
	}
}

func TestFaultsShowInALoad(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		workload, fault, cause string
		errors, lost, wrong    int64
	}{
		{workload: "subscribe", fault: "skip-first-notify", cause: "no NOTIFY", errors: 2},
		{workload: "subscribe", fault: "first-notify-empty", cause: "ETag", errors: 2},
		{workload: "subscribe", fault: "notify-with-wrong-to-tag", cause: "dialog", errors: 2},
		{workload: "subscribe", fault: "notify-without-event", cause: "Event", errors: 2},
		{workload: "subscribe", fault: "refuse-unsubscribe", cause: "unsubscribe got", errors: 2},
		{workload: "fetch", fault: "get-ignores-if-none-match", cause: "unchanged", errors: 1},
		{workload: "fetch", fault: "get-200-without-etag", cause: "without an ETag", errors: 2},
		{workload: "fanout", fault: "refuse-unsubscribe", cause: "unsubscribe", errors: 2},
		{workload: "fanout", fault: "never-notify-changes", lost: 2},
		{workload: "fanout", fault: "diff-with-own-etags", wrong: 2},
	} {
		t.Run(c.workload+"/"+c.fault, func(t *testing.T) {
			t.Parallel()
			options := LoadOptions{Workload: c.workload, Count: 2, Subscribers: 2}
			switch c.workload {
			case "fanout":
				options.Count = 1
			case "fetch":
				options.Subscribers = 1
			}
			g, load := NewWithT(t), mustLoad(t, t.Context(), loadTarget(t, "2s", c.fault), options).Load
			g.Expect([]int64{load.Failures(), load.Lost, load.WrongETag}).To(Equal([]int64{c.errors + c.lost + c.wrong, c.lost, c.wrong}), "%+v", load)
			if c.errors > 0 {
				g.Expect(load.Errors).To(HaveKeyWithValue(ContainSubstring(c.cause), c.errors))
			}
		})
	}
}

func TestAFanoutRefreshesWhatMightRunOut(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	run := func(faults ...string) *reports.Load {
		// A change that may take two hours outlasts a subscription.
		return mustLoad(t, t.Context(), loadTarget(t, "15s, command: 2h", faults...), LoadOptions{Workload: "fanout", Count: 2, Subscribers: 2}).Load
	}
	sound := run()
	g.Expect([]int64{sound.Completed, sound.Failures()}).To(Equal([]int64{4, 0}), "%+v", sound)
	g.Expect(run("refuse-refresh").Errors).To(HaveKeyWithValue(HavePrefix("refresh: SUBSCRIBE got"), int64(2)))
}

// It is not parallel, so that every new goroutine is its own.
func TestALoadThatKeepsItsSubscriptionsLeavesNoGoroutine(t *testing.T) {
	before := goleak.IgnoreCurrent()
	t.Cleanup(func() { goleak.VerifyNone(t, before) })
	target := loadTarget(t, "15s", "refuse-unsubscribe")
	for _, workload := range []string{"subscribe", "fetch", "fanout"} {
		load := mustLoad(t, t.Context(), target, LoadOptions{Workload: workload, Count: 1, Subscribers: 1, KeepSubscriptions: true}).Load
		NewWithT(t).Expect([]int64{load.Completed, load.Failures()}).To(Equal([]int64{1, 0}), "%s: %+v", workload, load)
	}
}

func TestAnInterruptedFanoutRestoresItsDocument(t *testing.T) {
	t.Parallel()
	g, target := NewWithT(t), loadTarget(t, "15s")
	read := func() string {
		cms, cast := target.loaded.Server("cms"), target.loaded.Pool.Cast(0)
		request, _ := http.NewRequest(http.MethodGet, cms.Root.String()+"/"+cms.Usage("mcptt-service-config").PathFor(cast.User, cast.Organisation), nil)
		request.Header.Set("X-3GPP-Asserted-Identity", `"`+cast.Identity("server").ID+`"`)
		request.Close = true
		response, err := http.DefaultClient.Do(request)
		g.Expect(err).NotTo(HaveOccurred())
		defer response.Body.Close()
		g.Expect(response.StatusCode).To(Equal(http.StatusOK))
		body, _ := io.ReadAll(response.Body)
		return string(body)
	}
	before := read()
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	report := mustLoad(t, ctx, target, LoadOptions{
		Workload: "fanout", Usage: "mcptt-service-config", Duration: time.Minute, Subscribers: 2,
		OnProgress: func(p LoadProgress) {
			if p.Completed > 0 {
				interrupt()
			}
		},
	})
	g.Expect(report.Interrupted).To(BeTrue())
	g.Expect(report.Problems).To(BeEmpty())
	g.Expect(report.Load.Failures()).To(BeZero(), "%+v", report.Load)
	g.Expect(report.Load.Completed).To(Equal(report.Load.Started))
	g.Expect(read()).To(Equal(before))
}

func TestALoadOnAServerThatIsDownHasOneProblem(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	mute, err := net.ListenPacket("udp", "127.0.0.1:0")
	g.Expect(err).NotTo(HaveOccurred())
	defer mute.Close()
	closed := testpeers.FreeAddress(t)
	target := targetOf(t, "format: 1\ntimeouts: {connect: 200ms, settle: 10ms}\ncms: {xcap_root: 'http://"+closed+"', sip: 'udp:"+mute.LocalAddr().String()+"'}")
	for workload, address := range map[string]string{"subscribe": mute.LocalAddr().String(), "fetch": closed} {
		report := mustLoad(t, t.Context(), target, LoadOptions{Workload: workload, Duration: time.Hour, Subscribers: 2})
		g.Expect(report.Problems).To(ConsistOf(ContainSubstring(address)))
		g.Expect(report.Load.Completed).To(BeZero())
	}
}

func TestARateGoesOnWhileTheServerStalls(t *testing.T) {
	t.Parallel()
	const count = 5
	var arrived atomic.Int32
	all := make(chan struct{})
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if arrived.Add(1) == count {
			close(all)
		}
		select {
		case <-all:
		case <-r.Context().Done():
		}
		w.Header().Set("ETag", `"1"`)
		io.WriteString(w, "<service-configuration-info/>")
	}))
	defer server.Close()
	target := targetOf(t, "format: 1\ncms: {xcap_root: '"+server.URL+"'}")
	g, load := NewWithT(t), mustLoad(t, t.Context(), target, LoadOptions{Workload: "fetch", Rate: 50, Count: count, Subscribers: 1}).Load
	g.Expect(load.Completed).To(BeEquivalentTo(count), "%+v", load)
	g.Expect(load.Latencies[0].At(100)).To(BeNumerically(">=", 79*time.Millisecond))
}

func TestBadLoadsAreRefused(t *testing.T) {
	t.Parallel()
	target := targetOf(t, "format: 1\ncms: {xcap_root: 'http://127.0.0.1:1', sip: 'udp:127.0.0.1:1'}")
	for want, options := range map[string]LoadOptions{
		"unknown workload":       {Workload: "fan-out"},
		"the rate must be":       {Rate: -1},
		"cannot be negative":     {Count: -1},
		"does not declare":       {Usage: "mcptt-profile"},
		"does not allow writing": {Workload: "fanout"},
		"too low for 3 shards":   {Count: 2, Shard: Shard{Index: 1, Count: 3}},
		"no shard 4/3":           {Shard: Shard{Index: 4, Count: 3}},
	} {
		if _, err := RunLoad(t.Context(), target, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", options, err, want)
		}
	}
}
