package witness

import (
	"cmp"
	"go/constant"
	"go/types"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/ir"
)

// An entry is a function at which runs start.
type entry struct {
	src   *ir.Func // nil for a constructor of another package
	fn    *exec.Func
	inner bool // it starts on made-up state
	// weight is the number of open targets that it may reach, counting those far away for less.
	weight         float64
	reads          map[*types.Var]bool
	fields         map[string]bool   // the names of those among them
	setters        []*exec.Func      // exported functions that write a package-level variable which it reads
	words          []string          // the constants of the code near it
	sentinels      []string          // the exported errors that it reads, as node.source has them
	seeds          []string          // texts on which a function that it calls has failed
	leads          map[*ir.Func]bool // the functions near it that may lead to an open target
	numbers        []int64
	readsArguments bool            // of the process
	nils           map[uint64]bool // whether the doc comment allows a nil argument, by key
	tested         map[uint64]bool // the nodes on which the package's code has branched, by key
	harvest
}

// suspectedWeight is for how many targets a suspected one counts.
const suspectedWeight = 12

// A harvest is what an entry has found out.
type harvest struct {
	found      map[*target]standing
	unprepared []*exec.Func // constructors on whose objects it has failed
}

func newEntry(fn *exec.Func) *entry {
	return &entry{
		fn: fn, reads: map[*types.Var]bool{}, fields: map[string]bool{},
		nils: map[uint64]bool{}, leads: map[*ir.Func]bool{}, tested: map[uint64]bool{}, harvest: harvest{found: map[*target]standing{}},
	}
}

// public reports whether code outside the package can call fn on what it can make.
func (s *search) public(fn *ir.Func) bool {
	if s.Program.Pkg.Name() == "main" {
		return fn.Object.Name() == "main" && fn.Sig.Recv() == nil
	}
	if fn.Sig.Recv() == nil || !fn.Object.Exported() {
		return fn.Object.Exported()
	}
	t := s.funcOf(fn).Recv
	return s.obtainable(t)
}

func (s *search) funcOf(fn *ir.Func) *exec.Func { return s.m.FuncByID(s.unit.Path, s.unit.ID(fn)) }

// unreachedIn reports whether fn or one of its literals has a target that no run has executed, or a suspected one that none has failed.
func (b *board) unreachedIn(fn *ir.Func) bool {
	return slices.ContainsFunc(b.byFunc[fn], func(t *target) bool { return !t.reached || t.suspected && t.best == nil }) ||
		slices.ContainsFunc(b.funcs[fn].callees, func(g *ir.Func) bool { return g.Parent == fn && b.funcs[g] != nil && b.unreachedIn(g) })
}

func (s *search) exploreFrom(at *start, inner bool) {
	fn, seeds := at.fn, at.seeds
	e := newEntry(s.funcOf(fn))
	e.src, e.inner, e.seeds, e.words = fn, inner, seeds, slices.Clone(seeds)
	depth, errorType := 5, types.Universe.Lookup("error").Type()
	if inner {
		depth = 2
	}
	var order []*ir.Func
	s.near(fn, depth, func(g *ir.Func, o *outline, distance int) {
		if g.Parent != nil {
			distance = max(distance-1, 0)
		}
		order = append(order, g)
		for _, t := range s.byFunc[g] {
			e.leads[g] = e.leads[g] || t.open(inner)
			switch share := 1 / float64(int(1)<<distance); {
			case !t.open(inner):
			case t.suspected:
				e.weight += share * suspectedWeight
			case t.reached && distance > 0:
				e.weight += share / 4
			default:
				e.weight += share
			}
		}
		for _, x := range o.reads {
			e.reads[x], e.fields[x.Name()] = true, true
			if !x.IsField() && x.Exported() && distance <= 2 && len(e.sentinels) < 3 && x.Pkg().Path() != "io" && types.Identical(x.Type(), errorType) {
				e.sentinels = add(e.sentinels, "{"+x.Pkg().Path()+"}."+x.Name())
			}
			e.readsArguments = e.readsArguments || !x.IsField() && x.Pkg().Path() == "os" && x.Name() == "Args"
		}
		if distance <= 2 {
			e.addConstants(g)
		}
	})
	for _, g := range slices.Backward(order) {
		e.leads[g] = e.leads[g] || len(s.funcs[g].invokes) > 0 || slices.ContainsFunc(s.funcs[g].callees, func(callee *ir.Func) bool { return e.leads[callee] })
	}
	if e.weight += float64(len(seeds)) / 2; e.weight > 0 {
		e.setters = s.settersOf(e)
		s.entries++
		s.explore(e)
		at.harvest = e.harvest
	}
}

func (e *entry) addConstants(fn *ir.Func) {
	const most, longest = 64, 24
	for _, r := range fn.Regs {
		switch c := r.Const; {
		case c == nil:
		case c.Kind() == constant.String && len(e.words) < most:
			if text := constant.StringVal(c); text != "" && len(text) <= longest && strings.Count(text, " ") < 2 {
				e.words = add(e.words, text)
			}
		case c.Kind() == constant.Int && len(e.numbers) < most:
			if n, exact := constant.Int64Val(c); exact {
				e.numbers = add(e.numbers, n)
			}
		}
	}
}

func (s *search) settersOf(e *entry) (setters []*exec.Func) {
	for x := range e.reads {
		for _, fn := range s.setters[x] {
			setters = append(setters, s.funcOf(fn))
		}
	}
	slices.SortFunc(setters, func(a, b *exec.Func) int { return cmp.Compare(a.Name, b.Name) })
	return slices.Compact(setters)
}
