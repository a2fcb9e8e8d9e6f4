package plot

import (
	"math"

	"github.com/mcxspec/mcxspec/reports/internal/text"
)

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
	a := axis{low: math.Floor(decade(least)), from: bottom, to: top, logarithmic: true}
	a.high = max(math.Ceil(decade(most*1.2)), a.low+1)
	for exponent := a.low; exponent <= a.high; exponent++ {
		a.ticks = append(a.ticks, math.Pow(10, exponent))
		if a.high-a.low <= 3 && exponent < a.high {
			a.ticks = append(a.ticks, 2*math.Pow(10, exponent), 5*math.Pow(10, exponent))
		}
	}
	return a
}

func (a axis) marks() []mark {
	var marks []mark
	for _, tick := range a.ticks {
		marks = append(marks, mark{a.place(tick), a.place(tick), text.Decimal(math.Round(tick*1000) / 1000)})
	}
	return marks
}
