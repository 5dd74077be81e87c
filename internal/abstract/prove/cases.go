package prove

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/ir"
)

func (pr *prover) Leave(s *state.State, in *ir.Instr) {
	if pr.coarse {
		return
	}
	roots := pr.Results(s, in)
	s.ForgetElements()
	for _, t := range roots {
		pr.returned |= s.Info(t).Calls
	}
	pr.returned |= pr.blocks[pr.Block.Index].promising
	add := func(s *state.State) {
		pr.returns[pr.Block.Index] = append(pr.returns[pr.Block.Index], pr.Space.Project(s, roots))
	}
	// A caller learns what a predicate tests from its two cases.
	if n := len(in.Args); n > 0 && pr.fn.Facts[in.Args[n-1]].Shape.Class == ir.Bool {
		last := roots[len(roots)-1]
		if x, _ := s.Tested(last); x != last {
			for _, want := range [...]bool{true, false} {
				side := pr.Space.Borrow(s)
				if side.AssumeTruth(last, want, 0) {
					add(side)
				}
				pr.Space.Return(side)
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
	if pr.Round != nil && pr.Options.Context == config.CallString && pr.Options.K == 0 {
		room = 1
	}
	var cases partitions
	for _, s := range slices.Concat(pr.returns...) {
		cases = pr.absorb(cases, s, room, true, func(o *state.State) (distance int) {
			for i, class := range classes {
				if root := len(f.Inputs) + i; machine.VerdictOf(s, s.Roots[root], class) != machine.VerdictOf(o, o.Roots[root], class) {
					if distance++; i == len(classes)-1 {
						distance += len(classes) // an error or an ok counts most
					}
				}
			}
			return distance
		})
	}
	if pr.coarse || pr.pkg.mayRecover(f.Func.Func) {
		s := pr.Space.New()
		s.Reset()
		for range len(f.Inputs) + len(classes) {
			s.Roots = append(s.Roots, pr.Maker.Unknown(s, ir.Shape{}))
		}
		cases = partitions{s}
	}
	sum := new(summary.Summary)
	for _, c := range cases {
		if pr.Round != nil {
			pr.unlink(c, classes)
		}
		c = pr.Keep(c)
		sum.Cases = append(sum.Cases, summary.Case{State: c})
		if sum.Joined == nil {
			sum.Joined = c
		} else {
			sum.Joined = pr.Keep(pr.join(sum.Joined, c))
		}
	}
	return sum
}

// unlink gives numeric results symbols of their own, since a domain without relations cannot equate them with a parameter.
func (pr *prover) unlink(c *state.State, classes []ir.Class) {
	for i, class := range classes {
		if root := &c.Roots[len(pr.fn.Inputs)+i]; class == ir.Int {
			*root = c.Number(pr.Round(c.Bounds(*root)))
		}
	}
}
