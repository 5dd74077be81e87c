// Package domaintest checks a domain of integers against real Go arithmetic.
package domaintest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/lattice"
	"github.com/absvet/absvet/internal/abstract/lattice/latticetest"
)

// A Domain is what the suite needs to know of a domain of integers.
type Domain[T lattice.Element[T]] struct {
	// Abstract returns the least element that stands for all of an interval.
	Abstract func(interval.Interval) T
	// Interval returns the least interval that contains what an element stands for.
	Interval func(T) interval.Interval
	Binary   func(op interval.Op, a, b T, t interval.Type) T
}

// Run checks the lattice laws, the connection with intervals, and that every
// operator is sound and monotone in every integer type. For the 8-bit types it
// tries every pair of constants, and every pair of values within sampled ranges.
func Run[T lattice.Element[T]](t *testing.T, d Domain[T]) {
	t.Run("laws", func(t *testing.T) {
		var samples []T
		for _, a := range Intervals() {
			x := d.Abstract(a)
			if !a.Leq(d.Interval(x)) || !lattice.Equal(d.Abstract(d.Interval(x)), x) {
				t.Errorf("%v becomes %v, which stands for %v", a, x, d.Interval(x))
			}
			samples = append(samples, x)
		}
		latticetest.Laws(t, samples)
	})
	for _, m := range Machines() {
		t.Run(fmt.Sprint(m.Type), func(t *testing.T) {
			for op := interval.OpAdd; op <= interval.OpShr; op++ {
				for i := range m.Values {
					for j := range m.Values {
						d.check(t, m, op, m.Values[i:i+1], m.Values[j:j+1])
					}
				}
				random := rand.New(rand.NewPCG(2, uint64(op)))
				for range 300 {
					d.check(t, m, op, m.Range(random), m.Range(random))
				}
			}
		})
	}
}

// check applies op to the abstractions of two ranges, and to each pair of their values.
func (d Domain[T]) check(t *testing.T, m Machine, op interval.Op, xs, ys []Number) {
	a, b := d.Abstract(Hull(xs)), d.Abstract(Hull(ys))
	result := d.Binary(op, a, b, m.Type)
	for _, x := range xs {
		for _, y := range ys {
			if z, ok := m.Binary(op, x, y); ok && !d.Abstract(z.Interval()).Leq(result) {
				t.Fatalf("%v %v %v gives %v, but %v %[2]v %[6]v is %v", a, op, b, result, x.Interval(), y.Interval(), z.Interval())
			}
		}
	}
	c, e := d.Abstract(Hull(xs[len(xs)/2:])), d.Abstract(Hull(ys[:(len(ys)+1)/2]))
	if part := d.Binary(op, c, e, m.Type); !part.Leq(result) {
		t.Fatalf("%v %v %v gives %v, but the smaller %v %[2]v %[6]v gives %v", a, op, b, result, c, e, part)
	}
}

// Range returns some consecutive values of m, more often few than many.
func (m Machine) Range(random *rand.Rand) []Number {
	n := 1 + random.IntN(min(len(m.Values), 1<<random.IntN(9)))
	start := random.IntN(len(m.Values) - n + 1)
	if random.IntN(4) == 0 { // near zero, where signs change and shift counts lie
		zero := slices.Index(m.Values, Number{0, m.Type})
		start = max(0, min(zero+random.IntN(12)-4, len(m.Values)-n))
	}
	return m.Values[start : start+n]
}

// Hull returns the least interval that contains some increasing values.
func Hull(values []Number) interval.Interval {
	return values[0].Interval().Join(values[len(values)-1].Interval())
}

// Intervals returns the empty interval and all those between a few telling bounds.
func Intervals() []interval.Interval {
	bounds := []int64{interval.NegInf, interval.NegInf + 1, -7, -1, 0, 1, 9, interval.Inf - 1, interval.Inf}
	all := []interval.Interval{interval.Bottom()}
	for i, lo := range bounds {
		for _, hi := range bounds[i:] {
			all = append(all, interval.Of(lo).Join(interval.Of(hi)))
		}
	}
	return all
}
