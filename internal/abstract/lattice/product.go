package lattice

// A Product is a pair of elements, ordered component by component.
type Product[A Element[A], B Element[B]] struct {
	First  A
	Second B
}

// Leq reports whether each component of a is below that of b.
func (a Product[A, B]) Leq(b Product[A, B]) bool {
	return a.First.Leq(b.First) && a.Second.Leq(b.Second)
}

// Join joins each component.
func (a Product[A, B]) Join(b Product[A, B]) Product[A, B] {
	return Product[A, B]{a.First.Join(b.First), a.Second.Join(b.Second)}
}

// Meet meets each component.
func (a Product[A, B]) Meet(b Product[A, B]) Product[A, B] {
	return Product[A, B]{a.First.Meet(b.First), a.Second.Meet(b.Second)}
}
