package lattice

import "slices"

// A Map gives each small natural number an element of V, and is ordered point
// by point. The zero value of V must be its bottom: that is what a key has
// until it is set, so the zero Map is the bottom too.
type Map[V Element[V]] struct{ values []V }

// At returns the value of key.
func (m Map[V]) At(key int) (v V) {
	if key < len(m.values) {
		v = m.values[key]
	}
	return v
}

// With returns m with the value of key replaced by v.
func (m Map[V]) With(key int, v V) Map[V] {
	values := make([]V, max(len(m.values), key+1))
	copy(values, m.values)
	values[key] = v
	return Map[V]{values}
}

// Leq reports whether each value of m is below that of n.
func (m Map[V]) Leq(n Map[V]) bool {
	for key, v := range m.values {
		if !v.Leq(n.At(key)) {
			return false
		}
	}
	return true
}

// Join joins the values of each key.
func (m Map[V]) Join(n Map[V]) Map[V] {
	if len(m.values) < len(n.values) {
		m, n = n, m
	}
	values := slices.Clone(m.values)
	for key, v := range n.values {
		values[key] = values[key].Join(v)
	}
	return Map[V]{values}
}

// Meet meets the values of each key.
func (m Map[V]) Meet(n Map[V]) Map[V] {
	values := make([]V, min(len(m.values), len(n.values)))
	for key := range values {
		values[key] = m.values[key].Meet(n.values[key])
	}
	return Map[V]{values}
}
