package prove_test

import (
	"go/constant"
	"go/types"
	"slices"
	"testing"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/prove"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/lower/lowertest"
)

// These tests run the standard examples of each technique through the interpreter.

func analyze(t *testing.T, opts config.Options, src string) *prove.Package {
	t.Helper()
	p := prove.New(machine.New(lowertest.Source(t, "package p\n"+src), opts, func(*types.Func) *summary.Summary { return nil }))
	p.Analyze()
	t.Cleanup(func() {
		for _, fault := range p.Stats().Faults {
			t.Errorf("fault in %s: %s", fault.Func, fault.Message)
		}
	})
	return p
}

func options(domain, context string, k int) config.Options {
	opts := config.Default()
	opts.Domain, opts.Context, opts.K = domain, context, k
	return opts
}

// expect compares, for each println("name", x) that is reached, the range of x in all contexts.
// A bound that only says that a counter does not wrap counts as none.
func expect(t *testing.T, p *prove.Package, want map[string]string) {
	t.Helper()
	got := map[string]interval.Interval{}
	for name := range want {
		got[name] = interval.Bottom()
	}
	for _, fn := range p.Program.Funcs {
		p.ReplayContexts(fn, func(*ir.Instr, bool) machine.Visitor {
			return func(v machine.View, in *ir.Instr) {
				if in.Op == ir.OpUnknown && in.Name == "println" {
					name := constant.StringVal(fn.Regs[in.Args[0]].Const)
					got[name] = got[name].Join(v.Range(in.Args[1]).Interval)
				}
			}
		})
	}
	for name, text := range want {
		r := got[name]
		if r.Hi >= zone.CounterLimit {
			r.Hi = interval.Inf
		}
		if r.String() != text {
			t.Errorf("%s = %v, want %s", name, r, text)
		}
	}
}

// outcomes returns what may happen at each operation of a kind in the function, in source order.
func outcomes(p *prove.Package, name string, kind ir.OpKind) (all []machine.Outcome) {
	fn := lowertest.Func(p.Program, name)
	results := p.Outcomes(fn)
	last := int32(-1)
	for in := range fn.Instructions() {
		if in.Op == ir.OpCheck && fn.Ops[in.Operation].Kind == kind {
			if in.Operation != last {
				all, last = append(all, 0), in.Operation
			}
			all[len(all)-1] |= results[in.Index]
		}
	}
	return all
}

func TestSign(t *testing.T) {
	p := analyze(t, options(config.Sign, config.CallString, 0), `
		var a, b int
		func Main(input bool, n int) {
			a, b = 42, 87
			c := a - b
			if input {
				c = a + b
			}
			println("a", a)
			println("b", b)
			println("c", c)
			if n >= 0 {
				println("n", n)
			}
			if n <= 0 {
				println("m", n)
			}
		}`)
	expect(t, p, map[string]string{"a": "[1, +inf]", "b": "[1, +inf]", "c": "[-inf, +inf]", "n": "[0, +inf]", "m": "[-inf, 0]"})
}

func TestConstants(t *testing.T) {
	p := analyze(t, options(config.Const, config.CallString, 0), `
		func Main(input int) {
			x, y := 27, input
			z := 2*x + y
			if x < 0 {
				y = z - 3
				println("dead", y)
			} else {
				y = 12
			}
			println("x", x)
			println("2x", 2*x)
			println("z", z)
			println("output", y)
		}`)
	expect(t, p, map[string]string{"x": "[27, 27]", "2x": "[54, 54]", "z": "[-inf, +inf]", "dead": "empty", "output": "[12, 12]"})
}

func TestWideningAndNarrowing(t *testing.T) {
	p := analyze(t, options(config.Interval, config.CallString, 0), `
		func Main(input func() bool) {
			x, y := 7, 0
			x = x + 1
			for input() {
				x = 7
				x = x + 1
				y = y + 1
			}
			println("x", x)
			println("y", y)
		}`)
	expect(t, p, map[string]string{"x": "[8, 8]", "y": "[0, +inf]"})
}

func TestBranchConditions(t *testing.T) {
	p := analyze(t, options(config.Interval, config.CallString, 0), `
		func Main(x int) int {
			y, z := 0, 0
			for x > 0 {
				z = z + x
				if 17 > y {
					y = y + 1
				}
				x = x - 1
			}
			println("x", x)
			println("y", y)
			return z
		}`)
	expect(t, p, map[string]string{"x": "[-inf, 0]", "y": "[0, 17]"})
}

func TestWeakUpdate(t *testing.T) {
	p := analyze(t, options(config.Interval, config.CallString, 0), `
		var x, y int
		func Main(input bool) {
			x, y = 0, 1
			p := &y
			if input {
				p = &x
			}
			z := *p
			*p = 2
			println("z", z)
			println("x", x)
			println("y", y)
		}`)
	expect(t, p, map[string]string{"z": "[0, 1]", "x": "[0, 2]", "y": "[1, 2]"})
}

func TestCallStrings(t *testing.T) {
	for k, want := range []map[string]string{
		{"a": "[2, 8]", "b": "[2, 8]"},
		{"a": "[3, 7]", "b": "[3, 7]"},
		{"a": "[3, 3]", "b": "[7, 7]"},
	} {
		expect(t, analyze(t, options(config.Interval, config.CallString, k), `
			func Main() {
				a := f(1)
				b := f(3)
				println("a", a)
				println("b", b)
			}
			func f(x int) int {
				v := g(x)
				w := g(x + 1)
				return v + w
			}
			func g(y int) int { return y }`), want)
	}
}

