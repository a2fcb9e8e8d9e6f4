package play

import (
	"testing"
	"testing/synctest"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/suites/internal/lab"
)

func TestWaitsAreToldAfterALullAndSeldom(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g, w, said := NewWithT(t), &Waits{}, make(chan string, 1000)
		defer w.Watch(5, func(line string) { said <- line })()
		for id, what := range map[string]string{"a": "a NOTIFY", "b": "a NOTIFY", "c": "a hook", "d": lab.ForOperator} {
			w.Start(id, func() string { return what })
		}
		time.Sleep(time.Minute)
		w.End("d")
		time.Sleep(lull - time.Second)
		g.Expect(said).To(BeEmpty())
		time.Sleep(10 * time.Minute)
		g.Expect(len(said)).To(BeNumerically("~", 8, 1))
		g.Expect(<-said).To(HavePrefix("no result for 4s: 2 scenarios wait for a NOTIFY; c waits for a hook; 1 more queued"))
	})
}
