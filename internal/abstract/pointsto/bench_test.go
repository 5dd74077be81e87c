package pointsto

import (
	"testing"

	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"

	"github.com/absvet/absvet/internal/ir/lower"
)

// BenchmarkPackage sets the analysis of one package beside the building of its SSA form.
func BenchmarkPackage(b *testing.B) {
	pkgs, err := packages.Load(&packages.Config{Mode: packages.LoadSyntax}, "strings", "net/http", "go/types")
	if err != nil {
		b.Fatal(err)
	}
	for _, pkg := range pkgs {
		b.Run(pkg.Name+"/ssa", func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				prog, _ := ssautil.Packages([]*packages.Package{pkg}, ssa.BuildSerially)
				prog.Build()
			}
		})
		prog := lower.Package(pkg.Fset, pkg.Types, pkg.Syntax, pkg.TypesInfo, pkg.TypesSizes)
		for _, algorithm := range []string{"andersen", "steensgaard"} {
			b.Run(pkg.Name+"/"+algorithm, func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					if !Analyze(prog, Config{Algorithm: algorithm}).Solved() {
						b.Fatal("over budget")
					}
				}
			})
		}
	}
}
