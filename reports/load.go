package reports

import "slices"

// Load is what "mcxspec load" measured.
type Load struct {
	Settings LoadSettings `json:"settings"`
	// Seconds is the length of the measured part, without set-up and clean-up.
	Seconds float64 `json:"seconds"`
	// Started counts the flows that were begun. In a fan-out a flow is one NOTIFY that is due.
	Started   int64 `json:"started"`
	Completed int64 `json:"completed"`
	// Rate is the completed flows per second.
	Rate float64 `json:"rate"`
	// Errors counts by cause all that went wrong, except for the three counts below.
	Errors    map[string]int64 `json:"errors,omitempty"`
	Lost      int64            `json:"lost"`
	Doubled   int64            `json:"doubled"`
	WrongETag int64            `json:"wrong_etag"`
	// Latencies has first the one that thresholds judge and that Series follows.
	Latencies []Latency  `json:"latencies"`
	Series    []Interval `json:"series,omitempty"`
	// CPUSeconds is the user and system time of the harness's process during the measured part.
	CPUSeconds float64 `json:"cpu_seconds"`
	// HarnessLimit says why the harness, and not the server, was the limit. It is empty if it was not.
	HarnessLimit string      `json:"harness_limit,omitempty"`
	Thresholds   []Threshold `json:"thresholds,omitempty"`
	// Notes say what a reader must know to weigh the figures.
	Notes []string `json:"notes,omitempty"`
}

// LoadSettings is what was asked for. Those of a shard are the whole load's, not its part.
type LoadSettings struct {
	Workload          string  `json:"workload"` // subscribe, fetch or fanout
	Usage             string  `json:"usage,omitempty"`
	Rate              float64 `json:"rate,omitempty"`
	Count             int     `json:"count,omitempty"`
	Seconds           float64 `json:"seconds,omitempty"`
	Subscribers       int     `json:"subscribers,omitempty"`
	NoCore            bool    `json:"no_core,omitempty"`
	KeepSubscriptions bool    `json:"keep_subscriptions,omitempty"`
}

// Failures is the number of errors of every kind, with the lost, the doubled and the wrong ETags.
func (l *Load) Failures() int64 {
	n := l.Lost + l.Doubled + l.WrongETag
	for _, count := range l.Errors {
		n += count
	}
	return n
}

// Interval is a stretch of a load. One that was joined from several has the worst of their percentiles.
type Interval struct {
	Start     float64 `json:"start"` // seconds into the measured part
	Seconds   float64 `json:"seconds"`
	Completed int64   `json:"completed"`
	Errors    int64   `json:"errors,omitempty"`
	P50       float64 `json:"p50_ms"`
	P99       float64 `json:"p99_ms"`
	Max       float64 `json:"max_ms"`
}

// maxIntervals bounds a series, however long the load.
const maxIntervals = 600

// AppendInterval adds the next interval to a series. A full series first joins its neighbours in pairs.
func AppendInterval(series []Interval, next Interval) []Interval {
	if n := len(series); n > maxIntervals/2 && next.Start+next.Seconds-series[n-1].Start <= series[0].Seconds+next.Seconds/2 {
		series[n-1] = series[n-1].join(next)
		return series
	}
	if len(series) >= maxIntervals {
		var halved []Interval
		for pair := range slices.Chunk(series, 2) {
			if len(pair) == 2 {
				pair[0] = pair[0].join(pair[1])
			}
			halved = append(halved, pair[0])
		}
		series = halved
	}
	return append(series, next)
}

func (a Interval) join(b Interval) Interval {
	start := min(a.Start, b.Start)
	return Interval{
		Start: start, Seconds: max(a.Start+a.Seconds, b.Start+b.Seconds) - start,
		Completed: a.Completed + b.Completed, Errors: a.Errors + b.Errors,
		P50: max(a.P50, b.P50), P99: max(a.P99, b.P99), Max: max(a.Max, b.Max),
	}
}
