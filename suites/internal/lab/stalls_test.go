package lab

import (
	"testing"

	. "github.com/onsi/gomega"
)

func TestOnlyAnUnbrokenStreakStopsTheWaiting(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	var s stalls
	timeOut := func(times int) string {
		for range times {
			s.note("CMS", "PUT", "timed out")
		}
		return s.cause("GET", "PUT")
	}
	g.Expect(timeOut(3)).To(BeEmpty())
	g.Expect(timeOut(1)).To(ContainSubstring("PUT at the CMS, after 4 times in a row: timed out"))
	g.Expect(s.cause("GET")).To(BeEmpty())
	s.clear("PUT")
	g.Expect(timeOut(9)).To(BeEmpty())
	s.clear("PUT")
	g.Expect(timeOut(9)).To(BeEmpty())
	g.Expect(timeOut(1)).To(ContainSubstring("after 10 times"))
}

func TestOnlyWhatHasNeverComeIsGivenUpOn(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	var never, once record
	once.note(true)
	never.note(false)
	g.Expect(never.hopeless()).To(BeFalse(), "one may have been lost")
	for range 5 {
		never.note(false)
		once.note(false)
	}
	g.Expect([]bool{never.hopeless(), once.hopeless()}).To(Equal([]bool{true, false}))
	never.note(true)
	g.Expect(never.hopeless()).To(BeFalse())
}
