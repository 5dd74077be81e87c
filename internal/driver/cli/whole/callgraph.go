package whole

import (
	"cmp"
	"errors"
	"fmt"
	"go/types"
	"io"
	"slices"

	"golang.org/x/tools/go/packages"

	"github.com/absvet/absvet/internal/abstract/callgraph"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/lower"
)

const callgraphUsage = `usage: absvet callgraph [flags] [packages]

Prints the calls that the packages may make or receive, one a line. The graph
starts at the main function of a command, and at the exported API of a library.
`

// A graph is the output of "absvet callgraph".
type graph struct {
	Algorithm string     `json:"algorithm"`
	Functions []function `json:"functions"`
	Edges     []edge     `json:"edges"`
}

type function struct {
	Name string `json:"name"`
	position
	Root bool `json:"root,omitempty"`
}

type edge struct {
	Caller string `json:"caller"`
	Callee string `json:"callee"`
	position
	Dynamic bool `json:"dynamic"`
}

// Callgraph runs "absvet callgraph" on the arguments after the command's name,
// and returns the exit code: 2 after any error.
func Callgraph(args []string, stdout, stderr io.Writer) int {
	c := newCommand("callgraph", callgraphUsage, stdout, stderr)
	c.options.RegisterPointsTo(c.flags, "algo", callgraph.ByTypes()...)
	dot := c.flags.Bool("dot", false, "print a Graphviz graph")
	all := c.flags.Bool("all", false, "print the calls within dependencies too")
	tests := c.flags.Bool("tests", false, "start from the packages' tests")
	return c.run(args, func(patterns []string) error {
		if *dot && c.json {
			return usageError{errors.New("choose one of -dot and -json")}
		}
		if len(patterns) == 0 {
			patterns = []string{"."}
		}
		pkgs, err := c.load(patterns, *tests)
		if err != nil {
			return err
		}
		var prog *lower.WholeProgram
		if slices.Contains(callgraph.ByTypes(), c.options.PointsTo) {
			prog, err = lower.Whole(pkgs, false)
		} else {
			prog, err = lower.Consume(pkgs)
		}
		if err != nil {
			return err
		}
		built := callgraph.Build(prog, callgraph.Roots(prog, entryPackages(pkgs)), c.config())
		g := c.describeGraph(prog, built, func(fn *ir.Func) bool {
			of := packageOf(prog, fn)
			return *all || slices.ContainsFunc(pkgs, func(pkg *packages.Package) bool { return pkg.Types == of })
		})
		switch {
		case c.json:
			return c.printJSON(g)
		case *dot:
			g.printDOT(c.stdout)
		default:
			g.print(c.stdout)
		}
		return nil
	})
}

// packageOf returns the package that declares fn, or the method that it wraps.
func packageOf(prog *lower.WholeProgram, fn *ir.Func) *types.Package {
	for fn.Parent != nil {
		fn = fn.Parent
	}
	switch src := prog.Source(fn); {
	case src == nil:
		return nil
	case src.Object() != nil:
		return src.Object().Pkg()
	default:
		return src.Pkg.Pkg
	}
}

// describeGraph returns the wanted functions, their edges, and the functions at the other ends.
func (c *command) describeGraph(prog *lower.WholeProgram, g *callgraph.Graph, wanted func(*ir.Func) bool) *graph {
	out := &graph{Algorithm: c.options.PointsTo, Functions: []function{}, Edges: []edge{}}
	own, neighbour, root := map[*ir.Func]bool{}, map[*ir.Func]bool{}, map[*ir.Func]bool{}
	for _, fn := range g.Funcs {
		own[fn] = wanted(fn)
	}
	for _, fn := range g.Roots {
		root[fn] = true
	}
	for _, e := range g.Edges {
		if own[e.Caller] || own[e.Callee] {
			neighbour[e.Caller], neighbour[e.Callee] = true, true
			out.Edges = append(out.Edges, edge{e.Caller.Name, e.Callee.Name, c.position(prog.Fset, e.Pos), e.Dynamic})
		}
	}
	for _, fn := range g.Funcs {
		if own[fn] || neighbour[fn] {
			out.Functions = append(out.Functions, function{fn.Name, c.position(prog.Fset, fn.Pos), root[fn]})
		}
	}
	slices.SortFunc(out.Edges, func(x, y edge) int {
		return cmp.Or(cmp.Compare(x.Caller, y.Caller), x.compare(y.position), cmp.Compare(x.Callee, y.Callee))
	})
	// go/ssa may make one wrapper several times, and tests compile a package twice.
	out.Functions, out.Edges = slices.Compact(out.Functions), slices.Compact(out.Edges)
	return out
}

func (g *graph) print(w io.Writer) {
	for _, e := range g.Edges {
		kind := ""
		if e.Dynamic {
			kind = " (dynamic)"
		}
		fmt.Fprintf(w, "%s: %s -> %s%s\n", e.position, e.Caller, e.Callee, kind)
	}
}

// printDOT draws one arrow for all the static calls between two functions, and a dashed one for the dynamic calls.
func (g *graph) printDOT(w io.Writer) {
	fmt.Fprintln(w, "digraph callgraph {\n\trankdir=LR;\n\tnode [shape=box];")
	for _, fn := range g.Functions {
		fmt.Fprintf(w, "\t%q;\n", fn.Name)
	}
	drawn := map[edge]bool{}
	for _, e := range g.Edges {
		if e.position = (position{}); drawn[e] {
			continue
		}
		drawn[e] = true
		style := ""
		if e.Dynamic {
			style = " [style=dashed]"
		}
		fmt.Fprintf(w, "\t%q -> %q%s;\n", e.Caller, e.Callee, style)
	}
	fmt.Fprintln(w, "}")
}
