package nilness_test

import (
	"testing"

	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/lattice/latticetest"
)

func TestLaws(t *testing.T) {
	latticetest.Laws(t, []nilness.Value{nilness.Bottom, nilness.Nil, nilness.NonNil, nilness.Top})
}
