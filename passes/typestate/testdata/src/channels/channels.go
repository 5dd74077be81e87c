package channels

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"
)

func work() error

func twice() {
	c := make(chan int)
	close(c)
	close(c) // want `close of c, which is already closed`
}

type pair struct{ made, unmade chan int }

func closesNil() {
	p := &pair{made: make(chan int)}
	close(p.unmade) // want `p.unmade.*nil`
}

func closesSibling(option func() error) *pair {
	p := &pair{made: make(chan int)}
	if option() != nil {
		close(p.unmade) // want `p.unmade.*nil`
		return p
	}
	go func() { close(p.made) }()
	return p
}

func sendAfterClose(c chan int) {
	close(c)
	c <- 1 // want `send on c, which is closed`
}

func selectSendAfterClose(c chan int) {
	close(c)
	select {
	case c <- 1: // want `send on c, which is closed`
	default:
	}
}

func deferredAndOnError(c chan int) error {
	defer close(c) // want `close of c, which may already be closed`
	if err := work(); err != nil {
		close(c)
		return err
	}
	return nil
}

func inLoop(results []error, failed chan struct{}) {
	for _, err := range results {
		if err != nil {
			close(failed) // want `close of failed, which may already be closed`
		}
	}
}

func inLoopThenBreak(results []error, failed chan struct{}) {
	for _, err := range results {
		if err != nil {
			close(failed)
			break
		}
	}
}

func eachItsOwn(all []chan int, byName map[string]chan int) {
	for _, c := range all {
		close(c)
	}
	for name, c := range byName {
		close(c)
		delete(byName, name)
	}
}

func popsEach(queue []chan int) {
	for len(queue) > 0 {
		close(queue[0])
		queue = queue[1:]
	}
}

func lastOneCloses(n int, c chan int) {
	for i := 0; i < n; i++ {
		if i == n-1 {
			close(c)
		}
	}
}

func countsDown(left int, in, done chan int) {
	for range in {
		if left--; left == 0 {
			close(done)
		}
	}
}

func flagged(c chan int, early bool) {
	closed := false
	if early {
		close(c)
		closed = true
	}
	work()
	if !closed {
		close(c)
	}
}

func sameCondition(c chan int, mode string) {
	if mode == "early" {
		close(c)
	}
	if mode == "late" {
		close(c)
	}
}

func setToNil(c chan int, ticks chan int) {
	for range ticks {
		if c != nil {
			close(c)
			c = nil
		}
	}
}

func closedUnlessFailed(c chan int) (err error) {
	defer func() {
		if err != nil {
			close(c)
		}
	}()
	if err := work(); err != nil {
		return err
	}
	close(c)
	return nil
}

func recovered(c chan int) {
	defer func() { recover() }()
	close(c)
	close(c)
}

func shut(c chan int) { close(c) }

func throughHelper(c chan int) {
	shut(c)
	shut(c) // want `close of c, which may already be closed, in shut`
}

func throughClosure(c chan int) {
	stop := func() {
		close(c) // want `close of c, which may already be closed`
	}
	stop()
	stop()
}

func everyWorkerCloses(jobs []int, out chan int) {
	for _, j := range jobs {
		go func() {
			defer close(out) // want `close of out, which may already be closed`
			_ = j
		}()
	}
}

func retries() (err error) {
	done := make(chan struct{})
	for range 3 {
		go func() {
			err = work()
			close(done) // want `close of done, which may already be closed`
		}()
		if <-done; err == nil {
			break
		}
	}
	return err
}

func parentAndChildClose(c chan int) {
	go func() { close(c) }()
	close(c) // want `close of c, which may already be closed`
}

func lastWorkerCloses(n int32, out chan int) {
	left := n
	for range n {
		go func() {
			if atomic.AddInt32(&left, -1) == 0 {
				close(out)
			}
		}()
	}
}

func closesWithoutWaiting(jobs []int) chan int {
	out := make(chan int)
	for _, j := range jobs {
		go func() { out <- j }()
	}
	close(out) // want `close of out while a goroutine may still send on it`
	return out
}

func waits(jobs []int) chan int {
	out := make(chan int, len(jobs))
	var wg sync.WaitGroup
	for _, j := range jobs {
		wg.Add(1)
		go func() {
			defer wg.Done()
			out <- j
		}()
	}
	wg.Wait()
	close(out)
	return out
}

func givesUp() error {
	result := make(chan error)
	defer close(result) // want `close of result while a goroutine may still send on it`
	go func() { result <- work() }()
	select {
	case err := <-result:
		return err
	case <-time.After(time.Second):
		return errors.New("timeout")
	}
}

func collects(jobs map[int]int) (sum int) {
	out := make(chan int)
	defer close(out)
	for _, j := range jobs {
		go func() { out <- j }()
	}
	for range jobs {
		sum += <-out
	}
	return sum
}

type server struct {
	once    sync.Once
	stopped bool
	flag    atomic.Bool
	a, b, c chan int
	d, e    chan int
}

func (s *server) stopA() { s.once.Do(func() { close(s.a) }) }

func (s *server) stopB() {
	if s.stopped {
		return
	}
	s.stopped = true
	close(s.b)
}

func (s *server) stopC() {
	select {
	case <-s.c:
	default:
		close(s.c)
	}
}

func (s *server) stopD() {
	if s.flag.CompareAndSwap(false, true) {
		close(s.d)
	}
}

func (s *server) renewE() {
	close(s.e)
	s.e = make(chan int)
}

func (s *server) idempotent() {
	for range 2 {
		s.stopA()
		s.stopB()
		s.stopC()
		s.stopD()
		s.renewE()
	}
}

type forgetful struct {
	stopped bool
	done    chan int
}

func (f *forgetful) stop() {
	if !f.stopped {
		close(f.done) // want `close of f.done, which may already be closed`
	}
}

func (f *forgetful) run() {
	defer f.stop()
	if work() != nil {
		f.stop()
	}
}

func cancelled(ctx context.Context, cancel func(), c chan int) {
	cancel()
	close(c)
	select {
	case <-ctx.Done():
	default:
		c <- 1
	}
}

// FN_alias is a known miss: different parameters are taken for different channels.
func FN_alias(a, b chan int) {
	if a == b {
		close(a)
		close(b)
	}
}

type session struct {
	err  error
	done chan int
}

func (s *session) fail(err error) {
	if s.err == nil && err != nil {
		s.err = err
		close(s.done)
	}
}

func firstErrorWins(s *session, read, write error) {
	go s.fail(read)
	go s.fail(write)
}
