package witness

import (
	"slices"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

const (
	maxSeeds   = 24
	maxCallers = 4 // that are tried for one function
)

// seeds returns the texts that the entry was given and that the failure depends on.
func (r *run) seeds(at Site) (texts []string) {
	blamed := r.blames(at)
	for _, n := range r.all() {
		if n.domain.Text && n.origin != guessed && (n.unusual() || blamed[n] != blameless) {
			texts = append(texts, n.choice.text)
		}
	}
	return texts
}

// extend tries to carry the texts of inner witnesses outwards: to a function that
// other packages can call, or at least to one that takes its text from the world.
func (b *board) extend(starts []*start) {
	seeds := map[*ir.Func][]string{}
	for _, w := range b.witnesses() {
		if w.Class == verdict.Inner && w.Within == verdict.Data {
			for _, text := range w.seeds {
				if len(seeds[w.Entry]) < maxSeeds {
					seeds[w.Entry] = add(seeds[w.Entry], text)
				}
			}
		}
	}
	if len(seeds) == 0 {
		return
	}
	tried := map[*ir.Func]int{}
	for depth := range 4 {
		var callers []*start
		for _, at := range starts {
			if !at.public && takesText(at.fn) {
				continue
			}
			var texts []string
			b.near(at.fn, depth, func(callee *ir.Func, _ *outline, distance int) {
				if distance == depth && seeds[callee] != nil && tried[callee] < maxCallers*b.Effort && (depth > 0 || at.public) {
					texts = append(texts, seeds[callee]...)
					tried[callee]++
				}
			})
			if texts != nil {
				callers = append(callers, &start{fn: at.fn, public: at.public, seeds: texts[:min(len(texts), maxSeeds)]})
			}
		}
		b.inRounds(callers, func(s *search, at *start) { s.exploreFrom(at, !at.public) })
	}
}

// takesText reports whether a caller could have checked the text that fn works on.
func takesText(fn *ir.Func) bool {
	return slices.ContainsFunc(fn.Params, func(r ir.Reg) bool { return fn.Regs[r].Shape.Class == ir.Slice })
}

// sow queues the inputs that have a seed in place of a text, or as one more line of it.
func (x *exploration) sow(r *run, in input) {
	for _, n := range r.all() {
		if !n.domain.Text || n.origin == guessed || x.sown[n.key] >= 3 || len(x.sown) >= 6 && x.sown[n.key] == 0 || x.sown[n.key] > 0 && !(x.fresh && n.unusual()) {
			continue
		}
		for _, seed := range x.entry.seeds {
			if x.sown[n.key] > 0 {
				seed = n.choice.text + "\n" + seed
			}
			x.queue[newBranch] = append(x.queue[newBranch], candidate{input: in.with(n, choice{text: seed[:min(len(seed), maxText)]})})
		}
		x.sown[n.key]++
	}
}
