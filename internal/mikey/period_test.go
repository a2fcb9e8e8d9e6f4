package mikey

import (
	"math"
	"testing"
	"time"
)

func TestPeriodEndIsTheStartOfTheNext(t *testing.T) {
	t.Parallel()
	at, d := time.Unix(1_800_000_000, 0), Domain{PeriodLength: 2592000, PeriodOffset: 100}
	if end := d.PeriodEnd(at); d.Period(end) != d.Period(at)+1 || d.Period(end.Add(-time.Second)) != d.Period(at) {
		t.Errorf("the period ends at %s", end)
	}
	if end := (&Domain{PeriodLength: math.MaxUint64}).PeriodEnd(at); end.Year() != 9999 {
		t.Errorf("an endless period ends at %s", end)
	}
}
