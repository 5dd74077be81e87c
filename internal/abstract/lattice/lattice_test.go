package lattice_test

import (
	"slices"
	"testing"

	"github.com/absvet/absvet/internal/abstract/lattice"
	"github.com/absvet/absvet/internal/abstract/lattice/latticetest"
)

type (
	set  = lattice.Set
	flat = lattice.Flat[string]
)

func flats() []flat {
	return []flat{{}, lattice.Exactly(""), lattice.Exactly("a"), lattice.Exactly("b"), lattice.Any[string]()}
}

// sets returns every subset of members that lie in different words.
func sets() []set {
	all := []set{{}}
	for _, m := range []int{0, 63, 64, 200} {
		for _, s := range all {
			all = append(all, s.Join(lattice.SetOf(m)))
		}
	}
	return all
}

func TestFlatLaws(t *testing.T) { latticetest.Laws(t, flats()) }
func TestSetLaws(t *testing.T)  { latticetest.Laws(t, sets()) }

func TestLiftedDualLaws(t *testing.T) {
	samples := []lattice.Lift[lattice.Dual[set]]{{}}
	for _, s := range sets() {
		samples = append(samples, lattice.Lifted(lattice.Dual[set]{Of: s}))
	}
	latticetest.Laws(t, samples)
}

func TestProductLaws(t *testing.T) {
	var samples []lattice.Product[flat, set]
	for _, f := range flats() {
		for _, s := range sets()[:4] {
			samples = append(samples, lattice.Product[flat, set]{First: f, Second: s})
		}
	}
	latticetest.Laws(t, samples)
}

func TestMapLaws(t *testing.T) {
	samples := []lattice.Map[flat]{{}}
	for _, key := range []int{0, 3} {
		for _, m := range samples {
			for _, f := range flats() {
				samples = append(samples, m.With(key, f))
			}
		}
	}
	latticetest.Laws(t, samples)
}

func TestSetMembers(t *testing.T) {
	s := lattice.SetOf(200, 3, 64, 63)
	rest := s.Minus(lattice.SetOf(63, 200, 500))
	if got := slices.Collect(rest.All()); !slices.Equal(got, []int{3, 64}) {
		t.Errorf("the difference is %v, want [3 64]", got)
	}
	if !s.Has(200) || rest.Has(200) || s.Has(1000) {
		t.Errorf("wrong membership in %v or %v", s, rest)
	}
}
