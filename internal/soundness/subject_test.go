package soundness

import (
	"errors"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"sync"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/lower/lowertest"
	"github.com/absvet/absvet/internal/soundness/concrete"
	"github.com/absvet/absvet/internal/soundness/generate"
)

// inputs is how many times each program runs.
const inputs = 32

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

// An outcome is what one run printed, as a hash, and where it panicked.
type outcome struct {
	printed int64
	panic   string // "file.go:line", "wrapper" or "none"
}

// drive initialises the packages and runs the driver on each input, until one is over a limit.
func drive(m *concrete.Machine, progs []*ir.Program) []outcome {
	var current outcome
	m.Print = func(n int64) { current.printed = current.printed*31 + n + 1 }
	for _, prog := range progs {
		if err := m.Call(prog, lowertest.Func(prog, "init")); err != nil {
			panic(err)
		}
	}
	driver := progs[len(progs)-1]
	var outcomes []outcome
	for seed := range int64(inputs) {
		current = outcome{panic: "none"}
		err := m.Call(driver, lowertest.Func(driver, "Drive"), seed)
		if p, ok := errors.AsType[*concrete.Panic](err); ok {
			current.panic = "wrapper"
			if pos := driver.Fset.Position(p.Pos); pos.IsValid() {
				current.panic = fmt.Sprintf("%s:%d", pos.Filename, pos.Line)
			}
		} else if err != nil {
			break
		}
		outcomes = append(outcomes, current)
	}
	return outcomes
}
