// Package summary says what a call of a function does, in a form that can
// cross a package boundary.
//
// A summary is self-contained: it mentions no other function's summary, no
// type and no source position. So it means the same under every driver, and
// an edit that only moves code leaves a package's facts as they were.
package summary

import (
	"github.com/absvet/absvet/internal/effects"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
	"github.com/absvet/absvet/internal/state"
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
	Arg         int    // the argument that the operand comes from
	Field       string // the field of it that the operand is, if any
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
