package sign_test

import (
	"testing"

	"github.com/absvet/absvet/internal/abstract/domain/domaintest"
	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/sign"
	"github.com/absvet/absvet/internal/abstract/lattice/latticetest"
)

func TestDomain(t *testing.T) {
	domaintest.Run(t, domaintest.Domain[sign.Value]{Abstract: sign.Abstract, Interval: sign.Value.Interval, Binary: sign.Binary})
}

// No interval abstracts to NonZero, so the shared suite does not meet it.
func TestLawsWithNonZero(t *testing.T) {
	var all []sign.Value
	for v := range sign.Top + 1 {
		all = append(all, v)
	}
	latticetest.Laws(t, all)
}

func TestBinary(t *testing.T) {
	tests := []struct {
		op   interval.Op
		a, b sign.Value
		want string
	}{
		{interval.OpAdd, sign.Positive, sign.Zero, "positive"},
		{interval.OpAdd, sign.Positive, sign.Positive, "any"}, // it may wrap
		{interval.OpQuo, sign.Positive, sign.Positive, "zero or more"},
		{interval.OpRem, sign.Negative, sign.NonZero, "zero or less"},
		{interval.OpOr, sign.NonZero, sign.Top, "not zero"},
		{interval.OpMul, sign.Top, sign.Zero, "zero"},
		{interval.OpQuo, sign.Top, sign.Zero, "none"},
	}
	for _, test := range tests {
		if got := sign.Binary(test.op, test.a, test.b, interval.Type{Bits: 64, Signed: true}); got.String() != test.want {
			t.Errorf("%v %v %v = %v, want %s", test.a, test.op, test.b, got, test.want)
		}
	}
}

func TestRound(t *testing.T) {
	if got := sign.Round(interval.Interval{Lo: 3, Hi: 9}).String(); got != "[1, +inf]" {
		t.Errorf("[3, 9] rounds to %s", got)
	}
}
