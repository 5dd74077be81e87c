package callgraph

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/callgraph"
	"golang.org/x/tools/go/callgraph/cha"
	"golang.org/x/tools/go/callgraph/rta"
	"golang.org/x/tools/go/callgraph/vta"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"

	"github.com/absvet/absvet/internal/abstract/pointsto"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/lower"
)

// byTypes runs an algorithm of x/tools.
func byTypes(prog *lower.WholeProgram, roots pointsto.Roots, algorithm string) *Graph {
	entries := slices.Concat(roots.Funcs, exported(prog, roots.Libraries))
	var graph *callgraph.Graph
	switch algorithm {
	case "cha":
		graph = cha.CallGraph(prog.SSA)
	case "rta":
		sources := make([]*ssa.Function, len(entries))
		for i, fn := range entries {
			sources[i] = prog.Source(fn)
		}
		graph = rta.Analyze(sources, true).CallGraph
	case "vta":
		graph = vta.CallGraph(ssautil.AllFunctions(prog.SSA), nil)
	}
	return explore(entries, func(fn *ir.Func) (edges []Edge) {
		if node := graph.Nodes[prog.Source(fn)]; node != nil {
			for _, e := range node.Out {
				// RTA gives reflect.Value.Call an edge, with no site, to each function used as a value.
				edge := Edge{Caller: fn, Callee: prog.Func(e.Callee.Func), Dynamic: true}
				if e.Site != nil {
					edge.Pos, edge.Dynamic = e.Site.Common().Pos(), e.Site.Common().StaticCallee() == nil
				}
				edges = append(edges, edge)
			}
		}
		return edges
	})
}

// exported returns the exported functions and methods of pkgs. It leaves out
// generic ones, which these algorithms can follow only once instantiated.
func exported(prog *lower.WholeProgram, pkgs []*types.Package) (funcs []*ir.Func) {
	for _, fn := range prog.Funcs {
		if obj := fn.Object; obj != nil && obj.Exported() && slices.Contains(pkgs, obj.Pkg()) &&
			obj.Signature().TypeParams().Len()+obj.Signature().RecvTypeParams().Len() == 0 {
			funcs = append(funcs, fn)
		}
	}
	return funcs
}