func TestRecursion(t *testing.T) {
	const src = `
		var z int
		func Main() {
			sum(2)
			println("z", z)
		}
		func sum(x int) {
			println("x", x)
			if x == 0 {
				z = 0
				return
			}
			sum(x - 1)
			z = z + x
		}`
	expect(t, analyze(t, options(config.Interval, config.CallString, 0), src), map[string]string{"x": "[0, 2]"})
	expect(t, analyze(t, options(config.Interval, config.CallString, 3), src), map[string]string{"x": "[0, 2]", "z": "[3, 3]"})
}

// assertions ends both programs below. A shift panics if its count is negative,
// so the first asserts x > 0 and the second x >= 0.
const assertions = `
			inc()
			sink = 1 << (x - 1)
			println("first", x)
			x = -x
			inc()
			println("second", x)
			sink = 1 << x
		}
		var sink int
		func inc() { x++ }`

func TestCallStringsAndSummaries(t *testing.T) {
	const src = `
		var x int
		func Main(rounds int) {
			x = 0
			for range rounds {
				inc()
			}` + assertions
	for name, opts := range map[string]config.Options{
		"k=0":        options(config.Interval, config.CallString, 0),
		"k=1":        options(config.Interval, config.CallString, 1),
		"functional": options(config.Interval, config.Functional, 0),
	} {
		t.Run(name, func(t *testing.T) {
			p := analyze(t, opts, src)
			got := outcomes(p, "Main", ir.KindShift)
			if proved := got[0] == machine.MayPass; proved != (name != "k=0") {
				t.Errorf("x > 0 is proved: %t", proved)
			}
			if got[1]&machine.MayFail == 0 {
				t.Error("x >= 0 is proved, and is false")
			}
			if name != "k=0" {
				expect(t, p, map[string]string{"first": "[1, +inf]"})
			}
		})
	}
}

func TestSelectiveContexts(t *testing.T) {
	p := analyze(t, options(config.Interval, config.Selective, 0), `
		var x = -10
		func Main(rounds int) {
			for range rounds {
				inc()
			}
			x = 0`+assertions)
	if got := outcomes(p, "Main", ir.KindShift); got[0] != machine.MayPass {
		t.Errorf("the assertions have outcomes %v", got)
	}
	if stats := p.Stats(); stats.Selected != 1 || stats.CallSites != 3 {
		t.Errorf("%d of %d calls are selected, want 1 of 3", stats.Selected, stats.CallSites)
	}
}

func TestNullPointers(t *testing.T) {
	p := analyze(t, config.Default(), `
		type cell *cell
		var p cell
		var q *cell
		func Main() {
			p = new(cell)
			q = &p
			var n cell
			*q = n
			*p = n
		}`)
	if got := outcomes(p, "Main", ir.KindDeref); len(got) != 2 || got[0] != machine.MayPass || got[1] != machine.MayFail {
		t.Errorf("*q = n and *p = n have outcomes %v", got)
	}
}

// Dynamic types and open channels are part of a context, as numbers are.
func TestContextsKeepTypesAndChannelsApart(t *testing.T) {
	const src = `
		func size(v any, text bool) int {
			if text {
				return len(v.(string))
			}
			return 0
		}
		func finish(c chan int, own bool) {
			if own {
				close(c)
			}
		}
		func Main(given chan int) int {
			finish(make(chan int), true)
			finish(given, false)
			return size("a", true) + size(1, false)
		}`
	for k, want := range []bool{false, true} {
		p := analyze(t, options(config.Zone, config.CallString, k), src)
		if got := outcomes(p, "size", ir.KindAssert); (got[0] == machine.MayPass) != want {
			t.Errorf("k=%d: the assertion has outcome %v", k, got[0])
		}
		finish := p.Program.Funcs[slices.IndexFunc(p.Program.Funcs, func(fn *ir.Func) bool { return fn.Short == "finish" })]
		closes := slices.DeleteFunc(slices.Collect(finish.Instructions()), func(in *ir.Instr) bool { return in.Op != ir.OpClose })
		if got := p.Proved(finish, closes[0]); got != want {
			t.Errorf("k=%d: the close is proved: %t", k, got)
		}
	}
}

// A literal that escapes may get any arguments, but its variables are those of the place that makes it.
func TestClosureContexts(t *testing.T) {
	const src = `
func Checked(n int) func(int) func() {
	if n < 1 || n > 9 {
		return nil
	}
	return func(m int) func() {
		println("captured", n)
		_ = 1 / n
		return func() { println("inherited", n); _ = 1 / n }
	}
}
func adder(n int) func() { return func() { println("passed", n); _ = 1 / n } }
func Both() (f, g func()) { return adder(3), adder(5) }
func Changed() func() {
	n := 1
	f := func() { _ = 1 / n }
	n = 0
	return f
}`
	for _, opts := range []config.Options{config.Default(), options(config.Zone, config.Functional, 0), options(config.Zone, config.CallString, 1)} {
		p := analyze(t, opts, src)
		expect(t, p, map[string]string{"captured": "[1, 9]", "inherited": "[1, 9]", "passed": "[3, 5]"})
		if got := outcomes(p, "Changed$1", ir.KindDivide); got[0]&machine.MayFail == 0 {
			t.Errorf("%s: a variable that changes later is taken to keep its value", opts.Context)
		}
	}
	if got := outcomes(analyze(t, options(config.Zone, config.CallString, 0), src), "Checked$1", ir.KindDivide); got[0]&machine.MayFail == 0 {
		t.Error("depth 0 has a context")
	}
}
