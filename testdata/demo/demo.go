// Package demo has three bugs for absvet to find: one here, and one in each package below.
package demo

import "example.com/demo/pool"

// Assign gives a job to a worker.
func Assign(workers []*pool.Worker, name string) {
	w := pool.Find(workers, name)
	if w == nil {
		println("no worker", name)
	}
	w.Jobs++
}
