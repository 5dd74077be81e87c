package source_test

import (
	"fmt"
	"go/ast"
	"slices"
	"strings"
	"testing"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/lower/lowertest"
	"github.com/absvet/absvet/internal/ir/source"
)

// load lowers a function whose body starts on line 2.
func load(t *testing.T, body string) (*ir.Program, *ir.Func, *source.Index) {
	prog := lowertest.Source(t, "package p; func f(p *T, s []int, m map[string]*T, i, j int) {\n"+body+`
}
type Base struct{ n int; arr *[2]int }
func (Base) val(int) {}
type T struct{ *Base; I; next *T; fn func() }
type I interface{ do() }
func two() (int, error) { return 0, nil }
func use(...any) {}`)
	return prog, lowertest.Func(prog, "f"), source.New(prog)
}

func all(fn *ir.Func, op ir.Op) (found []*ir.Instr) {
	for _, b := range fn.Blocks {
		for _, in := range b.Instrs {
			if in.Op == op {
				found = append(found, in)
			}
		}
	}
	return found
}

func TestOperation(t *testing.T) {
	// Each case gives the position, text and operands of the last operation.
	for body, want := range map[string]string{
		`_ = p.next.next`:           "2:5 p.next.next|p.next",
		`_ = p.next.n`:              "2:5 p.next.n|p.next.Base",
		`_ = (*p).next`:             "2:5 (*p).next|p",
		`_ = *p`:                    "2:5 *p|p",
		`p.val(1)`:                  "2:1 p.val(1)|p.Base",
		`defer p.do()`:              "2:7 p.do()|p.I",
		`_ = p.do`:                  "2:5 p.do|p.I",
		`go p.fn()`:                 "2:4 p.fn()|p.fn",
		`m["k"] = p`:                `2:1 m["k"]|m|"k"`,
		`_ = s[i+1]`:                "2:5 s[i+1]|s|i+1",
		`_ = s[i : j-1 : 9]`:        "2:5 s[i:j-1:9]|s||i|j-1|9",
		`_ = i % (j - 1)`:           "2:5 i % (j - 1)|i|(j - 1)",
		`s[0] /= j`:                 "2:1 s[0] /= j|s[0]|j",
		`_ = make([]int, i, j)`:     "2:5 make([]int, i, j)|||i|j",
		`_ = [2]int(s)`:             "2:5 [2]int(s)|s",
		`_ = p.I.(*T)`:              "2:5 p.I.(*T)|p.I",
		`for _, j = range p.arr {}`: "2:18 range p.arr|p.arr",
		"_ = p.\nnext.\nnext":       "3:5 p.next.next|p.next",
		"p.\nnext = nil":            "3:1 p.next|p",
		"p.I.\ndo()":                "3:3 p.I.do()|p.I",
		"_ = i /\nj":                "2:5 i / j|i|j",
		`_ = s[min(len(s), 1111111111, 2222222222, 3333333333, 4444444444, 5555555555)]`: "2:5 s[min(…)]|s|min(…)",
	} {
		prog, fn, index := load(t, body)
		site := index.Operation(fn, fn.Ops[len(fn.Ops)-1])
		pos := prog.Fset.Position(site.Pos)
		parts := strings.Join([]string{site.Text, site.X, site.Index, site.Low, site.High, site.Max}, "|")
		if got := fmt.Sprintf("%d:%d %s", pos.Line, pos.Column, strings.TrimRight(parts, "|")); got != want {
			t.Errorf("%s: got %q, want %q", body, got, want)
		}
	}
}

func TestLongTextIsCut(t *testing.T) {
	text := source.Text(ast.NewIdent(strings.Repeat("é", 100)))
	if want := strings.Repeat("é", 30) + "…" + strings.Repeat("é", 29); text != want {
		t.Errorf("got %s, want %s", text, want)
	}
}

func TestCall(t *testing.T) {
	for body, want := range map[string]string{
		`i, _ = two()`:            "two [] [false true]",
		`var _, e = two(); _ = e`: "two [] [true false]",
		`use(two())`:              "use [two() two()] []",
		`defer p.val(i+1)`:        "p.val [p.Base i+1] []",
		`go p.fn()`:               "p.fn [] []",
	} {
		_, fn, index := load(t, body)
		calls := all(fn, ir.OpCall)
		call := index.Call(calls[len(calls)-1].Pos)
		if got := fmt.Sprint(call.Fun, " ", call.Args, call.Discarded); got != want {
			t.Errorf("%s: got %q, want %q", body, got, want)
		}
	}
}

func TestName(t *testing.T) {
	// Each case names the last value that is boxed.
	for body, want := range map[string]string{
		`use(i)`:                         "i",
		`use(i+1)`:                       "i+1",
		`k := i + 1; use(k)`:             "k",
		`i++; use(i)`:                    "i",
		`i *= j; use(i)`:                 "i",
		`use(len(p.arr[:]))`:             "len(p.arr[:])",
		`use(p.n)`:                       "p.n",
		`use(&i)`:                        "&i",
		`use(&p.next)`:                   "&p.next",
		`n, _ := two(); use(n)`:          "n",
		`_, found := m[""]; use(found)`:  "found",
		`if i < 0 { j = 0 }; use(j)`:     "j",
		`for k := range s { use(k) }`:    "k",
		`for _, v := range s { use(v) }`: "v",
		`for _, v := range m { use(v) }`: "v",
		`for k := range j { use(k) }`:    "k",
		`use(7)`:                         "7",
		`use(i < 0 && j < 0)`:            "",
	} {
		_, fn, index := load(t, body)
		boxes := all(fn, ir.OpBox)
		if got := index.Name(fn, boxes[len(boxes)-1].Args[0]); got != want {
			t.Errorf("%s: got %q, want %q", body, got, want)
		}
	}
}

func TestOrigin(t *testing.T) {
	// Each case lists the lines that supply the constants of x.
	for body, want := range map[string][]int{
		"var x *T\nif i > 0 {\nx = p\n}\nuse(x)":                                 {2},
		"x := p\nif i > 0 {\nx = nil\n} else if j > 0 {\nx = nil\n}\nuse(x)":     {4, 6},
		"x := 0\nfor j > x {\nx++\nif i > x {\nx = 0\n}\n}\nuse(x)":              {2, 6},
		"x := i\nswitch j {\ncase 1:\nx = -1\ncase 2:\nuse()\nx = -1\n}\nuse(x)": {5, 8},
	} {
		prog, fn, index := load(t, body)
		var got []int
		for _, b := range fn.Blocks {
			for _, edge := range b.Succs {
				for i, arg := range edge.Args {
					if fn.Regs[arg].Kind == ir.RegConst {
						got = append(got, prog.Fset.Position(index.Origin(fn, edge.To.Params[i], b)).Line)
					}
				}
			}
		}
		if slices.Sort(got); !slices.Equal(got, want) {
			t.Errorf("%q: got lines %v, want %v", body, got, want)
		}
	}
}

func TestOriginOf(t *testing.T) {
	prog, fn, index := load(t, "var x *T\nif i > 0 {\nx = nil\nreturn\n}\n_ = *x")
	use := index.Operation(fn, fn.Ops[0]).Expr.(*ast.StarExpr).X
	if line := prog.Fset.Position(index.OriginOf(fn, use, all(fn, ir.OpCheck)[0].Args[0])).Line; line != 2 {
		t.Errorf("got line %d, want 2", line)
	}
}
