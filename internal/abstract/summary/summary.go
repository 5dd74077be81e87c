// Package summary says what a call of a function does, in a form that can
// cross a package boundary.
//
// A summary is self-contained: it mentions no other function's summary, no
// type and no source position. So it means the same under every driver, and
// an edit that only moves code leaves a package's facts as they were.
package summary

import (
	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
)

// A Summary describes a function. The roots of its states begin with the
// parameters, and then the captured variables.
type Summary struct {
	// Cases cover every normal return; their last roots are the results.
	Cases []Case
	// Joined covers all the Cases. It is nil if the function never returns.
	Joined *state.State
	// Witnesses are some returns that the code shows a way to, with their evidence.
	Witnesses []Case
	// Exits says that the returns that are not among the Witnesses follow a call
	// such as a logger's Fatal. They count for proofs, but not for evidence.
	Exits bool
	// Needs are the operations whose safety depends only on what the caller supplies.
	Needs []Need
	// Hazards cover every input on which the function, or one that it calls, may panic.
	Hazards []Hazard

	// Effects is set for a function of another package.
	Effects effects.Set
	// Recovers says that the function may stop a panic when it is deferred.
	Recovers bool
	// Decodes says that the first result of a function of another package holds decoded data.
	Decodes bool

	// The rest is set only for a contract of the standard library.

	Contract   bool
	Repeatable bool
	Notes      []string // by the ID of a tag in the Witnesses
}

// A Case is one way to return.
type Case struct {
	*state.State
	Match model.Match
}

// A Need is a precondition: on the path that State describes, Cond must hold of its last two roots.
type Need struct {
	State *state.State
	Cond  ir.Cond
	Kind  ir.OpKind
	// Conditional says that the path also depends on values that the caller does not supply.
	Conditional bool
	// Exact says that the prover has shown the operands to be these on every path to the operation.
	Exact bool

	Arg   int    // the argument that the operand comes from
	Field string // the field of it that the operand is, if any
	// Check names the check that a contract's requirement belongs to.
	Check string
	// Where locates the operation. It is nil outside the package that has it.
	Where *Where
}

// A Where is a chain of calls that ends in an operation.
type Where struct {
	Func  *ir.Func
	Instr *ir.Instr
	Next  *Where
}

// A Hazard is a set of inputs on which a function may panic. A call is proved
// if its arguments lie in none. Unlike a [Need], it is no evidence of anything.
type Hazard struct {
	// State has the inputs as its roots, and says nothing of memory. It is nil for all inputs.
	State *state.State
	Cause Cause
	Arg   int // the input that the Cause is about, unless that is Obscure
	// Judged says that the operation is in the source of this package, and has a verdict there.
	Judged bool
}

// A Cause says what is wrong with the inputs of a Hazard.
type Cause uint8

const (
	Obscure   Cause = iota // nothing that can be said of one input
	NilInput               // it is nil
	BadRange               // it is too short, or is an index out of range
	BadSize                // it is negative or too large
	ZeroInput              // it is a divisor
	Callback               // it is a function that is called, which is harmless if that function is judged
)

// AnyInput returns the hazards of a function of which nothing is known.
func AnyInput() []Hazard { return []Hazard{{}} }
