package solve

import (
	"math/bits"

	"github.com/absvet/absvet/internal/concrete/term"
)

// want tries to make x have the value n, or one near it. It changes nothing if it fails at once.
func (s *Solver) want(x term.ID, n int64) bool {
	t := &s.Trace.Terms[x]
	now, known := s.eval(x)
	if known && now == n {
		return true
	}
	s.Work++
	if s.fuel--; s.fuel < 0 {
		return false
	}
	switch t.Op {
	case term.Const:
		return false
	case term.Not:
		return s.want(t.X, n^1)
	case term.Convert:
		return s.wantConverted(t, n)
	case term.Linked:
		return s.wantLinked(t, n)
	case term.Equal, term.Less:
		return s.either(t, func(side, other term.ID, first bool) bool { return s.wantCompared(t, side, other, first, n != 0) })
	}
	if !t.Op.Binary() {
		return s.write(t, n)
	}
	if t.Op == term.Or || t.Op == term.Add || t.Op == term.Xor {
		// A number that is put together from bytes.
		if left, right := s.mask(t.X, 12), s.mask(t.Y, 12); left&right == 0 && uint64(n)&t.Shape.Mask()&^(left|right) == 0 {
			return s.want(t.X, t.Shape.Wrap(n&int64(left))) && s.want(t.Y, t.Shape.Wrap(n&int64(right)))
		}
	}
	return s.either(t, func(side, other term.ID, first bool) bool {
		own, _ := s.eval(side)
		fixed, _ := s.eval(other)
		operand, ok := invert(t.Op, first, own, fixed, n)
		return ok && s.want(side, t.Shape.Wrap(operand))
	})
}

// either tries both operands of t.
func (s *Solver) either(t *term.Term, try func(side, other term.ID, first bool) bool) bool {
	first := s.choose(2) == 0
	for range 2 {
		side, other := t.X, t.Y
		if !first {
			side, other = other, side
		}
		if s.Trace.Terms[side].Op != term.Const && try(side, other, first) {
			return true
		}
		first = !first
	}
	return false
}

// invert returns the operand, now own, that makes an operator give n beside the other one.
func invert(op term.Op, first bool, own, other, n int64) (int64, bool) {
	switch {
	case op == term.Add:
		return n - other, true
	case op == term.Sub && first:
		return n + other, true
	case op == term.Sub:
		return other - n, true
	case op == term.Xor:
		return n ^ other, true
	case op == term.And:
		return own&^other | n&other, true
	case op == term.Or:
		return n&^other | own&other, true
	case op == term.Mul && other != 0:
		if q := n / other; n%other == 0 || q != own && (n > own*other) == (q*other > n) {
			return q, true
		} else if (n > own*other) == (other > 0) {
			return q + term.Truth(n > 0), true
		} else {
			return q - term.Truth(n < 0), true
		}
	case op == term.Quo && first:
		return n * other, true
	case op == term.Quo && n != 0:
		return other / n, true
	case op == term.Quo:
		return other + 1, true
	case op == term.Rem && first && other != 0:
		return own - own%other + n, true
	case op == term.Shl && first:
		return int64(uint64(n) >> uint64(other)), true
	case op == term.Shl && other != 0 && n != 0:
		return int64(bits.Len64(uint64(n)) - bits.Len64(uint64(other))), true
	case op == term.Shr && first:
		return n<<uint64(other) | own&(1<<uint64(other)-1), true
	}
	return 0, false
}

// mask returns the bits that may be set in x, within its shape.
func (s *Solver) mask(x term.ID, depth int) uint64 {
	t := &s.Trace.Terms[x]
	all := t.Shape.Mask()
	switch s.Work++; {
	case t.Op == term.Const:
		return uint64(t.Value)
	case depth == 0:
	case t.Op == term.Convert && !s.Trace.Terms[t.X].Shape.Signed:
		return all & s.mask(t.X, depth-1)
	case t.Op == term.And:
		return all & s.mask(t.X, depth-1) & s.mask(t.Y, depth-1)
	case t.Op == term.Or:
		return all & (s.mask(t.X, depth-1) | s.mask(t.Y, depth-1))
	case t.Op == term.Shl && s.Trace.Terms[t.Y].Op == term.Const:
		return all & (s.mask(t.X, depth-1) << uint64(s.Trace.Terms[t.Y].Value))
	}
	return all
}

func (s *Solver) wantConverted(t *term.Term, n int64) bool {
	from := s.Trace.Terms[t.X].Shape
	if t.Shape.Wrap(from.Wrap(n)) != n {
		return false
	}
	// A narrowing conversion also gives n for what differs in the bits that it drops.
	if now, _ := s.eval(t.X); t.Shape.Spare > from.Spare && s.choose(2) == 1 {
		return s.want(t.X, from.Wrap(now&^int64(t.Shape.Mask())|n&int64(t.Shape.Mask())))
	}
	return s.want(t.X, from.Wrap(n))
}

func (s *Solver) wantLinked(t *term.Term, n int64) bool {
	from := s.Trace.Terms[t.X].Value
	switch s.choose(3) {
	case 1:
		return s.want(t.X, n)
	case 2:
		if t.Value != 0 {
			return s.want(t.X, int64(float64(from)*float64(n)/float64(t.Value)))
		}
	}
	return s.want(t.X, from+n-t.Value)
}

// wantCompared changes one side of a comparison.
func (s *Solver) wantCompared(t *term.Term, side, other term.ID, first, holds bool) bool {
	bound, _ := s.eval(other)
	if t.Op == term.Equal && holds {
		return s.want(side, bound)
	}
	if t.Op == term.Equal {
		step := [...]int64{1, -1, 2, -2, 7, 32}[s.choose(6)]
		return s.want(side, t.Shape.Wrap(bound+step)) || s.want(side, t.Shape.Wrap(bound-step))
	}
	lo, hi := t.Shape.Range()
	direction, limit := int64(1), hi
	if first == holds {
		direction, limit = -1, lo
	}
	if holds && bound == limit {
		return false
	}
	nearest := bound + direction*term.Truth(holds)
	far := nearest
	switch s.choose(6) {
	case 0:
		if direction > 0 && !s.failing && s.isBinaryLength(side, 6) {
			far += 24 // a decoder that wants more bytes will soon want more again
		}
	case 1:
		far += direction
	case 2:
		far += direction * s.Rand.Int64N(16)
	case 3:
		if far = 0; direction > 0 {
			far = nearest*2 + 100
		}
	case 4:
		if direction > 0 {
			far = int64(s.mask(side, 12)) & hi
		}
	}
	if far != nearest && t.Shape.Wrap(far) == far && t.Shape.Less(nearest, far) == (direction > 0) && s.want(side, far) {
		return true
	}
	return s.want(side, nearest)
}

// isBinaryLength reports whether x is the length of a text that is padded with zeros, less something.
func (s *Solver) isBinaryLength(x term.ID, depth int) bool {
	t := &s.Trace.Terms[x]
	if t.Op == term.Input && s.Trace.Domains[t.X].Text {
		_, pad := s.Input.Text(term.Var(t.X))
		return pad == 0
	}
	return depth > 0 && (t.Op == term.Sub || t.Op == term.Convert) && s.isBinaryLength(t.X, depth-1)
}
