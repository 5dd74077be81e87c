package interval_test

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/absvet/absvet/internal/abstract/domain/domaintest"
	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/lattice/latticetest"
)

const inf, negInf = interval.Inf, interval.NegInf

var (
	int8Type   = interval.Type{Bits: 8, Signed: true}
	uint8Type  = interval.Type{Bits: 8}
	int64Type  = interval.Type{Bits: 64, Signed: true}
	uint64Type = interval.Type{Bits: 64}
)

func between(lo, hi int64) interval.Interval { return interval.Interval{Lo: lo, Hi: hi} }

func TestDomain(t *testing.T) {
	same := func(a interval.Interval) interval.Interval { return a }
	domaintest.Run(t, domaintest.Domain[interval.Interval]{Abstract: same, Interval: same, Binary: interval.Binary})
}

// These operators give the least interval that contains the real results.
func TestExactOperators(t *testing.T) {
	ops := []interval.Op{
		interval.OpAdd, interval.OpSub, interval.OpQuo, interval.OpShr,
		interval.OpAnd, interval.OpOr, interval.OpXor, interval.OpAndNot,
	}
	random := rand.New(rand.NewPCG(3, 4))
	for _, m := range domaintest.Machines()[:2] {
		for _, op := range ops {
			for range 2000 {
				xs, ys := m.Range(random), m.Range(random)
				want := interval.Bottom()
				for _, x := range xs {
					for _, y := range ys {
						if z, ok := m.Binary(op, x, y); ok {
							want = want.Join(z.Interval())
						}
					}
				}
				a, b := domaintest.Hull(xs), domaintest.Hull(ys)
				wraps := op == interval.OpQuo && a.Contains(-128) && b.Contains(-1)
				if got := interval.Binary(op, a, b, m.Type); got != want && !wraps {
					t.Fatalf("%v %v %v in %v = %v, want %v", a, op, b, m.Type, got, want)
				}
			}
		}
	}
}

func TestUnaryOperatorsAndConversions(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	machines := domaintest.Machines()
	for _, m := range machines {
		zero, ones := domaintest.Number{Type: m.Type}, m.Convert(domaintest.Number{Word: 1<<64 - 1})
		for range 2000 {
			xs := m.Range(random)
			a := domaintest.Hull(xs)
			check := func(name string, got interval.Interval, f func(domaintest.Number) domaintest.Number) {
				want := interval.Bottom()
				for _, x := range xs {
					want = want.Join(f(x).Interval())
				}
				if !want.Leq(got) || m.Type.Bits == 8 && got.Hi != inf && got != want {
					t.Fatalf("%s of %v in %v = %v, want %v", name, a, m.Type, got, want)
				}
			}
			check("negation", interval.Neg(a, m.Type), func(x domaintest.Number) domaintest.Number {
				z, _ := m.Binary(interval.OpSub, zero, x)
				return z
			})
			check("complement", interval.Complement(a, m.Type), func(x domaintest.Number) domaintest.Number {
				z, _ := m.Binary(interval.OpXor, ones, x)
				return z
			})
			for _, to := range machines {
				check("conversion", interval.Convert(a, m.Type, to.Type), to.Convert)
			}
		}
	}
}

func TestMathematicalOperators(t *testing.T) {
	// An infinite bound also stands for values beyond 64 bits.
	witnesses := func(a interval.Interval) []*big.Int {
		if a.IsEmpty() {
			return nil
		}
		lo, hi := big.NewInt(a.Lo), big.NewInt(a.Hi)
		all := []*big.Int{lo, hi}
		if a.Lo == negInf {
			all = append(all, new(big.Int).Lsh(lo, 70))
		}
		if a.Hi == inf {
			all = append(all, new(big.Int).Lsh(hi, 70))
		}
		return all
	}
	abstract := func(z *big.Int) interval.Interval {
		switch {
		case z.IsInt64():
			return interval.Of(z.Int64())
		case z.Sign() < 0:
			return interval.Of(negInf)
		}
		return interval.Of(inf)
	}
	ops := []struct {
		name     string
		abstract func(a, b interval.Interval) interval.Interval
		concrete func(z, x, y *big.Int) *big.Int
	}{{"+", interval.Add, (*big.Int).Add}, {"-", interval.Sub, (*big.Int).Sub}, {"*", interval.Mul, (*big.Int).Mul}}
	for _, a := range domaintest.Intervals() {
		for _, b := range domaintest.Intervals() {
			for _, op := range ops {
				want := interval.Bottom()
				for _, x := range witnesses(a) {
					for _, y := range witnesses(b) {
						want = want.Join(abstract(op.concrete(new(big.Int), x, y)))
					}
				}
				if got := op.abstract(a, b); got != want {
					t.Errorf("%v %s %v = %v, want %v", a, op.name, b, got, want)
				}
			}
			if c, ok := b.Const(); ok && a.Shift(c) != interval.Add(a, b) {
				t.Errorf("%v shifted by %d = %v, want %v", a, c, a.Shift(c), interval.Add(a, b))
			}
		}
	}
}

