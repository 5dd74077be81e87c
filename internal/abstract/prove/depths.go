package prove

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/config"
)

// solveAll analyses the whole package under a policy that gives every call a context. It returns nil if that is over budget.
func (c *contexts) solveAll(policy policy) map[*function][]*run {
	limit := baseContextSteps
	for f := range c.funcs {
		if !f.Test {
			limit += contextStepsPerInstr * f.Instrs
		}
	}
	space := state.Scratch()
	defer space.Close()
	sv := c.newSolver(policy, limit, space)
	var roots []*unit
	runs := map[*function][]*run{}
	// Callers come first. What no context reaches is analysed for any caller.
	for _, onlyOpen := range [...]bool{true, false} {
		for _, component := range slices.Backward(c.Effects.Order) {
			for _, fn := range component {
				if f := c.funcs[fn]; !f.Test && !f.faulty.Load() && (onlyOpen && f.open || !onlyOpen && sv.counts[f] == 0) {
					roots = append(roots, sv.offer(f, "", nil))
					sv.settle()
				}
			}
		}
	}
	if sv.exhausted() {
		return nil
	}
	seen := map[*unit]bool{}
	for _, u := range roots {
		sv.reach(u, seen, runs)
	}
	return runs
}

// deepen analyses the package at each depth up to that of the options.
//
// A deeper analysis alone may prove less: it widens at other places, and it
// uses up a function's contexts or the package's budget sooner. Each depth is
// sound, so what any of them proves is proved.
func (c *contexts) deepen() {
	policies := []policy{callStrings{0}, functional{}}
	if c.Options.Context == config.CallString {
		policies = nil
		for k := range min(c.Options.K, maxDepth) + 1 {
			policies = append(policies, callStrings{k})
		}
	}
	contexts := 0
	for _, policy := range policies {
		runs, n := c.solveAll(policy), 0
		for _, list := range runs {
			n += len(list)
		}
		if runs == nil {
			return
		}
		if c.depths = append(c.depths, runs); n == contexts {
			return // no call string is this long
		}
		contexts = n
	}
}
