// Package typestate reports a close of a closed or nil channel, a send after
// close, an unlock of an unlocked mutex, and a use after Close.
//
// Here the early return unlocks twice, which ends the program:
//
//	s.mu.Lock()
//	defer s.mu.Unlock() // s.mu may not be locked
//	if s.closed {
//		s.mu.Unlock()
//		return ErrClosed
//	}
//
// Leave the unlocking to the deferred call:
//
//	if s.closed {
//		return ErrClosed
//	}
//
// The check follows fields, deferred calls, closures, goroutines and callees,
// also in other packages. It knows that two tests of one condition agree, so a
// close behind a flag, a sync.Once or a select is not reported.
package typestate
