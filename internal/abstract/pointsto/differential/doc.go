// Package differential compares the points-to analysis with
// golang.org/x/tools/go/pointer on generated programs. It is a module of its
// own so that users of absvet do not inherit that deprecated dependency.
package differential
