package interp

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/ir"
)

func (pr *prover) leave(s *state.State, in *ir.Instr) {
	if pr.coarse {
		return
	}
	roots := pr.results(s, in)
	s.ForgetElements()
	for _, t := range roots {
		pr.returned |= s.Info(t).Calls
	}
	pr.returned |= pr.blocks[pr.block.Index].promising
	add := func(s *state.State) {
		pr.returns[pr.block.Index] = append(pr.returns[pr.block.Index], pr.space.Project(s, roots))
	}
	// A caller learns what a predicate tests from its two cases.
	if n := len(in.Args); n > 0 && pr.fn.regs[in.Args[n-1]].shape.Class == ir.Bool {
		last := roots[len(roots)-1]
		if x, _ := s.Tested(last); x != last {
			for _, want := range [...]bool{true, false} {
				side := pr.space.Borrow(s)
				if side.AssumeTruth(last, want, 0) {
					add(side)
				}
				pr.space.Return(side)
			}
			return
		}
	}
	add(s)
}

// summary returns the cases in which the function, as last solved, returns.
func (pr *prover) summary() *summary.Summary {
	f := pr.fn
	results := f.Sig.Results()
	classes := make([]ir.Class, results.Len())
	for i := range classes {
		classes[i] = ir.ShapeOf(results.At(i).Type(), pr.Program.Sizes).Class
	}
	room := maxPartitions
	if pr.round != nil && pr.opts.Context == config.CallString && pr.opts.K == 0 {
		room = 1
	}
	var cases partitions
	for _, s := range slices.Concat(pr.returns...) {
		cases = pr.absorb(cases, s, room, true, func(o *state.State) (distance int) {
			for i, class := range classes {
				if root := len(f.inputs) + i; verdictOf(s, s.Roots[root], class) != verdictOf(o, o.Roots[root], class) {
					if distance++; i == len(classes)-1 {
						distance += len(classes) // an error or an ok counts most
					}
				}
			}
			return distance
		})
	}
	if pr.coarse || pr.mayRecover(f.Func) {
		s := pr.space.New()
		s.Reset()
		for range len(f.inputs) + len(classes) {
			s.Roots = append(s.Roots, pr.maker.Unknown(s, ir.Shape{}))
		}
		cases = partitions{s}
	}
	sum := new(summary.Summary)
	for _, c := range cases {
		if pr.round != nil {
			pr.unlink(c, classes)
		}
		c = pr.keep(c)
		sum.Cases = append(sum.Cases, summary.Case{State: c})
		if sum.Joined == nil {
			sum.Joined = c
		} else {
			sum.Joined = pr.keep(pr.join(sum.Joined, c))
		}
	}
	return sum
}

// unlink gives numeric results symbols of their own, since a domain without relations cannot equate them with a parameter.
func (pr *prover) unlink(c *state.State, classes []ir.Class) {
	for i, class := range classes {
		if root := &c.Roots[len(pr.fn.inputs)+i]; class == ir.Int {
			*root = c.Number(pr.round(c.Bounds(*root)))
		}
	}
}

// keep returns a copy of s that outlives the analysis of the function, and makes sense in another.
func (m *machine) keep(s *state.State) *state.State {
	s = m.space.Extract(s, s.Roots)
	s.Detach(false)
	return s
}
