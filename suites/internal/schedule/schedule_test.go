package schedule

import (
	"fmt"
	"math/rand/v2"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	. "github.com/onsi/gomega"
)

func noTurns() Claims { return nil }

func TestTasksThatCollideNeverOverlap(t *testing.T) {
	t.Parallel()
	for seed := range uint64(50) {
		synctest.Test(t, func(t *testing.T) {
			g, random := NewWithT(t), rand.New(rand.NewPCG(seed, 0))
			casts, parallel := 1+random.IntN(4), 1+random.IntN(8)
			var mu sync.Mutex
			running, ended := map[*Task]Claims{}, 0
			tasks := make([]*Task, 30)
			for i := range tasks {
				folder, alone, perCast, takes := random.IntN(3), random.IntN(2) == 0, random.IntN(2), time.Duration(1+random.IntN(9))
				task := &Task{Patience: random.IntN(3), Urgent: random.IntN(5) == 0, Turns: noTurns}
				task.Claims = func(cast int) Claims { return Claims{fmt.Sprint(folder, cast*perCast): alone} }
				task.Run = func(cast int) func() {
					mu.Lock()
					for name := range task.Claims(cast) {
						for _, other := range running {
							theirs, shared := other[name]
							g.Expect(shared && (alone || theirs)).To(BeFalse(), "seed %d", seed)
						}
					}
					running[task] = task.Claims(cast)
					g.Expect(len(running)).To(BeNumerically("<=", parallel))
					mu.Unlock()
					time.Sleep(takes)
					mu.Lock()
					defer mu.Unlock()
					delete(running, task)
					return func() { ended++ }
				}
				tasks[i] = task
			}
			Run(tasks, casts, parallel)
			g.Expect(ended).To(Equal(len(tasks)))
		})
	}
}

func TestLongWaitsStartFirstAndCastsShareTheWork(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		var order []string
		task := func(name string, patience int, urgent bool, turns Claims) *Task {
			return &Task{
				Patience: patience, Urgent: urgent, Turns: func() Claims { return turns },
				Claims: func(cast int) Claims { return Claims{fmt.Sprint(cast): true} },
				Run:    func(int) func() { time.Sleep(time.Second); return func() { order = append(order, name) } },
			}
		}
		took := func(parallel int, tasks ...*Task) time.Duration {
			started := time.Now()
			Run(tasks, 2, parallel)
			return time.Since(started)
		}
		g := NewWithT(t)
		took(1, task("quick", 0, false, nil), task("slow", 2, false, nil), task("urgent", 0, true, nil))
		g.Expect(order).To(Equal([]string{"urgent", "slow", "quick"}))
		g.Expect(took(8, task("", 0, false, nil), task("", 0, false, nil), task("", 0, false, nil), task("", 0, false, nil))).To(Equal(2 * time.Second))
		operator := Claims{"the operator": true}
		g.Expect(took(8, task("", 0, false, operator), task("", 0, false, operator))).To(Equal(2 * time.Second))
	})
}
