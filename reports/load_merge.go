package reports

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"
)

// addLoads sums the shards of a load. Each is placed in time by its own start, so that
// shards that ran one after another do not claim the rate of shards that ran together.
func addLoads(shards []Source, started time.Time) *Load {
	whole := &Load{Settings: shards[0].Load.Settings, Thresholds: shards[0].Load.Thresholds, Errors: map[string]int64{}}
	var (
		intervals []Interval
		limits    []string
		longest   float64
	)
	for _, shard := range shards {
		part, offset := shard.Load, milliseconds(shard.Started.Sub(started).Seconds())
		whole.add(part)
		whole.Seconds, longest = max(whole.Seconds, offset+part.Seconds), max(longest, part.Seconds)
		for _, interval := range part.Series {
			interval.Start += offset
			intervals = append(intervals, interval)
		}
		if first := shards[0]; !shard.Target.Reference && shard.Target.Digest != first.Target.Digest {
			whole.Notes = append(whole.Notes, fmt.Sprintf("Shard %s read another target file than shard %s; the sums hold only if both name the same server.", shard.Shard, first.Shard))
		}
		if part.HarnessLimit != "" {
			limits = append(limits, fmt.Sprintf("in shard %s, %s", shard.Shard, part.HarnessLimit))
		}
	}
	if whole.Seconds > 0 {
		whole.Rate = float64(whole.Completed) / whole.Seconds
	}
	whole.Series, whole.HarnessLimit = overlay(intervals, whole.Seconds), strings.Join(limits, "; ")
	if apart := whole.Seconds - longest; apart > longest/10 {
		whole.Notes = append(whole.Notes, fmt.Sprintf("By their clocks the shards started up to %.1f s apart, so the server did not bear the whole load all the time.", apart))
	}
	return whole
}

func (l *Load) add(part *Load) {
	l.Started += part.Started
	l.Completed += part.Completed
	l.Lost += part.Lost
	l.Doubled += part.Doubled
	l.WrongETag += part.WrongETag
	l.CPUSeconds += part.CPUSeconds
	for text, count := range part.Errors {
		l.Errors[text] += count
	}
	for _, latency := range part.Latencies {
		i := slices.IndexFunc(l.Latencies, func(known Latency) bool { return known.Name == latency.Name })
		if i < 0 {
			i, l.Latencies = len(l.Latencies), append(l.Latencies, NewLatency(latency.Name))
		}
		l.Latencies[i].Add(latency)
	}
	for _, note := range part.Notes {
		if !slices.Contains(l.Notes, note) {
			l.Notes = append(l.Notes, note)
		}
	}
}

// overlay joins the intervals that fall into the same stretch of time.
func overlay(intervals []Interval, seconds float64) []Interval {
	width := max(1, math.Ceil(seconds/maxIntervals))
	for _, interval := range intervals {
		width = max(width, math.Round(interval.Seconds))
	}
	slots := map[float64]Interval{}
	for _, interval := range intervals {
		start := math.Floor((interval.Start+interval.Seconds/2)/width) * width
		interval.Start, interval.Seconds = start, width
		if earlier, ok := slots[start]; ok {
			interval = earlier.join(interval)
		}
		slots[start] = interval
	}
	var series []Interval
	for _, start := range slices.Sorted(maps.Keys(slots)) {
		series = append(series, slots[start])
	}
	return series
}
