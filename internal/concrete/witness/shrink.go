package witness

import (
	"slices"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
	"github.com/absvet/absvet/internal/verdict"
)

const (
	maxLibraryDepth = 4 // of the calls from the package to a failure in the standard library
	shrinkRuns      = 60
	maxShrinks      = 6 // of one target, at effort 1
)

// failedAt returns the instruction of the package at which the run failed, if that is a finding.
// A panic that the source spells out is not: it is what its author wants.
func (r *run) failedAt() (Site, bool) {
	p := r.end.Panic
	if r.end.Why != exec.Panicked || p == nil {
		return Site{}, false
	}
	for i, spot := range p.Stack {
		if !spot.Func.Own {
			continue
		}
		at := r.site(spot)
		if at.Func.Synthetic {
			continue
		}
		t := r.byInstr[at.Instr]
		switch {
		case !at.Instr.Pos.IsValid(), at.Instr.Op == ir.OpPanic:
		case at.Instr.Op != ir.OpCheck && (r.madeUp || p.Misuse && r.entry.inner && at.Instr.Op == ir.OpCall):
		case i > maxLibraryDepth && model.Standard(p.Stack[0].Func.Unit.Path): // not for this caller to mend
		case p.Failure != nil || p.Misuse:
			return at, at.Instr.Op == ir.OpCheck || i > 0 || p.Misuse || at.Instr.Op == ir.OpCall
		default:
			return at, at.Instr.Op == ir.OpCall && t != nil && p.Text != "" && i <= maxLibraryDepth
		}
		break
	}
	return Site{}, false
}

// consider shrinks a failing input, and keeps it if it is the best witness of its target so far.
func (x *exploration) consider(r *run, in input) {
	at, ok := r.failedAt()
	if !ok {
		return
	}
	t := x.targetAt(at)
	now := x.entry.standingOf(t)
	if !x.entry.pursues(t) || now.shrinks >= maxShrinks*x.Effort && now.best != nil {
		return
	}
	// What the failing condition itself reads stays, whatever else is shrunk away.
	if class, fair := r.classify(at, false); !fair || now.best != nil && rank(class.Class) > rank(now.best.Class) {
		return
	}
	now.shrinks++
	x.entry.found[t] = now
	in = x.shrink(at, in)
	x.run.marking = true
	r = x.execute(x.entry, in)
	if x.run.marking = false; !r.failsAt(at) {
		return
	}
	x.noteUnprepared(x.entry, r.blames(at))
	class, fair := r.classify(at, true)
	if !fair || !r.admitted() {
		return
	}
	w := r.witness(at, class)
	w.Content = class.content
	w.Tested, w.Worldly, w.Trusting, w.seeds = class.tested, class.worldly, r.trusting, r.seeds(at)
	if w.Proved = at.Instr.Op == ir.OpCheck && !t.counted && x.proved(at); w.Proved && (len(w.Assumes) > 0 || w.Class == verdict.Inner || x.entry.inner || r.madeUp) {
		return
	}
	key, tidy := r.assertedInput(), r.spare(at)
	if key != 0 && x.failsOnAnyType(at, in, key) {
		w.Class = verdict.Misuse
	}
	if now.best != nil && !better(w, now.best) {
		return
	}
	if x.entry.found[t] = (standing{w, now.shrinks}); w.Class != verdict.Misuse && len(tidy) > 0 {
		x.tidy(w, in, tidy)
	}
}

// spare returns the settings that leave out the fields which the run has read and its failure does not.
func (r *run) spare(at Site) (zeros []setting) {
	blamed := r.blames(at)
	needed := map[*node]bool{}
	for _, n := range r.all() {
		for k := n; k != nil && (blamed[n] != blameless || n.unusual()); k = k.parent {
			needed[k] = true
		}
	}
	for _, n := range r.all() {
		if n.role == asField && n.chosen && !needed[n] && !n.empty() && n.domain.Lo <= 0 && (needed[n.parent] || n.parent.role != asField) {
			zeros = append(zeros, setting{key: n.key})
		}
	}
	return zeros
}

