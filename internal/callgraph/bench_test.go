package callgraph_test

import (
	"testing"

	"github.com/absvet/absvet/internal/callgraph"
	"github.com/absvet/absvet/internal/pointsto"
)

// BenchmarkBuild compares the algorithms on two real programs. Loading and
// lowering, which they share, are left out.
func BenchmarkBuild(b *testing.B) {
	for _, program := range []string{"gofmt", "go"} {
		b.Run(program, func(b *testing.B) {
			prog, roots := load(b, "cmd/"+program)
			for _, algorithm := range append([]string{"andersen", "steensgaard"}, callgraph.ByTypes()...) {
				b.Run(algorithm, func(b *testing.B) {
					b.ReportAllocs()
					var g *callgraph.Graph
					for b.Loop() {
						g = callgraph.Build(prog, roots, pointsto.Config{Algorithm: algorithm})
					}
					b.ReportMetric(float64(len(g.Funcs)), "funcs")
					b.ReportMetric(float64(g.DynamicEdges()), "dynamic-edges")
				})
			}
		})
	}
}
