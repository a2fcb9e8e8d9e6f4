package load

import (
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/reports"
)

const (
	// A server can vary its faults without end, so causes beyond these bounds are cut or pooled.
	maxCauses   = 32
	maxCauseLen = 200
	otherCauses = "other causes"

	// saturation is the share of the processors above which the harness cannot be trusted to keep time.
	saturation = 0.9
	// shortestBurst is the least time over which the system's account of CPU time is fine enough.
	shortestBurst = 200 * time.Millisecond
)

// The phases of a load.
const (
	phaseSetUp   = "set-up"
	phaseLoad    = "load"
	phaseCleanUp = "clean-up"
)

// meter collects the result of a load in bounded memory. It is safe for concurrent use.
type meter struct {
	crowd   *crowd
	closing chan struct{}
	ticker  sync.WaitGroup

	mu     sync.Mutex
	result reports.Load
	phase  string
	began  time.Time
	limits []string
	// cpu and drops are the readings at the start of the measured part.
	cpu   time.Duration
	drops int
	// The rest is about the current interval. recent holds its part of the first latency.
	recent       reports.Latency
	since        time.Time
	failedBefore int64
	latest       reports.Interval
	lastFailed   bool
}

// newMeter takes the names of the latencies. The first is that of a whole flow.
func newMeter(latencies []string, crowd *crowd, onProgress func(Progress)) *meter {
	m := &meter{crowd: crowd, closing: make(chan struct{}), phase: phaseSetUp, recent: reports.NewLatency("")}
	m.result.Errors = map[string]int64{}
	for _, name := range latencies {
		m.result.Latencies = append(m.result.Latencies, reports.NewLatency(name))
	}
	m.ticker.Go(func() {
		ticks := time.NewTicker(time.Second)
		defer ticks.Stop()
		for {
			select {
			case <-m.closing:
				return
			case <-ticks.C:
				if progress := m.tick(); onProgress != nil {
					onProgress(progress)
				}
			}
		}
	})
	return m
}

func (m *meter) tick() Progress {
	m.mu.Lock()
	defer m.mu.Unlock()
	progress := Progress{Phase: m.phase, Started: m.result.Started, Completed: m.result.Completed, Failures: m.result.Failures()}
	if m.phase == phaseLoad {
		m.closeInterval()
		progress.Elapsed, progress.Latest = time.Since(m.began), m.latest
	}
	return progress
}

func (m *meter) closeInterval() {
	now, failed := time.Now(), m.result.Failures()
	m.latest = m.recent.Interval(m.since.Sub(m.began), now.Sub(m.since), failed-m.failedBefore)
	m.result.Series = reports.AppendInterval(m.result.Series, m.latest)
	m.result.Latencies[0].Add(m.recent)
	m.recent.Reset()
	m.since, m.failedBefore = now, failed
}

// begin starts the measured part.
func (m *meter) begin() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.phase, m.cpu, m.drops = phaseLoad, cpuTime(), socketDrops(m.crowd.Ports())
	m.began = time.Now()
	m.since = m.began
}

// finish ends the measured part.
func (m *meter) finish() {
	m.mu.Lock()
	defer m.mu.Unlock()
	took, cpu := time.Since(m.began), cpuTime()-m.cpu
	m.closeInterval()
	m.phase = phaseCleanUp
	m.result.Seconds, m.result.CPUSeconds = took.Seconds(), cpu.Seconds()
	if took > 0 {
		m.result.Rate = float64(m.result.Completed) / took.Seconds()
	}
	m.checkSaturation(took, cpu)
	if dropped := socketDrops(m.crowd.Ports()) - m.drops; dropped > 0 {
		m.limits = append(m.limits, fmt.Sprintf("its sockets dropped %d datagrams", dropped))
	}
}

// burst takes the length and the CPU time of a busy stretch, which the rests around it would hide.
func (m *meter) burst(took, cpu time.Duration) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.checkSaturation(took, cpu)
}

func (m *meter) checkSaturation(took, cpu time.Duration) {
	processors := runtime.GOMAXPROCS(0)
	// One goroutine reads each SIP socket, however many processors there are.
	if sockets := len(m.crowd.Ports()); sockets > 0 {
		processors = min(processors, sockets)
	}
	limit := fmt.Sprintf("it kept the processors that it can use (%d) over %.0f%% busy", processors, 100*saturation)
	if took >= shortestBurst && cpu.Seconds() > saturation*took.Seconds()*float64(processors) && !slices.Contains(m.limits, limit) {
		m.limits = append(m.limits, limit)
	}
}

// misdelivered counts what went wrong with the NOTIFYs of a change.
func (m *meter) misdelivered(lost, doubled, wrongETag int64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.result.Lost += lost
	m.result.Doubled += doubled
	m.result.WrongETag += wrongETag
}

// limited notes ways in which the harness was the limit.
func (m *meter) limited(limits []string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.limits = append(m.limits, limits...)
}

func (m *meter) started() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.result.Started++
}

func (m *meter) ended(latency time.Duration, cause string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	switch m.lastFailed = cause != ""; cause {
	case "":
		m.result.Completed++
		m.recent.Record(latency)
	case cutShort:
		m.result.Started--
	default:
		m.count(cause)
	}
}

// failing reports whether the latest flow to end failed.
func (m *meter) failing() bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.lastFailed
}

// record adds to a latency other than the first, by its index.
func (m *meter) record(index int, latency time.Duration) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.result.Latencies[index].Record(latency)
}

// fail counts an error that ends no flow.
func (m *meter) fail(cause string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.count(cause)
}

func (m *meter) count(cause string) {
	errors := m.result.Errors
	if _, known := errors[cause]; !known {
		cause = m.crowd.Secrets.String(cause)
		cause = strings.Clone(strings.ToValidUTF8(cause[:min(len(cause), maxCauseLen)], ""))
	}
	if _, known := errors[cause]; !known && len(errors) >= maxCauses {
		cause = otherCauses
	}
	errors[cause]++
}

// close returns the result.
func (m *meter) close() *reports.Load {
	close(m.closing)
	m.ticker.Wait()
	m.mu.Lock()
	defer m.mu.Unlock()
	result := m.result
	result.Errors, result.HarnessLimit = maps.Clone(result.Errors), strings.Join(m.limits, "; ")
	return &result
}
