package mutexes

import (
	"errors"
	"log"
	"sync"
)

func work() error

type store struct {
	mu    sync.Mutex
	rw    sync.RWMutex
	cond  *sync.Cond
	items map[string]int
	safe  bool
}

func (s *store) deferredAndExplicit(key string) error {
	s.mu.Lock()
	defer s.mu.Unlock() // want `Unlock of s.mu, which may not be locked`
	if _, ok := s.items[key]; !ok {
		s.mu.Unlock()
		return errors.New("missing")
	}
	return nil
}

func (s *store) fallsThrough() {
	s.mu.Lock()
	if work() != nil {
		s.mu.Unlock()
	}
	s.mu.Unlock() // want `Unlock of s.mu, which may not be locked`
}

func (s *store) returnsWhileReleased() error {
	s.mu.Lock()
	defer s.mu.Unlock() // want `Unlock of s.mu, which may not be locked`
	s.mu.Unlock()
	if err := work(); err != nil {
		return err
	}
	s.mu.Lock()
	return nil
}

func (s *store) unlocksInLoop(keys []string) {
	s.mu.Lock()
	for range keys {
		s.mu.Unlock() // want `Unlock of s.mu, which may not be locked`
	}
}

func (s *store) wrongMode() {
	s.rw.RLock()
	defer s.rw.Unlock() // want `Unlock of s.rw, which is locked in the other mode`
}

func (s *store) upgrades(key string) {
	s.rw.RLock()
	defer s.rw.RUnlock() // want `RUnlock of s.rw, which may not be locked`
	if s.items[key] == 0 {
		s.rw.RUnlock()
		s.rw.Lock()
		s.items[key] = 1
		s.rw.Unlock()
	}
}

func (s *store) upgradeHeld() {
	s.rw.RUnlock()
	defer s.rw.RLock()
	s.rw.Lock()
	defer s.rw.Unlock()
}

func (s *store) upgradesProperly() {
	s.rw.RLock()
	s.upgradeHeld()
	s.rw.RLock()
	s.rw.RUnlock()
	s.rw.RUnlock()
}

func (s *store) locksSometimes(key string) {
	if key != "" {
		s.mu.Lock()
	}
	work()
	s.mu.Unlock() // want `Unlock of s.mu on a path that has not locked it`
}

func (s *store) unlocksBeforeLocking() error {
	if err := work(); err != nil {
		s.mu.Unlock() // want `Unlock of s.mu on a path that has not locked it`
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return nil
}

func (s *store) toldWhetherHeld(held bool) {
	if !held {
		s.mu.Lock()
	}
	s.mu.Unlock()
}

func (s *store) correlated() {
	if s.safe {
		s.mu.Lock()
	}
	work()
	if s.safe {
		s.mu.Unlock()
	}
}

func (s *store) conditionalDefer() {
	if s.safe {
		s.mu.Lock()
		defer s.mu.Unlock()
	}
	work()
}

func (s *store) flagInClosure() {
	s.mu.Lock()
	locked := true
	defer func() {
		if locked {
			s.mu.Unlock()
		}
	}()
	if work() != nil {
		return
	}
	s.mu.Unlock()
	locked = false
}

func (s *store) ignoresTryLock() {
	s.mu.TryLock()
	s.mu.Unlock() // want `Unlock of s.mu, which may not be locked`
}

func (s *store) obeysTryLock() {
	if !s.mu.TryLock() {
		s.mu.Lock()
	}
	s.mu.Unlock()
	if s.mu.TryLock() {
		defer s.mu.Unlock()
	}
}

func (s *store) release() { s.mu.Unlock() }

func (s *store) finishAndUnlock() error {
	defer s.mu.Unlock()
	return work()
}

func (s *store) calleeUnlocks() {
	s.mu.Lock()
	s.finishAndUnlock()
	s.release() // want `Unlock of s.mu, which may not be locked, in s.release`
}

// acquire leaves the mutex locked just if it succeeds.
func (s *store) acquire() error {
	s.mu.Lock()
	if s.items == nil {
		s.mu.Unlock()
		return errors.New("closed")
	}
	return nil
}

func (s *store) checksAcquire() error {
	if err := s.acquire(); err != nil {
		return err
	}
	defer s.mu.Unlock()
	return work()
}

func (s *store) defersTooEarly() error {
	err := s.acquire()
	defer s.mu.Unlock() // want `Unlock of s.mu, which may not be locked`
	return err
}

func (s *store) guard() func() {
	s.mu.Lock()
	return s.mu.Unlock
}

func (s *store) releasesTwice() {
	release := s.guard()
	release()
	release() // want `Unlock of mutex mu, which may not be locked, in release`
}

func (s *store) waits() {
	s.cond.L.Lock()
	for len(s.items) == 0 {
		s.cond.Wait()
	}
	s.cond.L.Unlock()
}

func (s *store) dies() {
	s.mu.Lock()
	if err := work(); err != nil {
		s.mu.Unlock()
		log.Fatal(err)
	}
	s.mu.Unlock()
}

func (s *store) handsOver() {
	s.mu.Lock()
	go s.release()
	s.mu.Lock()
	s.mu.Unlock()
}

func handOverHand(list []*store) {
	for i := range list {
		list[i].mu.Lock()
	}
	for i := range list {
		list[i].mu.Unlock()
	}
}

func neverLocked() {
	var mu sync.Mutex
	mu.Unlock() // want `Unlock of mu, which is not locked yet`
}

type embedded struct{ sync.Mutex }

func (e *embedded) twice() {
	e.Lock()
	e.Unlock()
	e.Unlock() // want `Unlock of e.*, which is not locked`
}
