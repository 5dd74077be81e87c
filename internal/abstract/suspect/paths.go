package suspect

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/abstract/fixpoint"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

// choose picks at most limit paths that together have as much different evidence as possible.
func (se *searcher) choose(paths []*state.State, limit int) []*state.State {
	if len(paths) <= 1 {
		return paths
	}
	paths = paths[:min(len(paths), 16*limit)]
	starts := make([]int, 0, len(paths)+1)
	features := se.features[:0]
	for _, s := range paths {
		starts = append(starts, len(features))
		s.Tags(func(t state.Tag) { features = append(features, int64(t)) })
		for i, t := range s.Roots {
			if r := s.Bounds(t); r.Lo == r.Hi && uint64(r.Lo) <= 1 {
				features = append(features, -4*int64(i)-r.Lo-1)
			} else if s.Info(t).Nil == nilness.NonNil {
				features = append(features, -4*int64(i)-3)
			}
		}
		se.Steps += s.Size()
	}
	starts, se.features = append(starts, len(features)), features
	var chosen []*state.State
	for len(chosen) < limit {
		best, most := 0, 0
		for i := range paths {
			n := 0
			for _, f := range features[starts[i]:starts[i+1]] {
				n += int(state.Truth(f != 0).Off)
			}
			if n > most {
				best, most = i, n
			}
		}
		if most == 0 && len(chosen) > 0 {
			break
		}
		chosen = append(chosen, paths[best])
		for i := starts[best]; i < starts[best+1]; i++ {
			if covered := features[i]; covered != 0 {
				for j, f := range features {
					if f == covered {
						features[j] = 0
					}
				}
			}
		}
	}
	return chosen
}

// generalize turns the paths that have been round a loop once into paths for
// any later iteration. Numbers that the loop changes are forgotten, down to what its invariant says.
func (se *searcher) generalize(loop fixpoint.Element) []*state.State {
	head := se.fn.Blocks[loop.Node]
	paths := se.choose(se.pending[loop.Node], maxLoopPaths)
	if len(paths) == 0 || se.invariants[loop.Node] == nil {
		return nil
	}
	var writes effects.Set
	se.loopWrites(&writes, loop)
	var later []*state.State
	for _, path := range paths {
		s := se.Space.Borrow(path)
		s.ForgetResults()
		// A range loop keeps its first length, so a slice that has shrunk under it stays shorter.
		kept := func(v term) bool { return head.Ranges && se.shrunk(s, v) }
		s.ForgetCells(func(l effects.Loc, v term) bool {
			return (counts(l.Class()) || l == effects.MapEntry) && writes.Clobbers(l) && !kept(v)
		})
		for i, r := range se.fn.Live.In(head) {
			root, shape := &s.Roots[len(se.fn.Inputs)+i], se.fn.Facts[r].Shape
			if se.fn.Regs[r].Block == head && counts(shape.Class) && !untouched(s, *root) && !kept(*root) {
				*root = se.Maker.Unknown(s, shape)
			}
		}
		if se.Space.Apply(s, se.invariants[loop.Node], s.Roots, &state.Import{Maker: se.Maker}) {
			later = append(later, se.Space.Project(s, s.Roots))
		}
		se.Space.Return(s)
	}
	return later
}

func counts(c ir.Class) bool { return c == ir.Int || c == ir.String || c == ir.Slice }

// untouched reports whether v is still the zero or the -1 that the code wrote.
func untouched(s *state.State, v term) bool {
	r := s.Range(v)
	return v.Off == 0 && r.Lo == r.Hi && summary.KindOf(r.LoTag) == summary.Source
}

func (se *searcher) loopWrites(writes *effects.Set, e fixpoint.Element) {
	for _, in := range se.fn.Blocks[e.Node].Instrs {
		se.Effects.Add(writes, se.fn.Func.Func, in)
	}
	for _, inner := range e.Body {
		se.loopWrites(writes, inner)
	}
}

// shrunk reports whether the slice v is what remains after an element was cut out of the middle.
func (se *searcher) shrunk(s *state.State, v term) bool {
	def := se.fn.Regs[s.Info(v).Origin].Def
	return def != nil && def.Op == ir.OpAppend && !slices.ContainsFunc(def.Args, func(r ir.Reg) bool {
		part := se.fn.Regs[r].Def
		return part == nil || part.Op != ir.OpSlice || se.fn.Regs[part.Args[0]].Shape.Class != ir.Slice
	})
}