func TestWideningAndNarrowing(t *testing.T) {
	thresholds := []int64{-1, 0, 8, 100}
	widen := func(a, b interval.Interval) interval.Interval { return a.Widen(b, thresholds) }
	grow := func(a interval.Interval) interval.Interval { return interval.Add(a, between(-1, 1)) }
	latticetest.Widening(t, domaintest.Intervals(), widen, grow, len(thresholds)+1)
	for _, a := range domaintest.Intervals() {
		for _, b := range domaintest.Intervals() {
			if n := a.Narrow(b); b.Leq(a) && !(b.Leq(n) && n.Leq(a)) {
				t.Errorf("narrowing %v by %v gives %v", a, b, n)
			}
		}
	}
}

func TestExamples(t *testing.T) {
	top, natural := interval.Top(), between(0, inf)
	tests := []struct {
		name string
		got  interval.Interval
		want string
	}{
		{"wrap as one piece", interval.Binary(interval.OpMul, between(64, 65), interval.Of(2), int8Type), "[-128, -126]"},
		{"wrap in part", interval.Binary(interval.OpSub, between(0, 5), interval.Of(1), uint8Type), "[0, 255]"},
		{"mask", interval.Binary(interval.OpAnd, top, interval.Of(63), int64Type), "[0, 63]"},
		{"high half", interval.Binary(interval.OpShr, natural, interval.Of(32), uint64Type), "[0, 4294967295]"},
		{"power of two", interval.Binary(interval.OpShl, interval.Of(1), between(-3, 10), int64Type), "[1, 1024]"},
		{"signed remainder", interval.Binary(interval.OpRem, top, interval.Of(360), int64Type), "[-359, 359]"},
		{"small dividend", interval.Binary(interval.OpRem, between(3, 5), between(10, inf), int64Type), "[3, 5]"},
		{"zero divisor", interval.Binary(interval.OpQuo, top, interval.Of(0), int64Type), "empty"},
		{"minus one as uint64", interval.Convert(interval.Of(-1), int64Type, uint64Type), "[9223372036854775806, +inf]"},
		{"threshold", between(0, 1).Widen(between(0, 2), []int64{1, 7, 9}), "[0, 7]"},
		{"past the thresholds", between(0, 1).Widen(between(-1, 1), []int64{1, 7}), "[-inf, 1]"},
		{"narrow", natural.Narrow(between(3, 9)), "[0, 9]"},
		{"trim below", natural.Without(0), "[1, +inf]"},
		{"trim above", between(0, 5).Without(5), "[0, 4]"},
		{"trim inside", between(0, 5).Without(3), "[0, 5]"},
		{"trim all", interval.Of(3).Without(3), "empty"},
		{"trim infinity", natural.Without(inf), "[0, +inf]"},
	}
	for _, test := range tests {
		if got := test.got.String(); got != test.want {
			t.Errorf("%s: got %s, want %s", test.name, got, test.want)
		}
	}
	if _, ok := interval.OfUint(1 << 63).Const(); ok {
		t.Error("a saturated value is a constant")
	}
	if uint64Type.Holds(natural) || uint8Type.Holds(between(0, 256)) || !uint8Type.Holds(between(0, 255)) {
		t.Error("Holds is wrong at a bound")
	}
}

func BenchmarkBinary(b *testing.B) {
	for op := interval.OpAdd; op <= interval.OpShr; op++ {
		b.Run(op.String(), func(b *testing.B) {
			for b.Loop() {
				interval.Binary(op, between(-5, 1000), between(1, 7), int64Type)
			}
		})
	}
}
