package lattice

// A Dual is the lattice T upside down. A dual [Set] joins by intersection, as
// an analysis of what must hold on every path needs.
type Dual[T Element[T]] struct{ Of T }

// Leq reports whether a is above b in T.
func (a Dual[T]) Leq(b Dual[T]) bool { return b.Of.Leq(a.Of) }

// Join is the meet of T.
func (a Dual[T]) Join(b Dual[T]) Dual[T] { return Dual[T]{a.Of.Meet(b.Of)} }

// Meet is the join of T.
func (a Dual[T]) Meet(b Dual[T]) Dual[T] { return Dual[T]{a.Of.Join(b.Of)} }
