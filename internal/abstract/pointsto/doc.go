// Package pointsto computes what each pointer may point to, what each call may
// run, and what escapes. It ignores the order of statements and the calling context.
//
// # Memory
//
// An object is all that one allocation site makes: a variable, the array of a
// slice, a map or a channel. It has a location for each field; the elements of
// an array share theirs. A function value points to a function, and an
// interface value to a box, which pairs a dynamic type with a value. The three
// field abstractions differ in which locations hold one set between them.
//
// # Solving
//
// Each function yields constraints on sets of locations. Andersen's solver
// keeps them as inclusions, propagates only differences, and collapses cycles.
// Steensgaard's treats them as equations, with union-find. Both tell watchers
// about each location that reaches a node, which is how dynamic calls find
// their targets while the sets grow.
//
// # One package
//
// [Analyze] is sound for every program that imports the package. One location,
// outside, stands for all that other code has. A location escapes when it is
// stored there, passed to a function without a body, or returned to an unknown
// caller; from then on it may hold anything, and what it holds escapes too.
// Reflection, unsafe, cgo and assembly are assumed to act only on what is
// handed to them. A value whose type changes at the border of generic code
// escapes. Past a budget of steps, every query gets its conservative answer.
//
// # A whole program
//
// [Whole] starts from the main functions, or from the API of libraries, and
// analyses what they reach. Letting all that meets the runtime or reflection
// escape would leave nothing to say, so it models them instead: native.go has
// the functions that work through the runtime, and reflect.go the values that
// reflection reads and calls. It misses what reflection writes, and pointers
// that unsafe code keeps in integers or gives an unrelated type.
package pointsto
