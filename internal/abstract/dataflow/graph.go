// Package dataflow holds the classic analyses of the monotone framework.
//
//	            forward                  backward
//	may         ReachingDefinitions      LiveVariables
//	must        AvailableExpressions     VeryBusyExpressions
//	both        InitialisedVariables
//
// Each is a lattice and a transfer function, solved by package fixpoint.
// They ask about the source's variables and assignments, which SSA form has
// erased, so they run on a [Graph] made from the syntax. A graph tracks the
// local variables that change only by plain assignment. All other storage is
// the one pseudo-variable [Memory].
//
// [Live] is liveness for the registers of the core IR, which the interpreter
// uses to drop dead values.
package dataflow

import (
	"go/ast"
	"go/types"

	"github.com/absvet/absvet/internal/abstract/lattice"
)

// Memory is the variable that stands for all storage that a graph does not track.
const Memory = 0

// A Graph is the control flow of one function, in steps that each do one thing.
type Graph struct {
	Vars  []*types.Var // Vars[Memory] is nil
	Exprs []Expr
	// Steps start with the entry and the exit. Those of one statement are
	// consecutive, in the order of evaluation.
	Steps []Step
}

const (
	entry = 0
	exit  = 1
)

// An Expr is a pure expression. Its occurrences all have the same text and name the same things.
type Expr struct {
	Text     string
	Operands lattice.Set // the variables that its value depends on
}

// A Kind says what a step does.
type Kind uint8

const (
	Enter   Kind = iota // nothing; if the body of a loop starts here, Node is the loop
	Declare             // Var comes into being, with the zero value
	Write               // Var is assigned
	Read                // Var is read
	Eval                // Expr is evaluated
)

// A Step is a node of a graph.
type Step struct {
	Kind Kind
	// Optional says that the step is skipped when a && or || around it is decided early.
	Optional bool
	// Update says that a Write's statement also reads the variable, as in x++ or s = s[1:].
	Update bool
	Var    int // indexes Graph.Vars
	Expr   int // indexes Graph.Exprs
	// Node is the identifier or expression, or else the construct that implies
	// the step: a bare return reads the results, a call writes Memory.
	Node ast.Node
	// Stmt is what declares or writes a tracked variable: an *ast.AssignStmt,
	// *ast.IncDecStmt, *ast.ValueSpec, *ast.RangeStmt or *ast.Field.
	Stmt ast.Node
	// Value is the expression that is assigned, if the variable has one of its own.
	Value ast.Expr
	Succs []int
}

// Config says what a graph may assume of the calls in it, and which expressions it records.
type Config struct {
	Info *types.Info
	// NoReturn reports whether a call, other than of panic, never returns. If it is nil, all do.
	NoReturn func(*ast.CallExpr) bool
	// Pure reports whether a call writes nothing, and has a result that depends
	// only on its operands and what they point to. If it is nil, none does.
	Pure func(*ast.CallExpr) bool
	// Record selects, among the pure expressions that are not constant, those
	// that get an Eval step. If it is nil, none does.
	Record func(ast.Expr) bool
}
