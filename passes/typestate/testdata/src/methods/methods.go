// Package methods has failures that take several calls by a client.
package methods

import (
	"errors"
	"sync"
)

func work() error

// Link tests its channel for nil, but Up leaves a closed one there.
type Link struct{ frames chan int }

func (l *Link) Down() {
	if l.frames != nil {
		close(l.frames) // want `close of l.frames, which may already be closed`
		l.frames = nil
	}
}

func (l *Link) Up() error {
	l.frames = make(chan int)
	if err := work(); err != nil {
		close(l.frames)
		return err
	}
	return nil
}

// Watcher guards one close and not the other.
type Watcher struct {
	once sync.Once
	done chan int
}

func (w *Watcher) Stop() { w.once.Do(func() { close(w.done) }) }

func (w *Watcher) Fail() {
	close(w.done) // want `close of w.done, which may already be closed`
}

// Poller can be started again, but keeps its closed channel.
type Poller struct {
	running bool
	quit    chan int
}

func (p *Poller) Start() { p.running = true }

func (p *Poller) Stop() {
	if p.running {
		p.running = false
		close(p.quit) // want `close of p.quit, which may already be closed`
	}
}

// Ticker makes a new channel for each start.
type Ticker struct {
	running bool
	quit    chan int
}

func (t *Ticker) Start() {
	if !t.running {
		t.running, t.quit = true, make(chan int)
	}
}

func (t *Ticker) Stop() {
	if t.running {
		t.running = false
		close(t.quit)
	}
}

// Queue guards one send and not the other.
type Queue struct {
	mu     sync.Mutex
	closed bool
	jobs   chan int
}

func (q *Queue) Close() {
	q.mu.Lock()
	defer q.mu.Unlock()
	if !q.closed {
		q.closed = true
		close(q.jobs)
	}
}

func (q *Queue) Push(job int) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.closed {
		return errors.New("closed")
	}
	q.jobs <- job
	return nil
}

func (q *Queue) Retry(job int) {
	q.jobs <- job // want `send on q.jobs, which may be closed`
}

// Pipe leaves the order of calls to its users.
type Pipe struct{ data chan int }

func (p *Pipe) Write(n int) { p.data <- n }
func (p *Pipe) Close()      { close(p.data) }

// Feed closes a channel that its own goroutine closes, and one that it sends on.
type Feed struct{ events, errs chan int }

func NewFeed() *Feed {
	f := &Feed{make(chan int), make(chan int)}
	go f.watch()
	go f.report()
	return f
}

func (f *Feed) watch() {
	defer close(f.events) // want `close of f.events, which may already be closed`
	work()
}

func (f *Feed) report() {
	if work() != nil {
		f.errs <- 1 // want `send on f.errs, which may be closed`
	}
}

func (f *Feed) Close() {
	close(f.events)
	close(f.errs)
}

// Pump waits for its goroutine before it closes.
type Pump struct {
	wg  sync.WaitGroup
	out chan int
}

func (p *Pump) Start() {
	p.wg.Add(1)
	go p.run()
}

func (p *Pump) run() {
	defer p.wg.Done()
	p.out <- 1
}

func (p *Pump) Close() {
	p.wg.Wait()
	close(p.out)
}
