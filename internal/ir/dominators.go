package ir

import "slices"

// Dominators is the dominator tree of a function, by the iteration of Cooper,
// Harvey and Kennedy. The recover block counts as a successor of the entry.
type Dominators struct {
	order []*Block // the reachable blocks, in reverse postorder
	rank  []int    // in order, by Block.Index
	idom  []int    // the rank of the immediate dominator, by rank
}

// NewDominators returns the dominator tree of fn.
func NewDominators(fn *Func) *Dominators {
	d := &Dominators{rank: make([]int, len(fn.Blocks))}
	seen := make([]bool, len(fn.Blocks))
	var visit func(b *Block)
	visit = func(b *Block) {
		seen[b.Index] = true
		for _, e := range b.Succs {
			if !seen[e.To.Index] {
				visit(e.To)
			}
		}
		d.order = append(d.order, b)
	}
	if fn.Recover != nil {
		visit(fn.Recover)
	}
	visit(fn.Blocks[0])
	slices.Reverse(d.order)
	d.idom = make([]int, len(d.order))
	for i, b := range d.order {
		d.rank[b.Index] = i
		if len(b.Preds) > 0 {
			d.idom[i] = -1
		}
	}
	for changed := true; changed; {
		changed = false
		for i, b := range d.order {
			common := -1
			for _, pred := range b.Preds {
				if r := d.rank[pred.Index]; d.idom[r] >= 0 {
					common = d.meet(common, r)
				}
			}
			if common >= 0 && common != d.idom[i] {
				d.idom[i], changed = common, true
			}
		}
	}
	return d
}

// meet returns the nearest common dominator of two ranks, of which x may be -1 for none.
func (d *Dominators) meet(x, y int) int {
	for x >= 0 && x != y {
		if x > y {
			x = d.idom[x]
		} else {
			y = d.idom[y]
		}
	}
	return y
}

func (d *Dominators) Dominates(a, b *Block) bool {
	r := d.rank[a.Index]
	return r == 0 || d.meet(r, d.rank[b.Index]) == r
}
