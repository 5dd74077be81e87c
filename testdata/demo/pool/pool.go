// Package pool shares jobs among workers.
package pool

// A Worker runs jobs.
type Worker struct {
	Name string
	Jobs int
}

// Find returns the worker with a name, or nil.
func Find(workers []*Worker, name string) *Worker {
	for _, w := range workers {
		if w.Name == name {
			return w
		}
	}
	return nil
}

// Share returns the number of jobs for each worker.
func Share(jobs, workers int) int {
	if workers < 0 {
		return 0
	}
	return jobs / workers
}
