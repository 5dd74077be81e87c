package pointsto

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// A Config selects the analysis. The zero Config is field-sensitive Andersen.
type Config struct {
	Algorithm string // "andersen" or "steensgaard"
	Fields    string // "sensitive", "insensitive" or "based"
	// Skip leaves functions out: what they do is ignored, and queries about them
	// answer conservatively.
	Skip func(*ir.Func) bool
}

// The budget of a package, in solver steps. The hardest package of the standard
// library takes 23 for each instruction.
const (
	baseSteps     = 1 << 20
	stepsPerInstr = 200
	largePackage  = 40_000 // instructions beyond so many get an eighth of the steps
)

type analysis struct {
	prog   *ir.Program
	skip   func(*ir.Func) bool
	owned  []*types.Package // those whose users are unknown
	budget budget
	solver solver
	mem    *memory
	types  *typeTable
	world  *world
	closed *closed // nil unless the program is whole

	frames      []*frame // by Func.Index
	queue       []*frame // reached, but without constraints yet
	globals     map[*ir.Global]value
	boxes       map[boxKey]value
	sites       map[*ir.Instr]*site
	methods     map[methodKey]*frame
	implemented map[[2]types.Type]bool
	concurrent  []value // globals, and the operands of go statements
}

func newAnalysis(prog *ir.Program, cfg Config, instrs int) *analysis {
	a := &analysis{
		prog:        prog,
		skip:        cfg.Skip,
		mem:         newMemory(cfg.Fields),
		types:       newTypeTable(),
		frames:      make([]*frame, len(prog.Funcs)),
		globals:     map[*ir.Global]value{},
		boxes:       map[boxKey]value{},
		sites:       map[*ir.Instr]*site{},
		methods:     map[methodKey]*frame{},
		implemented: map[[2]types.Type]bool{},
	}
	if cfg.Algorithm == "steensgaard" {
		a.solver = newSteensgaard(a.mem, &a.budget)
	} else {
		a.solver = newAndersen(a.mem, &a.budget, instrs/4)
	}
	a.mem.newNode = a.solver.newNode
	a.world = newWorld(a)
	return a
}

func (a *analysis) owns(pkg *types.Package) bool { return slices.Contains(a.owned, pkg) }

// Analyze analyses one package, soundly for any program that it may be part of.
func Analyze(prog *ir.Program, cfg Config) *Result {
	return analyze(prog, cfg, baseSteps, stepsPerInstr)
}

func analyze(prog *ir.Program, cfg Config, base, perInstr int) *Result {
	var funcs, skipped []*ir.Func
	instrs := 0
	for _, fn := range prog.Funcs {
		switch {
		case cfg.Skip != nil && cfg.Skip(fn):
			skipped = append(skipped, fn)
		case fn.Fault != "":
			// The missing body may use any name of the package.
			return &Result{}
		case len(fn.Blocks) > 0:
			funcs = append(funcs, fn)
			instrs += fn.Instrs
		}
	}
	a := newAnalysis(prog, cfg, instrs)
	a.owned = []*types.Package{prog.Pkg}
	a.budget = budget(base + perInstr*(min(instrs, largePackage)+max(instrs-largePackage, 0)/8))
	for _, fn := range funcs {
		a.world.declare(fn)
		a.frame(fn).reach()
	}
	for _, fn := range funcs {
		// A method has no name that the world could use without its type.
		if fn.Foreign && fn.Sig.Recv() == nil {
			a.world.export(fn)
		}
	}
	a.exposePackage(a.filesOnlyOf(skipped, funcs))
	a.solve()
	// Empty sets would prove anything about a function that nothing here calls.
	for _, fn := range funcs {
		if f := a.frame(fn); !f.called {
			f.open()
		}
	}
	a.solve()
	return a.result()
}

// filesOnlyOf returns a test for positions in the files that declare some of funcs and none of others.
func (a *analysis) filesOnlyOf(funcs, others []*ir.Func) func(token.Pos) bool {
	files := map[*token.File]bool{}
	for _, fn := range funcs {
		files[a.prog.Fset.File(fn.Pos)] = fn.Pos.IsValid()
	}
	if len(files) == 0 {
		return func(token.Pos) bool { return false }
	}
	for _, fn := range others {
		if !fn.Synthetic {
			delete(files, a.prog.Fset.File(fn.Pos))
		}
	}
	return func(pos token.Pos) bool { return files[a.prog.Fset.File(pos)] }
}

// exposePackage shows the world the types of the package's API, and those that generic code gets.
func (a *analysis) exposePackage(skipped func(token.Pos) bool) {
	a.world.exposeAPI(a.prog.Pkg, skipped)
	for _, g := range a.prog.Globals {
		if g.Foreign && !skipped(g.Pos) {
			a.world.expose(g.Type)
		}
	}
	var instances []*ast.Ident
	for id := range a.prog.Info.Instances {
		if !skipped(id.Pos()) {
			instances = append(instances, id)
		}
	}
	slices.SortFunc(instances, func(x, y *ast.Ident) int { return int(x.Pos() - y.Pos()) })
	for _, id := range instances {
		for t := range a.prog.Info.Instances[id].TypeArgs.Types() {
			a.world.expose(t)
		}
	}
}

// solve runs until no constraint is pending, or the budget is spent.
func (a *analysis) solve() {
	for !a.budget.spent() {
		for i := 0; i < len(a.queue); i++ {
			a.queue[i].generate()
		}
		a.queue = a.queue[:0]
		if !a.solver.step() {
			return
		}
	}
}

func (a *analysis) result() *Result {
	if a.budget.spent() {
		return &Result{}
	}
	a.markShared()
	return &Result{a: a}
}
