package witness

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/solve"
	"github.com/absvet/absvet/internal/concrete/term"
)

// The budget of an entry at effort 1, in steps.
const (
	baseBudget   = 30_000
	targetBudget = 25_000 // for each unit of its weight
	maxWeight    = 60
	runOverhead  = 200
	minRuns      = 10 // however long they are
)

// The queues, from the most urgent.
const (
	failsTarget = iota
	newBranch   // a way that this branch has not gone
	newContext  // a way that it has gone from other callers
	elsewhere   // a branch of another package, or a doubtful solution
	queues
)

// A candidate is an input that should reach a goal.
type candidate struct {
	input input
	goal  goal
}

// An exploration is the search from one entry.
type exploration struct {
	*search
	entry  *entry
	rand   *rand.Rand
	queue  [queues][]candidate
	tries  tally
	corpus []input
	sown   map[uint64]int  // how often each text has had the seeds
	met    map[uint64]bool // the nodes whose alternatives are queued
	done   []goal          // room for expand
	turn   int
	fresh  bool // the latest run has reached new code
	// until, if set, says that a run is what the exploration is for.
	until func(*run) bool
}

func (s *search) explore(e *entry) { s.newExploration(e).explore() }

func (s *search) newExploration(e *entry) *exploration {
	x := &exploration{search: s, entry: e, rand: newRand(e.fn.Name), met: map[uint64]bool{}, sown: map[uint64]int{}}
	return x
}

func (x *exploration) explore() {
	m, weight := x.m, min(x.entry.weight, maxWeight)
	budget := int64(x.Effort) * (baseBudget + int64(targetBudget*weight))
	patience := x.Effort * (40 + int(30*weight))
	m.Forget()
	var in input
	repeats := false // the latest run stands, and was on this input
	for idle, runs := 0, 0; (budget > 0 || runs < minRuns) && idle < patience; runs++ {
		fresh, r := m.Fresh, &x.run
		if !repeats {
			x.execute(x.entry, in)
		}
		budget -= m.Spent() - r.preludeSteps*2/3 + runOverhead // an entry is not punished in full for its constructors
		if r.unlearned != nil {
			x.learn(r.unlearned)
			continue
		}
		if x.until != nil && x.until(r) {
			return
		}
		if in = r.trimmed(); m.Fresh > fresh && r.end.Detail != rejected || x.corpus == nil {
			x.corpus, idle = append(x.corpus, in), 0
			if again, ok := x.twice(r, in); ok && x.affects(x.entry.fn, x.entry) {
				x.queue[elsewhere] = append(x.queue[elsewhere], candidate{input: again})
			}
		}
		r.zeroPad, x.solver.Work, x.solver.Rand = x.rand.IntN(2) == 0, 0, x.rand
		x.fresh = m.Fresh > fresh
		x.expand(r, in)
		if x.enumerate(r, in); x.entry.seeds != nil {
			x.sow(r, in)
		}
		next, queued := x.pop()
		if !queued {
			next = x.wander(r, in)
			idle++
		}
		if r.end.Why == exec.Unsupported && !x.fresh {
			idle += 4
		}
		budget -= int64(x.solver.Work) * 2
		steps := m.Steps
		if r.end.Why == exec.Panicked && x.until == nil {
			x.consider(r, in)
		}
		in, repeats = next, m.Steps == steps && r.end.Detail != rejected && next.same(in)
	}
}

// pop takes the next candidate. The less urgent queues get a turn now and then.
func (x *exploration) pop() (input, bool) {
	x.turn++
	order := []int{failsTarget, newBranch, newContext, elsewhere}
	switch {
	case len(x.queue[failsTarget]) > 0:
	case x.turn%8 == 0:
		return nil, false
	case x.turn%4 == 2:
		order[1], order[3] = elsewhere, newBranch
	case x.turn%8 == 4:
		order[1], order[2] = newContext, newBranch
	}
	for _, q := range order {
		for len(x.queue[q]) > 0 {
			c := x.queue[q][0]
			if x.queue[q] = x.queue[q][1:]; x.tries.of(c.goal) != reached || q == failsTarget || c.goal == (goal{}) {
				return c.input, true
			}
		}
	}
	return nil, false
}

