// Package plot lays out the charts of a load.
package plot

import (
	"fmt"
	"math"
	"strings"

	"github.com/mcxspec/mcxspec/reports/internal/text"
)

// The edges of a plot's drawing area, in the units of the viewBox in load.html.
const left, right, top, bottom = 56.0, 580.0, 12.0, 232.0

// Chart is a chart, ready to be drawn as SVG.
type Chart struct {
	Title, XTitle  string
	XTicks, YTicks []mark
	Lines          []line
	Limits         []mark
}

// mark is a labelled place.
type mark struct {
	X, Y  float64
	Label string
}

type line struct{ Name, Path string }

// Curve is a latency that has measurements. At gives milliseconds for a percentile.
type Curve struct {
	Name string
	At   func(percentile float64) float64
}

// Limit is a threshold on a percentile, in milliseconds.
type Limit struct {
	Name              string
	Percentile, Limit float64
}

// Interval is a stretch of a load, as the report has it.
type Interval struct {
	Start, Seconds    float64
	Completed, Errors int64
	P50, P99, Max     float64
}

// Series is the intervals of a load. It must not be empty.
type Series []Interval

// Percentiles stretches the tail: each further nine takes the same width.
func Percentiles(curves []Curve, limits []Limit) Chart {
	const nines, steps = 4, 120
	least, most := math.Inf(1), 0.0
	for _, latency := range curves {
		least, most = min(least, latency.At(1)), max(most, latency.At(100))
	}
	for _, t := range limits {
		least, most = min(least, t.Limit), max(most, t.Limit)
	}
	x, y := axis{high: nines, from: left, to: right}, latencyAxis(least, most)
	across := func(percentile float64) float64 { return x.place(-math.Log10(1 - percentile/100)) }
	p := Chart{Title: "Latency by percentile, in ms", XTitle: "percentile", YTicks: y.marks()}
	for _, percentile := range []float64{0, 50, 90, 99, 99.9, 99.99} {
		p.XTicks = append(p.XTicks, mark{X: across(percentile), Label: text.Decimal(percentile)})
	}
	for _, latency := range curves {
		var points []string
		for step := range steps + 1 {
			percentile := max(1, 100-100*math.Pow(10, -float64(step)*nines/steps))
			points = append(points, fmt.Sprint(across(percentile), y.place(latency.At(percentile))))
		}
		p.Lines = append(p.Lines, line{latency.Name, "M" + strings.Join(points, "L")})
	}
	for _, t := range limits {
		p.Limits = append(p.Limits, mark{across(t.Percentile), y.place(t.Limit), fmt.Sprintf("%s ≤ %s", t.Name, text.Decimal(t.Limit))})
	}
	return p
}

// Latency shows the named latency over time.
func (s Series) Latency(name string) Chart {
	least, most := math.Inf(1), 0.0
	for _, i := range s {
		if i.Completed > 0 {
			least, most = min(least, i.P50), max(most, i.Max)
		}
	}
	y := latencyAxis(least, most)
	p := s.timePlot("Latency over time, in ms: "+name, y)
	p.Lines = []line{
		{"p50", s.steps(y, func(i Interval) (float64, bool) { return i.P50, i.Completed > 0 })},
		{"p99", s.steps(y, func(i Interval) (float64, bool) { return i.P99, i.Completed > 0 })},
		{"max", s.steps(y, func(i Interval) (float64, bool) { return i.Max, i.Completed > 0 })},
	}
	return p
}

// Flows shows the rates of a load that took seconds, and of its errors if it failed.
func (s Series) Flows(seconds float64, failed bool) Chart {
	// The sliver that ends a load would show one flow as a great rate.
	perSecond := func(n int64, i Interval) (float64, bool) {
		return float64(n) / i.Seconds, i.Seconds > 0 && i.Seconds >= min(0.1, seconds/2)
	}
	most := 0.0
	for _, i := range s {
		if rate, ok := perSecond(max(i.Completed, i.Errors), i); ok {
			most = max(most, rate)
		}
	}
	y := linearAxis(most*1.05, bottom, top)
	p := s.timePlot("Flows a second", y)
	p.Lines = []line{{"completed", s.steps(y, func(i Interval) (float64, bool) { return perSecond(i.Completed, i) })}}
	if failed {
		p.Lines = append(p.Lines, line{"errors", s.steps(y, func(i Interval) (float64, bool) { return perSecond(i.Errors, i) })})
	}
	return p
}

func (s Series) timeAxis() axis {
	last := s[len(s)-1]
	return linearAxis(last.Start+last.Seconds, left, right)
}

func (s Series) timePlot(title string, y axis) Chart {
	return Chart{Title: title, XTitle: "seconds", XTicks: s.timeAxis().marks(), YTicks: y.marks()}
}

// steps draws a level across each interval, and leaves a gap where there is no value.
func (s Series) steps(y axis, value func(Interval) (float64, bool)) string {
	var path strings.Builder
	x, pen := s.timeAxis(), "M"
	for _, i := range s {
		v, ok := value(i)
		if !ok {
			pen = "M"
			continue
		}
		fmt.Fprintf(&path, "%s%v %vH%v", pen, x.place(i.Start), y.place(v), x.place(i.Start+i.Seconds))
		pen = "L"
	}
	return path.String()
}
