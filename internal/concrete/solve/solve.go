// Package solve finds an input on which a run decides a condition the other way.
//
// It works on the terms of one trace. The value that a condition should have is
// passed down its term, through the inverse of each operator, until it arrives at a
// number of the input or at an edit of a text. Earlier conditions that this breaks
// are mended in the same way, with what has not been set yet. The method is
// neither complete nor exact: the next run is the judge.
package solve

import (
	"math/rand/v2"

	"github.com/absvet/absvet/internal/concrete/term"
)

const (
	attempts = 6
	repairs  = 3
)

// An Input tells the solver about the variables of a trace.
type Input interface {
	// Text returns the bytes of a text variable, and the byte that it is padded with.
	Text(v term.Var) (text string, pad byte)
	// TypeChoice returns a value of v that gives its interface value a type, or denies it one.
	TypeChoice(v term.Var, typ int32, has bool) (int64, bool)
	// Free reports whether v may be changed to fail a check.
	Free(v term.Var) bool
}

// An Edit gives a variable a new value.
type Edit struct {
	Var  term.Var
	N    int64
	Text string
}

// A Solver answers questions about the trace of the latest run.
type Solver struct {
	Trace *term.Trace
	Input Input
	Rand  *rand.Rand
	// Work counts the terms that have been visited.
	Work int

	drafts  []draft
	changed uint64 // the term.Bit of all that the drafts change
	attempt int
	failing bool // the goal is a failure
	fuel    int
	memo    []memo
	stamp   uint32
}

// Flip returns edits that give the condition of Path[i] another value, which for
// a term.Pick is want. Exact says that the earlier conditions seem to stand.
// A round above 0 skips the most obvious solution.
func (s *Solver) Flip(i int, want int64, round int) (edits []Edit, exact bool) {
	d := s.Trace.Path[i]
	for s.attempt = min(round, 1); s.attempt < attempts; s.attempt++ {
		s.drafts, s.changed, s.fuel, s.failing = s.drafts[:0], 0, 200, d.Role == term.Check && want == 0
		s.stamp++
		if !s.want(d.Cond, want) || len(s.drafts) == 0 || !s.agrees(d.Cond, want) {
			continue
		}
		if edits == nil {
			edits = s.edits()
		}
		if s.failing = false; s.mend(i) && s.agrees(d.Cond, want) {
			return s.edits(), true
		}
	}
	return edits, false
}

func (s *Solver) agrees(x term.ID, want int64) bool {
	n, known := s.eval(x)
	return !known || n == want
}

// mend restores the conditions before Path[end].
func (s *Solver) mend(end int) bool {
	for left := repairs; ; left-- {
		broken := s.firstBroken(end)
		if broken == 0 {
			return true
		}
		if left == 0 || !s.want(broken, s.Trace.Terms[broken].Value) {
			return false
		}
	}
}

func (s *Solver) firstBroken(end int) term.ID {
	s.Work += end / 8
	for _, d := range s.Trace.Path[:end] {
		if x := &s.Trace.Terms[d.Cond]; x.Vars&s.changed != 0 && d.Role <= term.Check && !s.agrees(d.Cond, x.Value) {
			return d.Cond
		}
	}
	return 0
}

// choose returns a number below n: 0 on the first attempt, and any later on.
func (s *Solver) choose(n int) int {
	if s.attempt == 0 {
		return 0
	}
	return s.Rand.IntN(n)
}

type memo struct {
	stamp uint32
	known bool
	value int64
}

// eval returns the value of x under the drafts. It is unknown if it reads what they have removed.
func (s *Solver) eval(x term.ID) (int64, bool) {
	t := &s.Trace.Terms[x]
	if t.Vars&s.changed == 0 {
		return t.Value, true
	}
	if int(x) >= len(s.memo) {
		s.memo = append(s.memo, make([]memo, len(s.Trace.Terms)-len(s.memo))...)
	}
	if s.memo[x].stamp != s.stamp {
		s.Work++
		n, known := s.compute(t)
		s.memo[x] = memo{s.stamp, known, n}
	}
	return s.memo[x].value, s.memo[x].known
}

func (s *Solver) compute(t *term.Term) (int64, bool) {
	if !t.Op.Computed() {
		return s.read(t)
	}
	x, known := s.eval(t.X)
	switch {
	case !known:
		return t.Value, false
	case t.Op == term.Linked:
		return t.Value, x == s.Trace.Terms[t.X].Value
	case !t.Op.Binary():
		return t.Shape.Apply(t.Op, x, 0), true
	}
	y, known := s.eval(t.Y)
	return t.Shape.Apply(t.Op, x, y), known
}
