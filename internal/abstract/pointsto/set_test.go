package pointsto

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSetAgreesWithMap(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	random := func() (set[loc], map[loc]bool) {
		var s set[loc]
		m := map[loc]bool{}
		limit := 1 << rng.IntN(14)
		for range rng.IntN(60) {
			x := loc(rng.IntN(limit))
			if s.has(x) != m[x] || s.insert(x) == m[x] {
				t.Fatalf("wrong about %d in %v", x, m)
			}
			m[x] = true
		}
		return s, m
	}
	same := func(op string, s set[loc], m map[loc]bool) {
		if got, want := slices.Collect(s.all()), slices.Sorted(maps.Keys(m)); !slices.Equal(got, want) {
			t.Fatalf("%s = %v, want %v", op, got, want)
		}
	}
	for range 2000 {
		x, mx := random()
		y, my := random()
		difference := maps.Clone(mx)
		maps.DeleteFunc(difference, func(l loc, _ bool) bool { return my[l] })
		same("minus", x.minus(y, nil), difference)
		x.union(y)
		maps.Copy(mx, my)
		same("union", x, mx)
	}
}
