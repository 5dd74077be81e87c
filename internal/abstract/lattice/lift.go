package lattice

// A Lift is the lattice T with a new bottom below it, which is the zero value.
// An analysis uses it to tell a point that is never reached from one where nothing holds.
type Lift[T Element[T]] struct {
	value   T
	present bool
}

// Lifted returns x as an element of the lifted lattice.
func Lifted[T Element[T]](x T) Lift[T] { return Lift[T]{x, true} }

// Value returns the element of T that a is, unless a is the new bottom.
func (a Lift[T]) Value() (T, bool) { return a.value, a.present }

// Leq reports whether a is the new bottom or below b in T.
func (a Lift[T]) Leq(b Lift[T]) bool { return !a.present || b.present && a.value.Leq(b.value) }

// Join returns the least upper bound of a and b.
func (a Lift[T]) Join(b Lift[T]) Lift[T] {
	switch {
	case !a.present:
		return b
	case !b.present:
		return a
	}
	return Lifted(a.value.Join(b.value))
}

// Meet returns the greatest lower bound of a and b.
func (a Lift[T]) Meet(b Lift[T]) Lift[T] {
	if !a.present || !b.present {
		return Lift[T]{}
	}
	return Lifted(a.value.Meet(b.value))
}
