//go:build unix

package callgraph_test

import (
	"syscall"
	"testing"

	"github.com/absvet/absvet/internal/abstract/callgraph"
	"github.com/absvet/absvet/internal/abstract/pointsto"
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
					start := cpuSeconds(b)
					for b.Loop() {
						g = callgraph.Build(prog, roots, pointsto.Config{Algorithm: algorithm})
					}
					b.ReportMetric((cpuSeconds(b)-start)/float64(b.N), "cpu-s/op")
					b.ReportMetric(float64(len(g.Funcs)), "funcs")
					b.ReportMetric(float64(g.DynamicEdges()), "dynamic-edges")
				})
			}
		})
	}
}

// cpuSeconds returns the processor time of the process, which other load on the machine leaves alone.
func cpuSeconds(b *testing.B) float64 {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
}
