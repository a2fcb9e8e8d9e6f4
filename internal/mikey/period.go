package mikey

import "time"

// PeriodEnd returns when the key period that holds a time is over, or the year 9999 if that is sooner.
func (d *Domain) PeriodEnd(at time.Time) time.Time {
	const latest = 253402300799 + ntpEpoch
	start := d.PeriodOffset + d.Period(at)*d.PeriodLength
	return time.Unix(int64(min(min(start, latest)+min(d.PeriodLength, latest), latest))-ntpEpoch, 0).UTC()
}
