// Package concrete runs the core IR on real values, for tests.
//
// Agreement with the compiled program checks the lowering, and the states that
// a run passes through check the analysis. The machine covers every
// instruction, on a 64-bit target, but just the types and library functions
// that generated programs use. Goroutines take turns, and switch only when one
// blocks, so a run is deterministic.
package concrete

import (
	"errors"
	"go/token"
	"go/types"

	"github.com/absvet/absvet/internal/ir"
)

// ErrLimit ends a run that takes too many steps, too deep a stack or too much memory.
var ErrLimit = errors.New("over a limit of the machine")

const (
	maxSteps    = 20_000
	maxDepth    = 100
	maxElements = 1 << 12
)

// A Machine runs the functions of some packages, whose variables persist from call to call.
type Machine struct {
	// Before, if set, is called before each instruction.
	Before func(f *Frame, in *ir.Instr)
	// Checked, if set, is called with the outcome of each check.
	Checked func(f *Frame, in *ir.Instr, holds bool)
	// Print receives each operand of println.
	Print func(int64)

	owners  map[*types.Package]*ir.Program
	bodies  map[*types.Func]*ir.Func
	globals map[*types.Var]*Value
	steps   int
	scheduler
}

// New links programs, which must have been type-checked together.
func New(programs ...*ir.Program) *Machine {
	m := &Machine{
		owners: make(map[*types.Package]*ir.Program), bodies: make(map[*types.Func]*ir.Func),
		globals: make(map[*types.Var]*Value),
	}
	for _, prog := range programs {
		m.owners[prog.Pkg] = prog
		for _, fn := range prog.Funcs {
			if fn.Object != nil && len(fn.Blocks) > 0 {
				m.bodies[fn.Object] = fn
			}
		}
	}
	return m
}

// A Panic is a panic of the interpreted program.
type Panic struct {
	Value     Value
	Pos       token.Pos // of the instruction that raised it; invalid in a wrapper
	recovered bool
}

func (p *Panic) Error() string { return "the program panicked" }

// Call runs fn, which belongs to prog. The error is a [*Panic] or [ErrLimit].
func (m *Machine) Call(prog *ir.Program, fn *ir.Func, args ...Value) (err error) {
	m.steps = 0
	defer m.stopGoroutines()
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *Panic:
			err = r
		default:
			if r != ErrLimit {
				panic(r)
			}
			err = ErrLimit
		}
	}()
	m.invoke(nil, nil, &call{fn: &Closure{Func: fn, prog: prog}, args: args})
	return nil
}

func (m *Machine) step() {
	if m.steps++; m.steps > maxSteps {
		panic(ErrLimit)
	}
}

func (m *Machine) global(g *ir.Global) *Value {
	p, ok := m.globals[g.Object]
	if !ok {
		p = new(typeArgs(nil).zero(g.Type))
		m.globals[g.Object] = p
	}
	return p
}
