package lib

import "sync"

type Queue struct {
	mu    sync.Mutex
	once  sync.Once
	items chan int
	done  chan int
}

func (q *Queue) Push(n int) { q.items <- n }
func (q *Queue) Finish()    { close(q.items) }
func (q *Queue) Cancel()    { q.once.Do(func() { close(q.done) }) }
func (q *Queue) Hold()      { q.mu.Lock() }
func (q *Queue) Release()   { q.mu.Unlock() }
