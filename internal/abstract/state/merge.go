package state

import (
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
)

// Merging says how to merge two states.
type Merging struct {
	Widen      bool    // the first state is the earlier iterate
	Thresholds []int64 // sorted; where a widened bound may stop
	Intervals  bool    // keep no relation between numbers
}

// A pairing chains the merged symbols that have one symbol in the first state.
type pairing struct{ next int32 }

// Merge returns an upper bound of two states that have the same list of
// roots, and whether it is weaker than a. Evidence is lost.
func (sp *Space) Merge(a, b *State, how Merging) (*State, bool) {
	m := merge{Space: sp, a: a, b: b, out: sp.New(), intervals: how.Intervals}
	out := m.out
	out.reserve(len(a.Vars), min(len(a.defs), len(b.defs)), len(a.Roots))
	out.Reset()
	sp.pairs = append(sp.pairs[:0], zone.Pair{})
	sp.paired = append(sp.paired[:0], pairing{})
	sp.heads = cleared(sp.heads, len(a.Vars))
	for i, t := range a.Roots {
		out.Roots = append(out.Roots, m.pair(t, b.Roots[i]))
	}
	m.definitions()
	for _, p := range sp.pairs[1:] {
		out.infos = append(out.infos, m.info(p))
	}
	sp.merger.Widen, sp.merger.Thresholds, sp.merger.Intervals = how.Widen, how.Thresholds, how.Intervals
	grew := sp.merger.Merge(&out.Zone, &a.Zone, &b.Zone, sp.pairs)
	out.written, out.writer = a.written|b.written, a.writer|b.writer
	return out, grew || m.grew
}

type merge struct {
	*Space
	a, b, out *State
	intervals bool
	grew      bool
}

// lookup returns the merged term that is x in the first state and y in the second.
func (m *merge) lookup(x, y Term) (Term, bool) {
	if x.Var == 0 && x == y {
		return x, true
	}
	for v := m.heads[x.Var]; v != 0; v = m.paired[v].next {
		p := m.pairs[v]
		if off := x.Off - p.A.Off; p.B.Var == y.Var && y.Off-p.B.Off == off && (off == 0 || !m.intervals) {
			return Term{Var: zone.Var(v), Off: off}, true
		}
	}
	return Term{}, false
}

// pair is lookup, but makes a symbol if there is none. The symbol is placed so
// that a value with no offset on either side has none after the merge.
func (m *merge) pair(x, y Term) Term {
	if t, ok := m.lookup(x, y); ok {
		return t
	}
	var off int64
	switch {
	case m.intervals:
	case x.Var != 0:
		off = x.Off
	case y.Var != 0:
		off = y.Off
	}
	// A constant that becomes a symbol, or a symbol that splits in two, is a loss.
	m.grew = m.grew || x.Var == 0 || m.heads[x.Var] != 0
	m.pairs = append(m.pairs, zone.Pair{A: x.Plus(-off), B: y.Plus(-off)})
	m.paired = append(m.paired, pairing{m.heads[x.Var]})
	m.heads[x.Var] = int32(len(m.pairs) - 1)
	return Term{Var: zone.Var(len(m.pairs) - 1), Off: off}
}

// definitions keeps those that both states have on operands that correspond.
func (m *merge) definitions() {
	as, bs := m.a.defs, m.b.defs
	m.taken = cleared(m.taken, len(as))
	for again := true; again; {
		again = false
		skipped := false
		for i := range as {
			if m.taken[i] {
				continue
			}
			d, symbols, matched := &as[i], len(m.pairs), false
			for j := range bs {
				if e := &bs[j]; e.aux == d.aux && e.op == d.op {
					matched = true
					m.taken[i] = m.define(d, e) || m.taken[i]
				}
			}
			again = again || skipped && len(m.pairs) > symbols
			skipped = skipped || matched && !m.taken[i]
		}
	}
	for _, taken := range m.taken {
		m.grew = m.grew || !taken
	}
}

func (m *merge) define(d, e *def) bool {
	a, ok := m.lookup(d.a, e.a)
	if !ok {
		return false
	}
	b, ok := m.lookup(d.b, e.b)
	if !ok || len(m.out.defs) >= 2*keptDefs {
		return false
	}
	if d.op == opEqual && d.v != e.v && d.v.Var == 0 && e.v.Var == 0 {
		if _, shared := m.lookup(d.v, e.v); !shared {
			return false // decided differently, and nothing remembers which way
		}
	}
	m.grew = m.grew || e.dirty&^d.dirty != 0 || e.stale && !d.stale
	m.out.defs = append(m.out.defs, def{d.op, d.stale || e.stale, d.aux, d.dirty | e.dirty, a, b, m.pair(d.v, e.v)})
	return true
}

func (m *merge) info(p zone.Pair) Info {
	x, y := *m.a.Info(p.A), *m.b.Info(p.B)
	// Nil has every site, type and origin.
	switch {
	case p.A.Var == 0 && p.B.Var == 0 || p.A.Off != 0 || p.B.Off != 0: // only a number
		x.Nil, y = nilness.Top, Info{Nil: nilness.Top, Flags: y.Flags & Sized, Calls: y.Calls}
		m.grew = m.grew || m.a.Info(p.A).Nil != nilness.Top
	case p.A.Var == 0:
		x.Flags, x.Site, x.Origin = y.Flags&Old, y.Site, y.Origin
	case p.B.Var == 0:
		y.Flags, y.Site, y.Origin = x.Flags&Old, x.Site, x.Origin
	}
	if x.Nil == nilness.Nil {
		x.Dyn = y.Dyn
	} else if y.Nil == nilness.Nil {
		y.Dyn = x.Dyn
	}
	info := Info{
		Nil:     x.Nil | y.Nil,
		NonZero: m.a.NonZero(p.A) && m.b.NonZero(p.B),
		Flags:   x.Flags&y.Flags | (x.Flags|y.Flags)&Sized,
		intType: common(x.intType, y.intType),
		Dyn:     common(x.Dyn, y.Dyn),
		Text:    common(x.Text, y.Text),
		Site:    common(x.Site, y.Site),
		Origin:  common(x.Origin, y.Origin),
		Used:    common(x.Used, y.Used),
		Calls:   x.Calls | y.Calls,
	}
	m.grew = m.grew || info.Nil != x.Nil || x.NonZero && !info.NonZero || x.Flags&^info.Flags != 0 ||
		info.Dyn != x.Dyn || info.Text != x.Text || info.Site != x.Site || info.Origin != x.Origin
	return info
}

func common[T comparable](x, y T) T {
	if x != y {
		var unknown T
		return unknown
	}
	return x
}
