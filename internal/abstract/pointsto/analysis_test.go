package pointsto

import (
	"slices"
	"testing"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/lower/lowertest"
)

// globalTargets names what a package-level variable points to. An allocation is named by its line.
func globalTargets(prog *ir.Program, r *Result, name string) (names []string) {
	for _, t := range r.PointsTo(global(prog, name)) {
		if t.Global != nil {
			names = append(names, t.Global.Object.Name())
		} else {
			names = append(names, prog.Fset.Position(t.Instr.Pos).String())
		}
	}
	slices.Sort(names)
	return names
}

func global(prog *ir.Program, name string) []Expr {
	i := slices.IndexFunc(prog.Globals, func(g *ir.Global) bool { return g.Object.Name() == name })
	return []Expr{{Global: prog.Globals[i]}}
}

func TestTextbookSets(t *testing.T) {
	prog := lowertest.Source(t, `package p
type ptr *ptr
var p, q, x, y, z ptr
func F() {
	p = new(ptr)
	x = y
	x = z
	*p = z
	p = q
	q = &y
	x = *p
	p = &z
}`)
	all := []string{"p.go:5:9", "y", "z"}
	for algorithm, want := range map[string][2][]string{"andersen": {all, {"y"}}, "steensgaard": {all, all}} {
		r := Analyze(prog, Config{Algorithm: algorithm})
		for i, name := range []string{"p", "q"} {
			if got := globalTargets(prog, r, name); !slices.Equal(got, want[i]) {
				t.Errorf("%s: pt(%s) = %v, want %v", algorithm, name, got, want[i])
			}
		}
	}
}

func TestFieldAbstractions(t *testing.T) {
	prog := lowertest.Source(t, `package p
type pair struct{ f, g *int }
var a, b, c int
var r *int
func F() {
	x, y := new(pair), new(pair)
	x.f, x.g, y.f = &a, &b, &c
	r = x.f
}`)
	for fields, want := range map[string][]string{"sensitive": {"a"}, "insensitive": {"a", "b"}, "based": {"a", "c"}} {
		for _, algorithm := range []string{"andersen", "steensgaard"} {
			r := Analyze(prog, Config{Algorithm: algorithm, Fields: fields})
			if got := globalTargets(prog, r, "r"); !slices.Equal(got, want) {
				t.Errorf("%s, %s: pt(r) = %v, want %v", algorithm, fields, got, want)
			}
		}
	}
}

func TestShape(t *testing.T) {
	prog := lowertest.Source(t, `package p
type ptr *ptr
var x, y, z, p, q ptr
func F(n int) {
	x, y = new(ptr), new(ptr)
	*x, *y = nil, y
	for ; n > 0; n-- {
		p, q = new(ptr), new(ptr)
		*p, *q = x, y
		x, y = p, q
	}
	z = new(ptr)
	*z = y
}`)
	r := Analyze(prog, Config{})
	x, y, z := global(prog, "x"), global(prog, "y"), global(prog, "z")
	if !r.Disjoint(x, y) {
		t.Error("the lists x and y are not disjoint")
	}
	if r.Overlap(y, z) || r.Disjoint(y, z) {
		t.Error("z does not alias y, but leads to it")
	}
}

func TestEscapeFromFunction(t *testing.T) {
	prog := lowertest.Source(t, `package p
func baz() *int {
	var x, y int
	print(&x, &y)
	return &x
}
func Main() int {
	p := baz()
	*p = 1
	return *p
}`)
	r, baz := Analyze(prog, Config{}), lowertest.Func(prog, "baz")
	var escaping []string
	for in := range baz.Instructions() {
		if in.Op == ir.OpAlloc && r.PointsTo([]Expr{{Func: baz, Reg: in.Dst()}})[0].Escapes {
			escaping = append(escaping, baz.Regs[in.Dst()].Name)
		}
	}
	if !slices.Equal(escaping, []string{"x"}) {
		t.Errorf("%v escape from baz, want x alone", escaping)
	}
}

func TestSkippedFunctionsChangeNothing(t *testing.T) {
	prog, err := lowertest.Lower("amd64", lowertest.File{Name: "p.go", Text: `package p
type t struct{}
func (t) M() { print("stays") }
var hook = helper
func helper() { print("stays") }
func F() { hook(); print("calls helper") }
`}, lowertest.File{Name: "p_test.go", Text: `package p
type Exposed = t
func generic[T any]() {}
func Leak() any {
	generic[t]()
	hook = func() {}
	hook()
	print("calls ?")
	return helper
}
`})
	if err != nil {
		t.Fatal(err)
	}
	checkClaims(t, prog, Analyze(prog, Config{Skip: func(fn *ir.Func) bool { return fn.Test }}), true, "without tests")
}

func TestGivingUp(t *testing.T) {
	prog := lowertest.Source(t, `package p
func f(p, q *int) { print("apart", p, q) }
func F() { f(new(int), new(int)) }`)
	for _, cfg := range configs() {
		if analyze(prog, cfg, 1, 0).Solved() {
			t.Errorf("%v: solved in one step", cfg)
		}
	}
	broken := lowertest.Func(prog, "F")
	broken.Fault, broken.Blocks = "a fault", nil
	if Analyze(prog, Config{}).Solved() {
		t.Error("solved without the body of F")
	}
}
