package lattice

// A Flat is no value of T, exactly one, or any. Its zero value is the bottom.
type Flat[T comparable] struct {
	value T
	rank  uint8
}

const (
	flatBottom = iota
	flatExact
	flatTop
)

// Exactly returns the element that stands for x alone.
func Exactly[T comparable](x T) Flat[T] { return Flat[T]{x, flatExact} }

// Any returns the top of the flat lattice.
func Any[T comparable]() Flat[T] { return Flat[T]{rank: flatTop} }

// Value returns the one value that a stands for, if there is exactly one.
func (a Flat[T]) Value() (T, bool) { return a.value, a.rank == flatExact }

// IsBottom reports whether a stands for no value.
func (a Flat[T]) IsBottom() bool { return a.rank == flatBottom }

// Leq reports whether b stands for every value that a does.
func (a Flat[T]) Leq(b Flat[T]) bool { return a.rank < b.rank || a == b }

// Join returns the greater of a and b, or the top if they are different values.
func (a Flat[T]) Join(b Flat[T]) Flat[T] {
	switch {
	case a.Leq(b):
		return b
	case b.Leq(a):
		return a
	}
	return Any[T]()
}

// Meet returns the lesser of a and b, or the bottom if they are different values.
func (a Flat[T]) Meet(b Flat[T]) Flat[T] {
	switch {
	case a.Leq(b):
		return a
	case b.Leq(a):
		return b
	}
	return Flat[T]{}
}