// tidy rewrites the call of a witness without the fields that it can spare, so that those which matter stand out.
func (x *exploration) tidy(w *Witness, in input, zeros []setting) {
	same := func(in input) bool {
		r := x.execute(x.entry, in)
		if !r.failsAt(w.Site) || r.end.Panic.Text != w.Text || r.guessedLate && !w.Guessed {
			return false
		}
		for n := range r.blames(w.Site) {
			if slices.ContainsFunc(zeros, func(s setting) bool { return s.key == n.key }) {
				return false
			}
		}
		return true
	}
	if !same(cross(in, zeros)) {
		for _, zero := range zeros[:min(len(zeros), 12)] {
			if smaller := cross(in, input{zero}); same(smaller) {
				in = smaller
			}
		}
		same(in)
	}
	tidier := x.run.witness(w.Site, classes{Class: w.Class, Within: w.Within})
	w.Witness, w.program, w.Branches, w.Callers = tidier.Witness, tidier.program, tidier.Branches, tidier.Callers
}

func better(a, b *Witness) bool {
	measure := func(w *Witness) []int {
		return []int{int(term.Truth(w.Class == verdict.Misuse)), int(term.Truth(w.Guessed)), rank(w.Class), int(term.Truth(!w.Worldly)), int(term.Truth(!w.Content)), rank(w.Within), int(term.Truth(!w.Tested)), len(w.Assumes), w.size}
	}
	return slices.Compare(measure(a), measure(b)) < 0
}

func (r *run) failsAt(at Site) bool {
	site, ok := r.failedAt()
	return ok && site == at
}

// assertedInput returns the key of the interface value from the caller that a failed assertion is about, or 0.
func (r *run) assertedInput() uint64 {
	f := r.end.Panic.Failure
	if f == nil || f.Kind != ir.KindAssert || f.X.Sym <= 0 {
		return 0
	}
	if t := r.m.Trace.Terms[f.X.Sym]; t.Op == term.Input && r.vars[t.X].origin == caller {
		return r.vars[t.X].key
	}
	return 0
}

// failsOnAnyType reports whether an assertion fails for a type that the code has never heard of.
// Then it states what the caller must pass; otherwise the code itself has let the value through.
func (x *exploration) failsOnAnyType(at Site, in input, key uint64) bool {
	x.run.alien = key
	defer func() { x.run.alien = 0 }()
	return x.execute(x.entry, in).failsAt(at)
}

// shrink returns an input that fails at the same place, with as few and as plain choices as it can find.
func (x *exploration) shrink(at Site, in input) input {
	left := shrinkRuns
	try := func(smaller input) bool {
		if left--; left < 0 {
			return false
		}
		r := x.execute(x.entry, smaller)
		if !r.failsAt(at) {
			return false
		}
		if _, fair := r.classify(at, false); !fair {
			return false
		}
		in = r.trimmed()
		return true
	}
	for _, s := range slices.Backward(slices.Clone(in)) {
		if in.find(s.key) >= 0 {
			try(in.without(s.key))
		}
	}
	for _, s := range slices.Clone(in) {
		set := func(c choice) bool {
			return in.find(s.key) >= 0 && try(in.setting(s.key, c))
		}
		if s.text != "" {
			shorten(s.text, func(text string) bool { return set(choice{text: text}) })
		} else if (s.n < -1 || s.n > 3) && (s.n < byType || s.n >= 2*byType) {
			_ = set(choice{n: 0}) || set(choice{n: 2}) || set(choice{n: -1}) || s.n > 100 && set(choice{n: 100})
		}
	}
	return in
}

// shorten removes parts of a text, from halves down to single bytes, for as long as it still fails.
func shorten(text string, fails func(string) bool) {
	for size, tries := (len(text)+1)/2, 30; size > 0; size /= 2 {
		for end := len(text); end >= size && tries > 0; end -= size {
			if tries--; fails(text[:end-size] + text[end:]) {
				text = text[:end-size] + text[end:]
			} else if size > 2 && end < len(text) {
				break
			}
		}
	}
}

// admitted reports whether the callers of an inner entry can pass its arguments.
func (r *run) admitted() bool {
	if !r.entry.inner || !r.started {
		return true
	}
	measures := make([]Measure, len(r.args))
	for i, v := range r.args {
		measures[i] = Measure{N: v.N, Nil: v.Nil()}
		if class := r.entry.src.Regs[r.entry.src.Params[i]].Shape.Class; class == ir.Slice {
			measures[i].N = int64(v.Len())
		}
	}
	return r.admits(r.entry.src, measures)
}