// expand queues the inputs that decide a condition of this run in a new way.
func (x *exploration) expand(r *run, in input) {
	trace, fresh := &x.m.Trace, x.fresh
	x.solver.Work += len(trace.Path)
	for _, d := range trace.Path {
		if d.Role != term.Check {
			value := int32(trace.Terms[d.Cond].Value)
			x.tries.reach(goal{d.Place, d.Context, value})
		}
		if d.Role == term.Branch && d.Own {
			x.noteTested(r, d.Cond, 4)
		}
	}
	foreign := 6
	done := x.done[:0]
	// The earlier a branch, the more code lies behind it, so those are taken first.
	own, attacks := len(x.queue[newBranch]), len(x.queue[failsTarget])
	for i, d := range slices.Backward(trace.Path) {
		now := trace.Terms[d.Cond].Value
		g := goal{d.Place, d.Context, int32(now ^ 1)}
		if i < r.prelude { // it has had its turn, as an entry of its own
			if d.Role != term.Branch || !d.Own || x.tries.of(g) > 0 || x.tries.of(goal{}) >= 12 {
				continue
			}
			*x.tries.at(goal{})++
			d.Own = false
		}
		switch tries := x.tries.of(g); {
		case d.Role == term.Pick:
			x.pick(r, in, i)
		case d.Role == term.Check && now == 0: // get past it
			if tries < 2 {
				*x.tries.at(g)++
				x.flip(r, in, i, g, newBranch, int(tries))
			}
		case d.Role == term.Check:
			if d.Watch > 0 && x.until == nil && (tries < 12 || fresh && tries < 60) && x.entry.pursues(x.byWatch[d.Watch]) {
				x.attack(r, in, i, g)
			}
		case tries == reached && d.Own && d.Role == term.Branch && !slices.Contains(done, g):
			done = append(done, g)
			x.goRound(r, in, i)
		case tries >= 2 && (!fresh || tries >= 4) || slices.Contains(done, g):
		case d.Own || foreign > 0:
			q := newBranch
			if !d.Own {
				q = elsewhere
				foreign--
			} else if x.tries.of(goal{d.Place, 0, g.value}) == reached || tries > 0 || !x.promising(d.Place) {
				q = newContext
			}
			if tries == 0 || fresh {
				*x.tries.at(g)++
				done = append(done, g)
				x.flip(r, in, i, g, q, int(tries))
			}
		}
	}
	slices.Reverse(x.queue[newBranch][own:])
	slices.Reverse(x.queue[failsTarget][attacks:])
	x.done = done
}

// promising reports whether a branch is in a function that may lead to an open target.
func (x *exploration) promising(p term.Place) bool {
	spot := x.m.SpotOf(p)
	if spot.Func == nil {
		return true
	}
	fn := x.unit.Sources[spot.Func.ID]
	return fn == x.entry.src || x.entry.leads[fn]
}

// goRound tries a second and a third turn of a loop that Path[i] leaves.
func (x *exploration) goRound(r *run, in input, i int) {
	path, turns := x.m.Trace.Path, 0
	value := func(d term.Decision) int32 { return int32(x.m.Trace.Terms[d.Cond].Value) }
	for _, d := range path[:i] {
		if d.Place == path[i].Place && d.Context == path[i].Context && value(d) != value(path[i]) {
			turns++
		}
	}
	x.solver.Work += i / 8
	if g := (goal{path[i].Place + term.Place(turns), 1, value(path[i]) ^ 1}); turns > 0 && turns < 3 && x.tries.of(g) < 3 && (x.tries.of(g) == 0 || x.fresh) {
		*x.tries.at(g)++
		x.flip(r, in, i, g, elsewhere, 0)
	}
}

// enumerate queues the alternatives at choices that no condition reads: a
// call that affects the entry, another option, constructor or implementation.
func (x *exploration) enumerate(r *run, in input) {
	for _, n := range r.all() {
		if !n.chosen || n.domain.Text || n.form == formNumber || n.origin == guessed || x.met[n.key] || len(x.met) > 40*x.Effort {
			continue
		}
		most, last := 4, n.domain.Hi
		switch depth := n.depth(); {
		case n.role == asSetup && n.index == 0 && depth <= 4 && !slices.ContainsFunc(r.all(), (*node).setsUp):
			most = 12
		case n.typ == nil || n.role == asSetup || n.role == asSequel || depth > 3 || n.typ.Kind == reflect.Slice || n.typ.Kind == reflect.Map:
			continue
		case n.typ.Kind == reflect.Func:
			most = 24
		case last > byType:
			most, last = 12, int64(n.count)
		}
		x.met[n.key] = true
		ways := oneTo(min(last, int64(most)+1))
		if n.role == asSetup && n.parent != r.world {
			ways = x.mattering(n.typ, most+1)
		}
		for _, k := range ways {
			if k != n.choice.n && most > 0 {
				x.queue[newContext] = append(x.queue[newContext], candidate{input: in.with(n, choice{n: k})})
				most--
			}
		}
	}
}

