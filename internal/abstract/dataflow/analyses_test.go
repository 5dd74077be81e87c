package dataflow_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"

	"github.com/absvet/absvet/internal/abstract/dataflow"
	"github.com/absvet/absvet/internal/abstract/lattice"
)

// A program is the graph of a function body. A line of it may end in "// a; b",
// the set that an analysis must give there, or "// none".
type program struct {
	*dataflow.Graph
	fset  *token.FileSet
	lines []string
}

func parse(t *testing.T, body string) *program {
	t.Helper()
	src := "package p; func input() int { return 0 }; func output(...any) {}; func f() (r int) {" + body + "\n}"
	p := &program{fset: token.NewFileSet(), lines: strings.Split(src, "\n")}
	file, err := parser.ParseFile(p.fset, "p.go", src, 0)
	if err != nil {
		t.Fatal(err)
	}
	info := &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Selections: map[*ast.SelectorExpr]*types.Selection{},
		Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
	}
	if _, err := new(types.Config).Check("p", p.fset, []*ast.File{file}, info); err != nil {
		t.Fatal(err)
	}
	p.Graph = dataflow.NewGraph(file.Decls[2], dataflow.Config{
		Info:   info,
		Record: func(e ast.Expr) bool { _, ok := e.(*ast.BinaryExpr); return ok },
	})
	return p
}

func (p *program) line(step int) int { return p.fset.Position(p.Steps[step].Node.Pos()).Line - 1 }

// expect compares each comment with what at gives for the first and last step of its line.
func (p *program) expect(t *testing.T, at func(first, last int) []string) {
	t.Helper()
	for n, line := range p.lines {
		code, want, ok := strings.Cut(line, " // ")
		if !ok {
			continue
		}
		var steps []int
		for i, s := range p.Steps {
			if s.Kind != dataflow.Enter && p.line(i) == n {
				steps = append(steps, i)
			}
		}
		got := at(steps[0], steps[len(steps)-1])
		if slices.Sort(got); len(got) == 0 {
			got = []string{"none"}
		}
		if got := strings.Join(got, "; "); got != want {
			t.Errorf("%s: got %s, want %s", strings.TrimSpace(code), got, want)
		}
	}
}

func (p *program) vars(s lattice.Set) (names []string) {
	for v := range s.All() {
		if v != dataflow.Memory {
			names = append(names, p.Vars[v].Name())
		}
	}
	return names
}

func (p *program) exprs(s dataflow.Must) (texts []string) {
	for e := range s.Of.All() {
		texts = append(texts, strings.ReplaceAll(p.Exprs[e].Text, " ", ""))
	}
	return texts
}

func TestLiveVariables(t *testing.T) {
	for name, body := range map[string]string{
		"textbook": `
			var x, y, z int // none
			x = input() // none
			for x > 1 { // x
				y = x / 2 // x
				if y > 3 { // x; y
					x = x - y // x; y
				}
				z = x - 4 // x
				if z > 0 { // x; z
					x = x / 2 // x; z
				}
				z = z - 1 // x; z
			}
			return x // x`,
		"endless loop": `
			a, b := 1, 2
			for {
				output(a) // a; b
				a, b = b, 0 // b
			}`,
		"range and select assign only when they choose a body": `
			var k, v int
			var c chan int
			for k = range 3 {
				output() // c; k; v
			}
			select {
			case v = <-c:
			default:
			}
			return k + v // k; v`,
		"bare return": `
			r = 1 // none
			if input() > 0 { // r
				panic(0) // none
			}
			return`,
		"untracked": `
			var a, b int
			var c, d [2]int
			output(&a, func() int { return b }, c[:])
			d[0] = 1
			defer output()
			return a + b + c[0] + d[0] + r // none`,
	} {
		t.Run(name, func(t *testing.T) {
			p := parse(t, body)
			live := dataflow.LiveVariables(p.Graph)
			p.expect(t, func(first, _ int) []string { return p.vars(live.Before[first]) })
		})
	}
}

func TestAvailableExpressions(t *testing.T) {
	for name, body := range map[string]string{
		"textbook": `
			var x, y, z, a, b int // none
			z = a + b // a+b
			y = a * b // a*b; a+b
			for y > a+b { // a+b; y>a+b
				a = a + 1 // none
				x = a + b // a+b
			}
			output(x, z) // a+b; y>a+b
			return`,
		"memory and short circuits": `
			var p *int
			var a int
			r = *p + 1 // *p+1
			output() // none
			_ = a > 0 && a < 9 // a>0; a>0&&a<9
			return`,
	} {
		t.Run(name, func(t *testing.T) {
			p := parse(t, body)
			available := dataflow.AvailableExpressions(p.Graph)
			p.expect(t, func(_, last int) []string { return p.exprs(available.After[last]) })
		})
	}
}

func TestVeryBusyExpressions(t *testing.T) {
	p := parse(t, `
		var x, a, b int
		x = input() // none
		a = x - 1 // x-1; x-2; x>0
		b = x - 2 // x-2; x>0
		for x > 0 { // a*b; x>0
			output(a*b - x) // a*b; a*b-x; x-1
			x = x - 1 // a*b; x-1
		}
		return a * b // a*b`)
	busy := dataflow.VeryBusyExpressions(p.Graph)
	p.expect(t, func(first, _ int) []string { return p.exprs(busy.Before[first]) })
}

func TestReachingDefinitions(t *testing.T) {
	p := parse(t, `
		var x, y, z int // none
		x = input() // x=input()
		for x > 1 { // x=input(); x=x-y; x=x/2; y=x/2; z=z-1
			y = x / 2 // x=input(); x=x-y; x=x/2; y=x/2; z=z-1
			if y > 3 {
				x = x - y // x=x-y; y=x/2; z=z-1
			}
			z = x - 4 // x=input(); x=x-y; x=x/2; y=x/2; z=x-4
			if z > 0 {
				x = x / 2 // x=x/2; y=x/2; z=x-4
			}
			z = z - 1 // x=input(); x=x-y; x=x/2; y=x/2; z=z-1
		}
		return x // x=input(); x=x-y; x=x/2; y=x/2; z=z-1`)
	reaching := dataflow.ReachingDefinitions(p.Graph)
	p.expect(t, func(_, last int) (texts []string) {
		for v := 1; v < len(p.Vars); v++ {
			for def := range reaching.After[last].At(v).All() {
				code, _, _ := strings.Cut(p.lines[p.line(def)], " // ")
				texts = append(texts, strings.Join(strings.Fields(code), ""))
			}
		}
		return texts
	})
}

// A question mark follows a variable that is assigned on some paths only.
func TestInitialisedVariables(t *testing.T) {
	p := parse(t, `
		var x, y int // none
		x = input() // x
		for x > 1 { // x; y?; z?
			var z int // x; y?
			y = x / 2 // x; y
			if y > 3 {
				z = y // x; y; z
			}
			x -= z // x; y; z?
		}
		return y // x; y?; z?`)
	assigned := dataflow.InitialisedVariables(p.Graph)
	p.expect(t, func(_, last int) []string {
		a := assigned.After[last]
		names := p.vars(a.Second.Of)
		for _, name := range p.vars(a.First.Minus(a.Second.Of)) {
			names = append(names, name+"?")
		}
		return names
	})
}
