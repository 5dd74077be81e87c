// Package witness searches for inputs on which the unproved operations of a package fail.
//
// An entry is a function to start at: first those that other packages can call,
// then the rest, on made-up state. Its input is a tree of choices, each made when
// the code first reads it, and ordinary unless the input says otherwise. After a
// run, the solver turns its conditions round one by one, the targets first; when
// none is left, the search walks on at random from the inputs that reached new code.
// A failing input is shrunk until each unusual choice is needed, and gets its class from those.
//
// Budgets count steps and seeds come from names, so a search repeats exactly. Entries
// take their turn in rounds, and a large package has several machines that share each round.
package witness

import (
	"go/types"

	"github.com/absvet/absvet/internal/concrete/code"
	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/library"
	"github.com/absvet/absvet/internal/concrete/reproduce"
	"github.com/absvet/absvet/internal/concrete/solve"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// A Subject is a package, with what the prover knows of it.
// Admits and Progress may be called by several goroutines at once, and Unproved by one at a time.
type Subject struct {
	Program *ir.Program
	Imports *code.Fact
	// Effort scales the budgets; it is at least 1.
	Effort int
	// Unproved reports whether an instruction may fail, and is worth a search.
	Unproved func(fn *ir.Func, in *ir.Instr) bool
	// Suspected holds those of them against which the code itself speaks. They get more of the search.
	Suspected map[*ir.Instr]bool
	// NoReturn reports whether a function or an interface's method is taken never to return.
	NoReturn func(*types.Func) bool
	// Admits reports whether some caller of fn may pass arguments with these measures.
	Admits func(fn *ir.Func, args []Measure) bool
	// Progress, if set, is told what share of the turns of entries is over.
	Progress func(percent int)
}

// A Measure is what the prover can tell of a value.
type Measure struct {
	N   int64 // an integer or a bool, or the length of a string or a slice
	Nil bool
}

// A Site is an instruction of the package.
type Site struct {
	Func  *ir.Func
	Instr *ir.Instr
}

// A Witness is a failing run.
type Witness struct {
	verdict.Witness
	// Site is the check that failed, or the call, send or close in which something did.
	Site
	Entry *ir.Func
	// Within is the class apart from an inner start.
	Within verdict.Class
	// Guessed says that the run used results which stand in for code that absvet does not have.
	Guessed bool
	// Tested says that the package has branched on each input of class edge, in this run, and let it through.
	Tested bool
	// Worldly says that all the unusual choices, and all that the failing condition reads, come from outside the process.
	Worldly bool
	// Content says that the failing operand is computed from the bytes of a text, and not only from its length.
	Content bool
	// Trusting says that a stand-in ignored a pointer or a function, which a real one might have used.
	Trusting bool
	// Proved says that the prover holds the check for safe.
	Proved bool

	Text     string // of the panic
	Failure  *Failure
	Misuse   bool   // a channel, lock or the like was in the wrong state
	Callers  []Site // the outermost first
	Branches []Branch

	program reproduce.Program
	seeds   []string
	size    int // of the call before it was tidied
}

// A Failure is a run-time check that did not hold, here or in a callee from another package.
type Failure struct {
	Kind       ir.OpKind
	Cond       ir.Cond
	X, Y       int64
	Have, Want string // the types of an assertion
}

// A Branch is a condition on the input that the failing run decided.
type Branch struct {
	Block *ir.Block // of Witness.Func
	Holds bool
}

// Search returns a witness for each operation that it can make fail, in the order of the source.
func Search(subject Subject) ([]*Witness, verdict.Search) {
	b := newBoard(subject)
	stats := verdict.Search{Targets: len(b.targets), Ends: map[string]int{}}
	if stats.Targets == 0 {
		return nil, stats
	}
	b.unit, b.survey = code.Compact(b.Program), newSurvey(b.Program)
	for range machines(stats.Targets) {
		b.searches = append(b.searches, newSearch(b))
	}
	b.exploreAll()
	for _, t := range b.targets {
		if t.reached {
			stats.Reached++
		}
		if t.best != nil && t.best.Class != verdict.Misuse {
			stats.Witnessed++
		}
	}
	for _, s := range b.searches {
		stats.Entries, stats.Steps = stats.Entries+s.entries, stats.Steps+s.m.Steps
		for end, runs := range s.ends {
			stats.Runs += runs
			stats.Ends[end.String()] += runs
		}
	}
	return b.witnesses(), stats
}

// A search explores some of the entries of a package, one after the other, on a machine of its own.
type search struct {
	*board
	m      *exec.Machine
	lib    *library.Library
	solver solve.Solver
	catalogue
	byWatch  []*target
	listings [][]*ir.Instr // by code.FuncID, then by Instr.Index
	run      run           // the one in progress

	entries int
	ends    map[ending]int // of runs
}

// An ending is why a run has ended.
type ending struct {
	why    exec.Why
	detail string
}

func (e ending) String() string {
	if e.detail == "" {
		return e.why.String()
	}
	return e.why.String() + ": " + e.detail
}

func newSearch(b *board) *search {
	s := &search{
		board: b, lib: library.New(), catalogue: newCatalogue(),
		byWatch: []*target{nil}, listings: make([][]*ir.Instr, len(b.unit.Funcs)), ends: map[ending]int{},
	}
	s.m = exec.New(exec.Config{
		Own: []*code.Unit{s.unit.Unit}, Open: s.open, Library: s.native, Variable: s.lib.Variable,
		WordBits: 8 * int(s.Program.Sizes.Sizeof(types.Typ[types.Int])), Watch: s.watch,
	})
	s.solver = solve.Solver{Trace: &s.m.Trace, Input: &s.run}
	s.run.search, s.m.World = s, &s.run
	return s
}
