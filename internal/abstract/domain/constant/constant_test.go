package constant_test

import (
	"testing"

	"github.com/absvet/absvet/internal/abstract/domain/constant"
	"github.com/absvet/absvet/internal/abstract/domain/domaintest"
	"github.com/absvet/absvet/internal/abstract/domain/interval"
)

func TestDomain(t *testing.T) {
	domaintest.Run(t, domaintest.Domain[constant.Value]{Abstract: constant.Abstract, Interval: constant.Interval, Binary: constant.Binary})
}

func TestRound(t *testing.T) {
	for _, a := range []interval.Interval{interval.Bottom(), interval.Of(27), interval.Top()} {
		if got := constant.Round(a); got != a {
			t.Errorf("%v rounds to %v", a, got)
		}
	}
	if got := constant.Round(interval.Interval{Lo: 1, Hi: 2}); got != interval.Top() {
		t.Errorf("[1, 2] rounds to %v", got)
	}
}
