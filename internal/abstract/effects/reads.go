package effects

import "github.com/absvet/absvet/internal/ir"

// A Filter is a set of classes of memory that may have extra members.
type Filter [4]uint64

func filterBit(l Loc) (word int, bit uint64) {
	if l.Owner() != 0 {
		l = Wild.In(l.Owner())
	}
	h := uint64(l) * 0x9e3779b97f4a7c15 >> 56
	return int(h >> 6), 1 << (h & 63)
}

func (f *Filter) add(l Loc) {
	word, bit := filterBit(l)
	f[word] |= bit
}

// Has reports whether reading the classes in f may reveal the content of a cell of class l.
func (f *Filter) Has(l Loc) bool {
	has := func(l Loc) bool {
		word, bit := filterBit(l)
		return f[word]&bit != 0
	}
	return has(l) || l.Owner() == 0 && (l.Aggregate() || has(Plain(l.Class())) || has(Plain(ir.Struct)))
}

// Reads returns the classes of memory that fn and its callees in the package load from.
func (a *Analysis) Reads(fn *ir.Func) *Filter {
	a.readsOnce.Do(func() {
		a.reads = make([]*Filter, len(a.sets))
		for _, component := range a.Order {
			f := new(Filter)
			for _, fn := range component {
				a.reads[fn.Index] = f
			}
			for _, fn := range component {
				a.addReads(f, fn)
			}
		}
	})
	return a.reads[fn.Index]
}

func (a *Analysis) addReads(f *Filter, fn *ir.Func) {
	for in := range fn.Instructions() {
		switch in.Op {
		case ir.OpLoad:
			if in.Dst() != ir.NoReg {
				f.add(a.Target(fn, in.Args[0], fn.Regs[in.Dst()].Shape.Class))
			}
		case ir.OpCall:
			targets, _ := a.Targets(fn, in)
			for _, t := range targets {
				if t.Index < len(a.reads) && a.reads[t.Index] != nil {
					for i, word := range a.reads[t.Index] {
						f[i] |= word
					}
				}
			}
		}
	}
}
