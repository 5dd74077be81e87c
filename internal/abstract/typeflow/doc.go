// Package typeflow infers which dynamic types reach a type assertion.
//
// The points-to analysis must assume that whatever goes into a sync.Pool or an
// exported function's receiver may come back as anything. This package looks
// for evidence instead, so it may ignore what it cannot see.
//
// # Tracing
//
// From the operand of an assertion it follows values backwards: through phis,
// arguments, results and panics, and through places. A place is a variable, a
// field (all its instances together), a context key, or the elements of a
// container: a slice, map, channel, list, heap, sync.Pool, sync.Map or
// atomic.Value. Constant keys keep elements apart. A trace ends at the boxing of
// a value, at decoded JSON, or at something unknown. Facts carry results,
// deposits in exported fields and asserted parameters to importing packages.
//
// # Guards
//
// Each value is then taken forwards along its route. Type tests, nil tests,
// constant arguments and tags, which are sibling fields stored together with
// the value, decide branches. Another branch is taken to be a guard against the
// value if its condition shares a source with it.
//
// # Weighing
//
// A value of a wrong type is strong evidence if no known value passes, or if
// nothing on its route could tell it from those that do. Types that merely mix
// in a field, a syntax tree or a table with computed keys are at most weak
// evidence. A test in the asserting function that lets a wrong type through is
// strong evidence too.
//
// None of this proves anything. The proofs, in proof.go, have sound arguments of their own.
package typeflow
