package state_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
)

// A run is one concrete execution beside the state that abstracts it. The
// state's roots are the values computed so far, and values are their numbers.
type run struct {
	*state.State
	values []int64
}

const inputs = 3

var int64Type = interval.Type{Bits: 64, Signed: true}

// execute runs the program that seed determines on the inputs. Each test
// assumes the outcome that it really has, so the state must stay satisfiable.
func execute(t *testing.T, seed uint64, args []int64) run {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 1))
	r := run{new(state.State), slices.Clone(args)}
	r.Reset()
	for range args {
		r.Roots = append(r.Roots, r.Number(interval.Top()))
	}
	operand := func() (state.Term, int64) {
		i, off := random.IntN(len(r.Roots)+1), random.Int64N(5)-2
		if i == len(r.Roots) {
			return zone.Const(off), off
		}
		return r.Roots[i].Plus(off), r.values[i] + off
	}
	define := func(v state.Term, value int64) { r.Roots, r.values = append(r.Roots, v), append(r.values, value) }
	assume := func(test state.Term, holds bool) {
		if !r.AssumeTruth(test, holds, zone.Exact) || !r.Saturate() {
			t.Fatalf("program %d on %v: a test that holds is refuted", seed, args)
		}
	}
	for range 12 {
		a, x := operand()
		b, y := operand()
		switch random.IntN(9) {
		case 0:
			define(r.Add(a, b), x+y)
		case 1:
			define(r.Sub(a, b), x-y)
		case 2:
			define(r.Either(a, b), max(x, y))
		case 3:
			define(r.Convert(a, int64Type, interval.Type{Bits: 8}), int64(uint8(x)))
		case 4:
			define(r.Less(a, b), state.Truth(x < y).Off)
		case 5:
			assume(r.Not(r.Equal(a, b, ir.Int)), x != y)
		default:
			assume(r.Less(a, b), x < y)
		}
	}
	return r
}

func arguments(random *rand.Rand) []int64 {
	args := make([]int64, inputs)
	for i := range args {
		args[i] = random.Int64N(9) - 4
	}
	return args
}

// admits fails the test unless s allows its terms to have the values.
func admits(t *testing.T, what string, seed uint64, s *state.State, terms []state.Term, values []int64) {
	t.Helper()
	for i, a := range terms {
		if !s.Bounds(a).Contains(values[i]) || values[i] == 0 && s.NonZero(a) {
			t.Fatalf("program %d, %s: value %d of %v is outside %v, or said not to be 0", seed, what, i, values, s.Bounds(a))
		}
		for j, b := range terms {
			if d := s.Diff(a, b); !d.Contains(values[i] - values[j]) {
				t.Fatalf("program %d, %s: values %d and %d of %v differ by other than %v", seed, what, i, j, values, d.Interval)
			}
		}
	}
}

func TestOperationsAreSound(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var space state.Space
	for seed := range uint64(3000) {
		space.Release(0)
		a, b := execute(t, seed, arguments(random)), execute(t, seed, arguments(random))
		admits(t, "execution", seed, a.State, a.Roots, a.values)

		last := len(a.Roots) - 2
		projected := space.Project(a.State, a.Roots[last:])
		admits(t, "projection", seed, projected, projected.Roots, a.values[last:])

		how := state.Merging{Widen: seed%2 == 0, Intervals: seed%3 == 0}
		merged, _ := space.Merge(space.Project(a.State, a.Roots), space.Project(b.State, b.Roots), how)
		for _, side := range []run{a, b} {
			admits(t, "merge", seed, merged, merged.Roots, side.values)

			// As a summary, the merged state must allow each call that it came from.
			caller, im := new(state.State), new(state.Import)
			caller.Reset()
			var args []state.Term
			for _, value := range side.values[:inputs] {
				args = append(args, caller.Number(interval.Interval{Lo: value - int64(seed%2), Hi: value}))
			}
			if !space.Apply(caller, space.Project(merged, merged.Roots), args, im) {
				t.Fatalf("program %d: the summary refuses the arguments %v", seed, side.values[:inputs])
			}
			admits(t, "call", seed, caller, im.Roots, side.values)
		}
	}
}

func TestMergeWithItselfIsStable(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	var space state.Space
	for seed := range uint64(1000) {
		r := execute(t, seed, arguments(random))
		s := space.Project(r.State, r.Roots)
		if _, grew := space.Merge(s, s, state.Merging{Widen: true}); grew {
			t.Fatalf("program %d: a state does not cover itself", seed)
		}
	}
}

func TestNilness(t *testing.T) {
	s := new(state.State)
	s.Reset()
	maker := state.NewMaker(8)
	p, q := maker.Unknown(s, ir.Shape{Class: ir.Pointer}), maker.Unknown(s, ir.Shape{Class: ir.Pointer})
	slice := maker.Unknown(s, ir.Shape{Class: ir.Slice})
	if !s.AssumeNil(p, false, zone.Loose) || !s.AssumeTruth(s.Equal(p, q, ir.Pointer), true, zone.Loose) || s.Info(q).Nil != nilness.NonNil {
		t.Errorf("a pointer equal to one that is not nil is %v", s.Info(q).Nil)
	}
	if !s.AssumeNil(slice, true, zone.Loose) || s.Bounds(slice) != interval.Of(0) {
		t.Errorf("a nil slice has length %v", s.Bounds(slice))
	}
	if s.AssumeNil(q, true, zone.Loose) {
		t.Error("a pointer is both nil and not nil")
	}
}
