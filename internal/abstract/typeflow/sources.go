package typeflow

import (
	"golang.org/x/tools/container/intsets"

	"github.com/absvet/absvet/internal/ir"
)

// sources says which registers of one function each is computed from, or together with.
type sources struct {
	fn       *ir.Func
	assigned map[ir.Reg][]ir.Reg // what is stored at each address
	sets     map[ir.Reg]*intsets.Sparse
}

// parameters stands in a set for all of them, since a caller chooses them together.
const parameters = int(ir.NoReg)

func (x *index) sourcesOf(fn *ir.Func) *sources {
	s := x.sources[fn]
	if s == nil {
		s = &sources{fn, map[ir.Reg][]ir.Reg{}, map[ir.Reg]*intsets.Sparse{}}
		for in := range fn.Instructions() {
			if in.Op == ir.OpStore {
				s.assigned[in.Args[0]] = append(s.assigned[in.Args[0]], in.Args[1])
			}
		}
		x.sources[fn] = s
	}
	return s
}

// shared reports whether a and b have a source in common.
func (s *sources) shared(a, b ir.Reg) bool { return s.of(a).Intersects(s.of(b)) }

func (s *sources) of(r ir.Reg) *intsets.Sparse {
	if s.sets[r] == nil {
		set := new(intsets.Sparse)
		s.add(set, r)
		s.sets[r] = set
	}
	return s.sets[r]
}

func (s *sources) add(set *intsets.Sparse, regs ...ir.Reg) {
	for _, r := range regs {
		info := &s.fn.Regs[r]
		if known := s.sets[r]; known != nil {
			set.UnionWith(known)
			continue
		}
		if r == ir.NoReg || info.Kind == ir.RegConst || info.Kind == ir.RegFunc || !set.Insert(int(r)) {
			continue
		}
		switch info.Kind {
		case ir.RegParam, ir.RegFree:
			set.Insert(parameters)
		case ir.RegInstr:
			s.add(set, info.Def.Args...)
			s.add(set, info.Def.Dsts...)
			s.add(set, s.assigned[r]...)
		case ir.RegPhi:
			s.add(set, info.Block.Params...)
			for _, pred := range info.Block.Preds {
				for _, e := range pred.Succs {
					if e.To == info.Block {
						s.add(set, e.Args...)
					}
				}
				s.add(set, controls(pred))
			}
		}
	}
}

// controls returns the nearest condition on the way through b.
func controls(b *ir.Block) ir.Reg {
	for len(b.Succs) < 2 && len(b.Preds) == 1 {
		b = b.Preds[0]
	}
	if len(b.Succs) < 2 {
		return ir.NoReg
	}
	return b.Succs[0].Cond
}
