// Package lattice defines what an abstract value must offer, and builds
// lattices from smaller parts.
//
// Values are immutable: an operation returns a new value, which may share
// storage with its operands.
package lattice

// An Element is a value of the lattice T. For all a, b and c:
//
//   - Leq is a partial order, where a and b count as equal if each is Leq the other;
//   - a.Join(b) is the least upper bound: it is Leq c exactly when a and b both are;
//   - a.Meet(b) is the greatest lower bound: c is Leq it exactly when c is Leq both a and b.
//
// It follows that Join and Meet are commutative, associative, idempotent and
// monotone, and absorb each other. Package latticetest checks these laws.
type Element[T any] interface {
	Leq(T) bool
	Join(T) T
	Meet(T) T
}

// Equal reports whether a and b are the same point of their lattice.
func Equal[T Element[T]](a, b T) bool { return a.Leq(b) && b.Leq(a) }
