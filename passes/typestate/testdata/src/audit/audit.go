package audit

import "sync/atomic"

type Server struct {
	state atomic.Int32
	done  chan int
	idle  chan int
}

func (s *Server) Stop() {
	close(s.done) // want `close of s.done, which may already be closed`
}

func guardedByAtomic(s *Server) {
	close(s.idle)
	if s.state.Load() == 0 {
		close(s.idle) // want `close of s.idle, which may already be closed`
	}
}
