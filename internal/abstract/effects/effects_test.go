package effects_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/lower/lowertest"
)

// Each function whose name starts with "read" has one load of interest: its last.
const source = `package p

type T struct{ a, b int }

var counter, other int

func readA(t *T) int        { return t.a }
func readB(t *T) int        { return t.b }
func readElement(s []int) int { return s[0] }
func readPointer(p *int) int  { return *p }
func readCounter() int      { return counter }
func readOther() int        { return other }

func pure(x int) int      { return x + 1 }
func fresh() *T           { t := new(T); t.a = 1; return t }
func setA(t *T)           { t.a = 1 }
func setWhole(t *T)       { *t = T{} }
func setElement(s []int)  { s[0] = 1 }
func setPointer(p *int)   { *p = 1 }
func setString(p *string) { *p = "" }
func count()              { counter++ }
func viaCallee(t *T)      { setA(t) }
func even(t *T, n int)    { if n > 0 { odd(t, n-1) } }
func odd(t *T, n int)     { t.b = n; even(t, n) }
func dynamic(f func())    { f() }
func receive(c chan int)  { <-c }
`

// unknown is a world in which nothing beyond the IR is known.
type unknown struct{}

func (unknown) Callees(*ir.Func, *ir.Instr) ([]*ir.Func, bool) { return nil, false }
func (unknown) External(*ir.Func) *effects.Set                 { return nil }

func TestWrites(t *testing.T) {
	prog := lowertest.Source(t, source)
	a := effects.Analyze(prog, unknown{})
	cells := map[string]effects.Loc{}
	for _, fn := range prog.Funcs {
		if name, ok := strings.CutPrefix(fn.Short, "read"); ok {
			for in := range fn.Instructions() {
				if in.Op == ir.OpLoad {
					cells[name] = a.Target(fn, in.Args[0], ir.Int)
				}
			}
		}
	}
	for writer, want := range map[string]string{
		"pure":       "",
		"fresh":      "",
		"setString":  "",
		"setA":       "A Pointer",
		"viaCallee":  "A Pointer",
		"even":       "B Pointer",
		"setWhole":   "A B Pointer",
		"setElement": "Element Pointer",
		"setPointer": "A B Element Pointer",
		"count":      "Counter",
	} {
		set := a.Of(lowertest.Func(prog, writer))
		var got []string
		for name, cell := range cells {
			if set.Clobbers(cell) {
				got = append(got, name)
			}
		}
		if slices.Sort(got); strings.Join(got, " ") != want || set.Anything {
			t.Errorf("%s writes %v (anything: %t), want %s", writer, got, set.Anything, want)
		}
	}
	for _, writer := range []string{"dynamic", "receive"} {
		if !a.Of(lowertest.Func(prog, writer)).Anything {
			t.Errorf("%s has bounded effects", writer)
		}
	}
}

func TestOrderHasCalleesFirst(t *testing.T) {
	prog := lowertest.Source(t, source)
	order := effects.Analyze(prog, unknown{}).Order
	component := func(name string) int {
		return slices.IndexFunc(order, func(c []*ir.Func) bool { return slices.Contains(c, lowertest.Func(prog, name)) })
	}
	if component("setA") >= component("viaCallee") || component("even") != component("odd") {
		t.Errorf("setA, viaCallee, even and odd are in components %d, %d, %d and %d",
			component("setA"), component("viaCallee"), component("even"), component("odd"))
	}
}
