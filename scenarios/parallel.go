package scenarios

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// inParallel does the work for each item on all cores. Results and errors are in the order of the items.
func inParallel[T, R any](items []T, work func(T) (R, error)) ([]R, []error) {
	results, errs := make([]R, len(items)), make([]error, len(items))
	var taken atomic.Int64
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(items)) {
		workers.Go(func() {
			for i := taken.Add(1) - 1; i < int64(len(items)); i = taken.Add(1) - 1 {
				results[i], errs[i] = work(items[i])
			}
		})
	}
	workers.Wait()
	return results, errs
}
