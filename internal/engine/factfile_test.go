package engine

import (
	"go/types"
	"testing"

	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/ir/lower/lowertest"
)

func TestFactThatIsCutShort(t *testing.T) {
	prog := lowertest.Source(t, "package p\nfunc First(s []int) int { return s[0] }")
	data, err := Prepare(prog, nil, config.Default()).Fact().GobEncode()
	if err != nil {
		t.Fatal(err)
	}
	var whole Fact
	if err := whole.GobDecode(data); err != nil {
		t.Fatal(err)
	}
	if first := prog.Pkg.Scope().Lookup("First").(*types.Func); whole.Packages[0].Summaries.Lookup(first) == nil || whole.Code.Open(prog.Pkg.Path()) == nil {
		t.Error("the summary or the code is lost")
	}
	for n := range data {
		if new(Fact).GobDecode(data[:n]) == nil {
			t.Errorf("the first %d of %d bytes pass for a fact", n, len(data))
		}
	}
	if new(Fact).GobDecode([]byte("\x02\x00\x00\x00\x01\x7f")) == nil {
		t.Error("an index that ends within a path passes")
	}
}
