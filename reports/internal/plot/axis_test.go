package plot

import (
	"testing"

	. "github.com/onsi/gomega"
)

func TestAxesPlaceValues(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	latency := latencyAxis(2, 60)
	g.Expect([]float64{latency.place(0), latency.place(10), latency.place(100)}).To(Equal([]float64{bottom, (bottom + top) / 2, top}))
	g.Expect(linearAxis(47, 0, 1).ticks).To(Equal([]float64{0, 10, 20, 30, 40, 50}))
}
