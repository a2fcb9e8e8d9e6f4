package reports

import (
	"fmt"
	"math"
	"strings"
)

// The edges of a plot's drawing area, in the units of the viewBox in load.html.
const plotLeft, plotRight, plotTop, plotBottom = 56.0, 580.0, 12.0, 232.0

// plot is a chart, ready to be drawn as SVG.
type plot struct {
	Title, XTitle  string
	XTicks, YTicks []plotMark
	Lines          []plotLine
	Limits         []plotMark
}

// plotMark is a labelled place.
type plotMark struct {
	X, Y  float64
	Label string
}

type plotLine struct{ Name, Path string }

// axis places values between two edges.
type axis struct {
	low, high, from, to float64
	logarithmic         bool
	ticks               []float64
}

func (a axis) place(value float64) float64 {
	if a.logarithmic {
		value = math.Log10(value)
	}
	share := (min(max(value, a.low), a.high) - a.low) / (a.high - a.low)
	return math.Round(10*(a.from+share*(a.to-a.from))) / 10
}

// linearAxis goes from 0 to at least most, in round steps.
func linearAxis(most, from, to float64) axis {
	most = min(max(most, 1), 1e12)
	step := math.Pow(10, math.Floor(math.Log10(most/6)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if most/(step*factor) <= 6 {
			step *= factor
			break
		}
	}
	a := axis{from: from, to: to}
	for i := range int(math.Ceil(most/step)) + 1 {
		a.high = float64(i) * step
		a.ticks = append(a.ticks, a.high)
	}
	return a
}

// latencyAxis spans whole decades of milliseconds, since a tail is often a thousand times the median.
func latencyAxis(least, most float64) axis {
	decade := func(ms float64) float64 { return math.Log10(min(max(ms, 0.001), 1e7)) }
	a := axis{low: math.Floor(decade(least)), from: plotBottom, to: plotTop, logarithmic: true}
	a.high = max(math.Ceil(decade(most*1.2)), a.low+1)
	for exponent := a.low; exponent <= a.high; exponent++ {
		a.ticks = append(a.ticks, math.Pow(10, exponent))
		if a.high-a.low <= 3 && exponent < a.high {
			a.ticks = append(a.ticks, 2*math.Pow(10, exponent), 5*math.Pow(10, exponent))
		}
	}
	return a
}

func (a axis) marks() []plotMark {
	var marks []plotMark
	for _, tick := range a.ticks {
		marks = append(marks, plotMark{a.place(tick), a.place(tick), decimal(math.Round(tick*1000) / 1000)})
	}
	return marks
}

// plots returns the charts for which the load has data.
func (l *Load) plots() []plot {
	var plots []plot
	if len(l.latencyRows()) > 0 {
		plots = append(plots, l.percentileCurve())
		if len(l.Series) > 0 {
			plots = append(plots, l.latencyOverTime())
		}
	}
	if len(l.Series) > 0 {
		plots = append(plots, l.flowsOverTime())
	}
	return plots
}

// percentileCurve stretches the tail: each further nine takes the same width.
func (l *Load) percentileCurve() plot {
	const nines, steps = 4, 120
	least, most := math.Inf(1), 0.0
	for _, latency := range l.Latencies {
		if latency.Count() > 0 {
			least, most = min(least, latency.millisecondsAt(1)), max(most, latency.millisecondsAt(100))
		}
	}
	for _, t := range l.Thresholds {
		if t.Percentile > 0 {
			least, most = min(least, t.Limit), max(most, t.Limit)
		}
	}
	x, y := axis{high: nines, from: plotLeft, to: plotRight}, latencyAxis(least, most)
	across := func(percentile float64) float64 { return x.place(-math.Log10(1 - percentile/100)) }
	p := plot{Title: "Latency by percentile, in ms", XTitle: "percentile", YTicks: y.marks()}
	for _, percentile := range []float64{0, 50, 90, 99, 99.9, 99.99} {
		p.XTicks = append(p.XTicks, plotMark{X: across(percentile), Label: decimal(percentile)})
	}
	for _, latency := range l.Latencies {
		if latency.Count() == 0 {
			continue
		}
		var points []string
		for step := range steps + 1 {
			percentile := max(1, 100-100*math.Pow(10, -float64(step)*nines/steps))
			points = append(points, fmt.Sprint(across(percentile), y.place(latency.millisecondsAt(percentile))))
		}
		p.Lines = append(p.Lines, plotLine{latency.Name, "M" + strings.Join(points, "L")})
	}
	for _, t := range l.Thresholds {
		if t.Percentile > 0 {
			p.Limits = append(p.Limits, plotMark{across(t.Percentile), y.place(t.Limit), fmt.Sprintf("%s ≤ %s", t.Name(), decimal(t.Limit))})
		}
	}
	return p
}

func (l *Load) latencyOverTime() plot {
	least, most := math.Inf(1), 0.0
	for _, i := range l.Series {
		if i.Completed > 0 {
			least, most = min(least, i.P50), max(most, i.Max)
		}
	}
	y := latencyAxis(least, most)
	p := l.timePlot("Latency over time, in ms: "+l.Latencies[0].Name, y)
	p.Lines = []plotLine{
		{"p50", l.steps(y, func(i Interval) (float64, bool) { return i.P50, i.Completed > 0 })},
		{"p99", l.steps(y, func(i Interval) (float64, bool) { return i.P99, i.Completed > 0 })},
		{"max", l.steps(y, func(i Interval) (float64, bool) { return i.Max, i.Completed > 0 })},
	}
	return p
}

func (l *Load) flowsOverTime() plot {
	// The sliver that ends a load would show one flow as a great rate.
	perSecond := func(n int64, i Interval) (float64, bool) {
		return float64(n) / i.Seconds, i.Seconds > 0 && i.Seconds >= min(0.1, l.Seconds/2)
	}
	most := 0.0
	for _, i := range l.Series {
		if rate, ok := perSecond(max(i.Completed, i.Errors), i); ok {
			most = max(most, rate)
		}
	}
	y := linearAxis(most*1.05, plotBottom, plotTop)
	p := l.timePlot("Flows a second", y)
	p.Lines = []plotLine{{"completed", l.steps(y, func(i Interval) (float64, bool) { return perSecond(i.Completed, i) })}}
	if l.Failures() > 0 {
		p.Lines = append(p.Lines, plotLine{"errors", l.steps(y, func(i Interval) (float64, bool) { return perSecond(i.Errors, i) })})
	}
	return p
}

func (l *Load) timeAxis() axis {
	last := l.Series[len(l.Series)-1]
	return linearAxis(last.Start+last.Seconds, plotLeft, plotRight)
}

func (l *Load) timePlot(title string, y axis) plot {
	return plot{Title: title, XTitle: "seconds", XTicks: l.timeAxis().marks(), YTicks: y.marks()}
}

// steps draws a level across each interval, and leaves a gap where there is no value.
func (l *Load) steps(y axis, value func(Interval) (float64, bool)) string {
	var path strings.Builder
	x, pen := l.timeAxis(), "M"
	for _, i := range l.Series {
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
