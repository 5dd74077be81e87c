package zone

import "github.com/absvet/absvet/internal/abstract/domain/interval"

// CounterLimit is where widening stops a bound that moves by small steps from
// a small start. Further small steps leave it there, which is the assumption
// that a 64-bit counter does not wrap. A bound within a step of it is taken for
// a counter's, so it lies far from every mask, power of two and round number.
const CounterLimit = 0x5f3a_91c7_2e64_d80f

const (
	counterStart = 1 << 57 // above every length
	counterStep  = 1 << 16
)

// Counts reports whether the upper bound of r is that of a counter, or of one plus a few lengths.
func Counts(r interval.Interval) bool {
	const lengths = counterStart / 2
	rest := (r.Hi - CounterLimit + counterStep) % lengths
	return r.Hi >= CounterLimit-counterStep && rest <= 2*counterStep
}

// A Pair defines a variable of a merged zone by its values in the two operands.
type Pair struct{ A, B Term }

// A Merger joins and widens zones whose variables are numbered differently.
// Its zero value is ready, and it keeps its scratch memory between calls.
type Merger struct {
	// Widen selects widening, where a is the earlier iterate.
	Widen bool
	// Thresholds are the sorted numbers at which a widened bound may stop.
	Thresholds []int64
	// Intervals drops all differences.
	Intervals bool

	sides   [2]side
	numeric []Var
}

// A side is one operand, seen through the merged zone's variables.
type side struct {
	ranges []interval.Interval
	edges  []int64 // a square matrix over Merger.numeric
	first  []int32 // by the operand's variable: one more than an index into numeric
	next   []int32
}

// Merge makes out an upper bound of a and b, with one variable for each pair.
// pairs[0] is the zero Pair. It reports whether out is weaker than a. Tags are lost.
func (m *Merger) Merge(out, a, b *Zone, pairs []Pair) (grew bool) {
	out.Reset()
	sa, sb := &m.sides[0], &m.sides[1]
	sa.ranges, sb.ranges, m.numeric = sa.ranges[:0], sb.ranges[:0], m.numeric[:0]
	for _, p := range pairs[1:] {
		ra, rb := a.Range(p.A).Interval, b.Range(p.B).Interval
		r := m.bound(ra, rb)
		grew = grew || r != ra
		v := out.Fresh(Range{Interval: r})
		if !m.Intervals && (ra != interval.Top() || a.related(p.A.Var) || shared(pairs, p)) {
			m.numeric = append(m.numeric, v)
			sa.ranges, sb.ranges = append(sa.ranges, ra), append(sb.ranges, rb)
		}
	}
	if len(m.numeric) < 2 {
		return grew
	}
	sa.load(a, m.numeric, func(v Var) Term { return pairs[v].A })
	sb.load(b, m.numeric, func(v Var) Term { return pairs[v].B })
	n := len(m.numeric)
	for i, x := range m.numeric {
		for j, y := range m.numeric {
			ea, eb := sa.edges[i*n+j], sb.edges[i*n+j]
			if i == j || ea == interval.Inf && eb == interval.Inf &&
				(sa.ranges[i].Hi == sb.ranges[i].Hi || sa.ranges[j].Lo == sb.ranges[j].Lo) {
				continue // the intervals of the result say as much
			}
			ca := min(ea, sum(sa.ranges[i].Hi, negate(sa.ranges[j].Lo)))
			cb := min(eb, sum(sb.ranges[i].Hi, negate(sb.ranges[j].Lo)))
			c := max(ca, cb)
			if m.Widen && cb > ca {
				c = relax(cb)
			}
			grew = grew || c > ea
			if implied, _ := out.implied(x, y); c < implied && c <= farthest && len(out.Edges) < MaxEdges {
				out.Edges = append(out.Edges, Edge{X: x, Y: y, C: max(c, -farthest)})
			}
		}
	}
	return grew
}

// relax widens the constant of a difference. The steps are x < y and x <= y.
func relax(c int64) int64 {
	if c <= 0 {
		return max(c, -1)
	}
	return interval.Inf
}

// bound merges two ranges, holding a counter at its limit.
func (m *Merger) bound(a, b interval.Interval) interval.Interval {
	if CounterLimit < b.Hi && b.Hi-CounterLimit <= counterStep {
		b.Hi = CounterLimit
	}
	if -CounterLimit > b.Lo && b.Lo+CounterLimit >= -counterStep {
		b.Lo = -CounterLimit
	}
	joined := a.Join(b)
	if !m.Widen {
		return joined
	}
	r := a.Widen(joined, m.Thresholds)
	if r.Hi == interval.Inf && joined.Hi < counterStart {
		r.Hi = CounterLimit
	}
	if r.Lo == interval.NegInf && joined.Lo > -counterStart {
		r.Lo = -CounterLimit
	}
	return r
}

func (z *Zone) related(v Var) bool {
	for _, e := range z.Edges {
		if e.X == v || e.Y == v {
			return true
		}
	}
	return false
}

// shared reports whether another pair has the same variable as p in the first operand.
func shared(pairs []Pair, p Pair) bool {
	for _, q := range pairs {
		if q.A.Var == p.A.Var && q != p {
			return true
		}
	}
	return false
}

// load fills the matrix with the differences that z states outright.
func (s *side) load(z *Zone, vars []Var, term func(Var) Term) {
	n := len(vars)
	s.edges = filled(s.edges, n*n, interval.Inf)
	s.first = filled(s.first, len(z.Vars), 0)
	s.next = filled(s.next, n, 0)
	for i, v := range vars {
		t := term(v)
		if t.Var == 0 {
			continue
		}
		for j := s.first[t.Var]; j != 0; j = s.next[j-1] {
			d := t.Off - term(vars[j-1]).Off
			s.edges[i*n+int(j-1)], s.edges[int(j-1)*n+i] = d, -d
		}
		s.next[i], s.first[t.Var] = s.first[t.Var], int32(i+1)
	}
	for _, e := range z.Edges {
		for i := s.first[e.X]; i != 0; i = s.next[i-1] {
			for j := s.first[e.Y]; j != 0; j = s.next[j-1] {
				s.edges[int(i-1)*n+int(j-1)] = sum(e.C, term(vars[i-1]).Off-term(vars[j-1]).Off)
			}
		}
	}
}

func filled[T any](buf []T, n int, v T) []T {
	if cap(buf) < n {
		buf = make([]T, n)
	}
	buf = buf[:n]
	for i := range buf {
		buf[i] = v
	}
	return buf
}