func oneTo(last int64) (list []int64) {
	for k := range last {
		list = append(list, k+1)
	}
	return list
}

func (n *node) setsUp() bool { return n.role == asSetup && !n.empty() }

// noteTested records the inputs that a condition tests directly.
func (x *exploration) noteTested(r *run, cond term.ID, depth int) {
	switch t := &x.m.Trace.Terms[cond]; {
	case t.Op == term.Input || t.Op == term.HasType:
		if n := r.vars[t.X]; !n.noted {
			n.noted, x.entry.tested[n.key] = true, true
		}
	case depth > 0 && t.Op.Computed():
		if x.noteTested(r, t.X, depth-1); t.Op.Binary() {
			x.noteTested(r, t.Y, depth-1)
		}
	}
}

func (r *run) apply(in input, edits []solve.Edit) input {
	for _, e := range edits {
		in = in.with(r.vars[e.Var], choice{e.N, e.Text}).repeating(r.vars[e.Var], e.N)
	}
	return in
}

func (x *exploration) flip(r *run, in input, i int, g goal, q, round int) {
	if edits, _ := x.solver.Flip(i, int64(g.value), round); edits != nil {
		x.queue[q] = append(x.queue[q], candidate{r.apply(in, edits), g})
	}
}

// attack tries to fail a check. A solution counts for more than an attempt that finds none.
func (x *exploration) attack(r *run, in input, i int, g goal) {
	tries := x.tries.of(g)
	edits, exact := x.solver.Flip(i, 0, int(tries/6))
	switch *x.tries.at(g) += 2; {
	case exact:
		*x.tries.at(g) += 4
		x.queue[failsTarget] = append(x.queue[failsTarget], candidate{r.apply(in, edits), g})
	case tries > 0:
	case edits != nil:
		x.queue[elsewhere] = append(x.queue[elsewhere], candidate{r.apply(in, edits), g})
	default:
		x.overflow(r, in, x.m.Trace.Path[i].Cond)
	}
}

// overflow tries the longest numbers of a variable-length encoding where a check for a
// negative number reads a byte. The solver sees only the bytes that this run has read.
func (x *exploration) overflow(r *run, in input, cond term.ID) {
	terms := x.m.Trace.Terms
	less := &terms[terms[cond].X]
	if terms[cond].Op != term.Not || less.Op != term.Less || terms[less.Y].Op != term.Const || terms[less.Y].Value != 0 || terms[less.X].Shape.Spare > 32 {
		return
	}
	if last := x.m.Trace.LastByte(less.X); last != 0 {
		n, at := r.vars[terms[last].X], int(terms[last].Y)
		for _, digits := range []string{strings.Repeat("\xff", 9), strings.Repeat("\x80", 9), "\xff" + strings.Repeat("\x80", 9)} {
			text := n.choice.text[:at] + digits + "\x01" + n.choice.text[at+1:]
			x.queue[newContext] = append(x.queue[newContext], candidate{input: in.with(n, choice{text: text})})
		}
	}
}

// pick tries the other elements of a table, or a few of a large one.
func (x *exploration) pick(r *run, in input, i int) {
	const most = 24
	d := x.m.Trace.Path[i]
	if once := (goal{d.Place, 0, -1}); x.tries.of(once) == 0 {
		*x.tries.at(once) = 1
		for k := range min(d.Range, most) {
			if d.Range > most {
				if k >= 4 {
					break
				}
				k = x.rand.Int32N(d.Range)
			}
			if g := (goal{d.Place, d.Context, k}); x.tries.of(g) == 0 {
				x.flip(r, in, i, g, newContext, 0)
			}
		}
	}
}
