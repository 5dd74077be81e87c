package soundness

import (
	"go/importer"
	"go/token"
	"go/types"
	"sync"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/lower/lowertest"
	"github.com/absvet/absvet/internal/tests/soundness/generate"
)

// stdImporter is shared, because importing costs more than all else.
var stdImporter = sync.OnceValue(func() types.Importer { return importer.ForCompiler(token.NewFileSet(), "gc", nil) })

// load type-checks and lowers the packages of a program.
func load(program generate.Program) ([]*ir.Program, error) {
	loader := lowertest.NewLoader("amd64", stdImporter())
	var progs []*ir.Program
	for _, pkg := range program {
		prog, err := loader.Lower(lowertest.File{Name: pkg.Name + ".go", Text: pkg.Source()})
		if err != nil {
			return nil, err
		}
		progs = append(progs, prog)
	}
	return progs, nil
}
