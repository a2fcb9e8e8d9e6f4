package reports

import "github.com/mcxspec/mcxspec/reports/internal/plot"

// htmlLoad is what the page of a load shows. It has no script.
type htmlLoad struct {
	*htmlPage
	Settings string
	Facts    []fact
	Causes   []cause
	Heading  latencyRow
	Rows     []latencyRow
	Plots    []plot.Chart
}

func newHTMLLoad(r *Report) htmlLoad {
	l, p := r.Load, newHTMLPage(r)
	p.Notices = r.loadNotices()
	return htmlLoad{p, l.Settings.describe(), l.facts(), l.causes(), latencyHeading(), l.latencyRows(), l.plots()}
}

// plots returns the charts for which the load has data.
func (l *Load) plots() (plots []plot.Chart) {
	var curves []plot.Curve
	for _, latency := range l.Latencies {
		if latency.Count() > 0 {
			curves = append(curves, plot.Curve{Name: latency.Name, At: latency.millisecondsAt})
		}
	}
	var limits []plot.Limit
	for _, t := range l.Thresholds {
		if t.Percentile > 0 {
			limits = append(limits, plot.Limit{Name: t.Name(), Percentile: t.Percentile, Limit: t.Limit})
		}
	}
	var series plot.Series
	for _, interval := range l.Series {
		series = append(series, plot.Interval(interval))
	}
	if curves != nil {
		plots = append(plots, plot.Percentiles(curves, limits))
		if series != nil {
			plots = append(plots, series.Latency(l.Latencies[0].Name))
		}
	}
	if series != nil {
		plots = append(plots, series.Flows(l.Seconds, l.Failures() > 0))
	}
	return plots
}
