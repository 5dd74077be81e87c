// Package witness searches for inputs on which the unproved operations of a package fail.
//
// An entry is a function to start at: first those that other packages can call,
// then the rest, on made-up state. Its input is a tree of choices, each made when
// the code first reads it, and ordinary unless the input says otherwise. After a
// run, the solver turns its conditions round one by one, the targets first; when
// none is left, the search walks on at random from the inputs that reached new code.
// A failing input is shrunk until each unusual choice is needed, and gets its class from those.
//
// Budgets count steps and seeds come from names, so a search repeats exactly.
package witness

import (
	"cmp"
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/concrete/code"
	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/library"
	"github.com/absvet/absvet/internal/concrete/reproduce"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// A Subject is a package, with what the prover knows of it.
type Subject struct {
	Program *ir.Program
	Imports *code.Fact
	// Effort scales the budgets; it is at least 1.
	Effort int
	// Unproved reports whether an instruction may fail, and is worth a search.
	Unproved func(fn *ir.Func, in *ir.Instr) bool
	// NoReturn reports whether a function or an interface's method is taken never to return.
	NoReturn func(*types.Func) bool
	// Admits reports whether some caller of fn may pass arguments with these measures.
	Admits func(fn *ir.Func, args []Measure) bool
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
	s := newSearch(subject)
	if s.stats.Targets > 0 {
		s.exploreAll()
	}
	var found []*Witness
	for _, t := range s.targets {
		if t.best != nil {
			found = append(found, t.best)
		}
		if t.counted && s.reached(t) {
			s.stats.Reached++
		}
		if t.counted && t.best != nil && t.best.Class != verdict.Misuse {
			s.stats.Witnessed++
		}
	}
	slices.SortFunc(found, func(a, b *Witness) int {
		return cmp.Or(ir.ComparePos(subject.Program.Fset, a.Instr.Pos, b.Instr.Pos), cmp.Compare(a.Instr.Index, b.Instr.Index))
	})
	if s.m != nil {
		s.stats.Steps = s.m.Steps
	}
	return found, s.stats
}

// A search is the state that the entries of one package share.
type search struct {
	Subject
	m     *exec.Machine
	unit  *code.Encoded
	lib   *library.Library
	stats verdict.Search
	*survey
	targetTable
	catalogue
	run run // the one in progress
}

func newSearch(subject Subject) *search {
	s := &search{Subject: subject, stats: verdict.Search{Ends: map[string]int{}}}
	s.findTargets()
	if s.stats.Targets == 0 {
		return s
	}
	s.unit, s.lib, s.survey, s.catalogue = code.Encode(s.Program), library.New(), newSurvey(s.Program), newCatalogue()
	s.m = exec.New(exec.Config{
		Own: []*code.Unit{s.unit.Unit}, Open: s.Imports.Open, Library: s.native, Variable: s.lib.Variable,
		WordBits: wordBits(s.Program), Watch: s.watch,
	})
	s.run.search, s.m.World = s, &s.run
	return s
}
