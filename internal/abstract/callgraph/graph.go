// Package callgraph builds the call graph of a whole program, by points-to
// analysis or by one of the type-based algorithms of x/tools. Every algorithm
// starts from the same roots and keeps only what they reach, so that their
// graphs can be compared.
package callgraph

import (
	"cmp"
	"go/token"
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/abstract/pointsto"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/lower"
)

// ByTypes lists the values of Config.Algorithm that [Build] takes besides the points-to analyses.
func ByTypes() []string { return []string{"cha", "rta", "vta"} }

// A Graph holds the functions that its roots reach, and their calls.
type Graph struct {
	Roots []*ir.Func
	Funcs []*ir.Func
	Edges []Edge
}

// An Edge says that one call may run one function.
type Edge struct {
	Caller, Callee *ir.Func
	Pos            token.Pos // invalid in a wrapper, and for a call by the runtime
	Dynamic        bool
}

// Roots returns where the program starts: at every initialiser, at the main
// function of each command in pkgs, and at the API of each library there.
func Roots(prog *lower.WholeProgram, pkgs []*types.Package) (roots pointsto.Roots) {
	for _, fn := range prog.Funcs {
		if fn.Init && fn.Object == nil {
			roots.Funcs = append(roots.Funcs, fn)
		}
	}
	for _, pkg := range pkgs {
		if main := prog.SSA.Package(pkg).Func("main"); main != nil && pkg.Name() == "main" {
			roots.Funcs = append(roots.Funcs, prog.Func(main))
		} else {
			roots.Libraries = append(roots.Libraries, pkg)
		}
	}
	return roots
}

// Build returns the call graph. Config.Fields matters only to the points-to analyses.
func Build(prog *lower.WholeProgram, roots pointsto.Roots, cfg pointsto.Config) *Graph {
	if slices.Contains(ByTypes(), cfg.Algorithm) {
		return byTypes(prog, roots, cfg.Algorithm)
	}
	return byPointsTo(prog, roots, cfg)
}

func byPointsTo(prog *lower.WholeProgram, roots pointsto.Roots, cfg pointsto.Config) *Graph {
	result := pointsto.Whole(prog.Program, roots, cfg)
	entries := slices.Clone(roots.Funcs)
	for _, fn := range prog.Funcs {
		if result.Reachable(fn) && result.Escapes(fn) {
			entries = append(entries, fn)
		}
	}
	return explore(entries, func(fn *ir.Func) (edges []Edge) {
		for _, callee := range result.Callbacks(fn) {
			edges = append(edges, Edge{Caller: fn, Callee: callee, Dynamic: true})
		}
		for in := range fn.Instructions() {
			if in.Op != ir.OpCall || in.Mode == ir.CallDeferred { // which repeats a CallDefer
				continue
			}
			callees, _ := result.Callees(fn, in)
			for _, callee := range callees {
				edges = append(edges, Edge{fn, callee, in.Pos, in.Callee == nil})
			}
		}
		return edges
	})
}

// explore returns the graph of what roots reach.
func explore(roots []*ir.Func, calls func(*ir.Func) []Edge) *Graph {
	g := new(Graph)
	seen := map[*ir.Func]bool{}
	add := func(fn *ir.Func) {
		if !seen[fn] {
			seen[fn] = true
			g.Funcs = append(g.Funcs, fn)
		}
	}
	for _, fn := range roots {
		add(fn)
	}
	g.Roots = slices.Clone(g.Funcs)
	for i := 0; i < len(g.Funcs); i++ {
		for _, e := range calls(g.Funcs[i]) {
			g.Edges = append(g.Edges, e)
			add(e.Callee)
		}
	}
	byName := func(x, y *ir.Func) int { return cmp.Compare(x.Name, y.Name) }
	slices.SortFunc(g.Roots, byName)
	slices.SortFunc(g.Funcs, byName)
	return g
}

// DynamicEdges counts the edges of calls through function values and interfaces.
func (g *Graph) DynamicEdges() (n int) {
	for _, e := range g.Edges {
		if e.Dynamic {
			n++
		}
	}
	return n
}
