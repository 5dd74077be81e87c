// Package model holds contracts of the standard library, as data.
//
// The contracts are text files under std, in the notation that docs/contributing/contracts.md
// describes. An entry is parsed when it is looked up, so a run pays only for
// the functions that its package calls.
//
// Proofs assume that every contract holds, so the tests run the real function
// against each one. A type can override the methods of an interface that it
// embeds, so the contract of such a method serves only as evidence.
package model

// A Contract says what a function needs and what it returns. It replaces the
// summary inferred from the function's source.
type Contract struct {
	Requires []Requirement
	// Cases cover every normal return. There are none if it never returns.
	Cases  []Case
	Effect Effect
	// Repeatable says that a second call with the same arguments gives the same
	// numbers, lengths and nilness, unless memory that they reach has changed.
	// The results may lie in different memory. Pure implies it.
	Repeatable bool

	// Sentinel says that the error may be the value of an exported variable. A program
	// can set that to nil, so a proof does not take a nil error for success.
	Sentinel bool
}

// An Effect bounds what a call may write. Under any effect, a result may share
// memory with an argument.
type Effect uint8

const (
	Anything Effect = iota // it may call back or synchronise
	Pure                   // it writes nothing that the caller can see, and equal arguments give equal results
	Reads                  // as Pure, but results may differ between calls
	Elements               // it writes only elements of its slice arguments, and keeps no argument
)

// A Requirement is a condition on the arguments whose breach panics.
type Requirement struct {
	Check string // "negarg", "bounds", "nilderef" or "divzero"
	Cond  Cond   // Plus is absent
}

// A Case is one way to return. All its conditions hold together.
type Case struct {
	Conds []Cond
	Match Match
}

// A Match says what a case reveals about a search that involves arguments 0
// and 1: a text and a separator, or a pattern and a text. It links calls of
// different functions on the same two values, such as Contains and then Index.
type Match uint8

const (
	Unsearched Match = iota
	Absent
	Present
	Prefix // present at the start
	Suffix // present at the end
)

// A Cond states X + Plus Rel Y + Off, on mathematical integers.
// Nil and NonNil read X alone. A bool is 0 or 1.
type Cond struct {
	X, Plus Operand
	Rel     Rel
	Y       Operand
	Off     int64
	// Evidence marks a documented result that callers must expect: the nil, or
	// the boundary value of the comparison. An unmarked condition only serves proofs.
	Evidence Strength
	// Note completes a trace line that starts with the function's name, as in
	// "returns -1 when {1} is absent". {N} is the source text of argument N.
	Note string
}

// A Strength says how much a condition counts as evidence.
type Strength uint8

const (
	None   Strength = iota
	Weak            // for audits
	Strong          // for the default level
	// Parsed is Strong for the range of a number read from outside the program.
	// It counts against narrowing conversions and sizes, and is Weak elsewhere.
	Parsed
)

// A Rel is a relation of a condition.
type Rel uint8

const (
	LessEq Rel = iota
	GreaterEq
	Equal
	NotEqual
	Nil
	NonNil
)

// An Operand is an argument or a result, or its length or capacity.
// The zero Operand is the number 0.
type Operand struct {
	From    Source
	Index   int // the receiver is argument 0
	Measure Measure
}

// A Source says where an operand comes from.
type Source uint8

const (
	Zero Source = iota
	Arg
	Result
)

// A Measure selects the value itself, or its size.
type Measure uint8

const (
	Value Measure = iota
	Len
	Cap
)
