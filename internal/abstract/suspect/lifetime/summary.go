package lifetime

import (
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

const (
	maxCases      = 12 // of a function that has events
	maxQuietCases = 4  // of one that has none
	maxClobbers   = 4  // in one case
	maxPathDepth  = 6  // of an object that a caller is told about
	maxCallDepth  = 3  // of an event that a caller is told about
)

// A Summary lists the ways in which a function returns. Its exported
// fields, and theirs, travel in the package's fact.
type Summary struct {
	Terms []term // the parts of a term come before it
	Cases []outcome
}

// An outcome is one way to return: if Facts hold, then Events happen and Cells are written.
type outcome struct {
	Facts    []fact
	Events   []event
	Cells    []cell
	Results  []ref
	Lost     []ref
	Wrote    bool // there are clobbers, which a fact leaves out
	clobbers []clobber
}

// has reports whether some case has an event that satisfies f. sum may be nil.
func (sum *Summary) has(f func(event) bool) bool {
	return sum != nil && slices.ContainsFunc(sum.Cases, func(o outcome) bool { return slices.ContainsFunc(o.Events, f) })
}

// eventful reports whether a call can put an object into a state in which a later event fails.
func (sum *Summary) eventful() bool {
	return sum.has(func(e event) bool {
		return e.onMutex() || e.Action == closeChan || e.Action == closeFile || e.Action == put
	})
}

// summarise returns the summary of the walk, or nil if it is of no use, and whether events were lost that way.
func (x *walker) summarise() (sum *Summary, lost bool) {
	var changed []ref // the mutexes that some return does not leave as it found them
	for _, s := range x.exits {
		x.collect(s, nil)
		for _, e := range s.events {
			if e.onMutex() && !s.balanced(e.Object) {
				if changed = with(changed, e.Object); !x.visible(s, e) {
					x.forget(s, e.Object)
				}
			}
		}
	}
	for _, s := range x.exits {
		s.events = without(s.events, func(e event) bool {
			return !x.visible(s, e) || e.onMutex() && !slices.Contains(changed, e.Object)
		})
	}
	exits := x.merge(x.exits, nil, 1)
	if x.steps > maxSteps || len(exits) > maxCases {
		return nil, true
	}
	w := summaryWriter{x, &Summary{Terms: make([]term, 1)}, make(map[ref]ref)}
	for _, s := range exits {
		w.sum.Cases = append(w.sum.Cases, w.outcome(s))
	}
	// Without events, a summary is only worth its cases if it is simple and misses no path.
	if !w.sum.eventful() && (x.partial || len(exits) > maxQuietCases) {
		return nil, slices.ContainsFunc(w.sum.Cases, func(o outcome) bool { return len(o.Lost) > 0 })
	}
	return w.sum, false
}

// visible reports whether e, an event of the final state s, matters to callers.
func (x *walker) visible(s *state, e event) bool {
	depth := 0
	for r := e.Object; r != 0; r = x.at(r).A {
		depth++
	}
	switch {
	case depth > maxPathDepth, e.Depth >= maxCallDepth, e.Action == lockRefused, e.Action == lend, e.Action == flush:
		return false
	case e.onMutex():
		return !x.isLost(s, e.Object) && (x.input(e.Object) || !x.outside(e.Object))
	case e.Action == closeFile && !x.outside(e.Object):
		// What comes with an error is not for use.
		return slices.Contains(s.results, x.root(e.Object)) && !x.returnsError(s)
	case e.Action == closeChan || e.Action == put:
		return x.input(e.Object) || !x.outside(e.Object)
	}
	return x.input(e.Object)
}

// returnsError reports whether the final state s may return an error that is not nil.
func (x *walker) returnsError(s *state) bool {
	last := len(s.results) - 1
	return ir.IsError(x.fn.Sig.Results().At(last).Type()) && !x.is(s, s.results[last], false)
}

// A summaryWriter copies the terms that a summary needs, and numbers them afresh.
type summaryWriter struct {
	x      *walker
	sum    *Summary
	copied map[ref]ref
}

func (w summaryWriter) term(r ref) ref {
	if _, ok := w.copied[r]; !ok && r != 0 {
		t := *w.x.at(r)
		t.A, t.B = w.term(t.A), w.term(t.B)
		if t.unique() {
			t.N = int64(len(w.sum.Terms))
		}
		w.copied[r] = ref(len(w.sum.Terms))
		w.sum.Terms = append(w.sum.Terms, t)
	}
	return w.copied[r]
}

func (w summaryWriter) outcome(s *state) (o outcome) {
	x := w.x
	for _, r := range s.results {
		o.Results = append(o.Results, w.term(r))
	}
	for _, e := range s.events {
		e.Object, e.From = w.term(e.Object), w.term(e.From)
		o.Events = append(o.Events, e)
	}
	for _, r := range s.lost {
		if x.outside(r) {
			o.Lost = append(o.Lost, w.term(r))
		}
	}
	for _, c := range s.clobbers {
		if c.by != nil && len(s.clobbers) > maxClobbers {
			c.by = x.fn // which may write whatever its callees may
		}
		if c.under == 0 || !x.outside(c.under) || x.input(c.under) {
			o.clobbers = with(o.clobbers, clobber{under: w.term(c.under), by: c.by})
		}
	}
	o.Wrote = len(o.clobbers) > 0
	for _, c := range s.cells {
		o.Cells = append(o.Cells, cell{Addr: w.term(c.Addr), Value: w.term(c.Value), Whole: c.Whole})
	}
	for _, f := range s.facts {
		_, shown := w.copied[f.Of]
		guards := slices.ContainsFunc(s.events, func(e event) bool { return x.hides(f.Of, x.root(e.Object)) })
		if shown || guards || x.input(f.Of) || len(s.results) > 0 && x.hidesInput(f.Of) {
			f.Of = w.term(f.Of)
			o.Facts = append(o.Facts, f)
		}
	}
	return o
}

// hidesInput reports whether r depends on state, of some argument, that the analysis cannot follow.
func (x *walker) hidesInput(r ref) bool {
	for i := range len(x.fn.Params) + len(x.fn.Free) {
		if x.hides(r, ref(i+1)) { // the parameters are the first terms
			return true
		}
	}
	return false
}
