package soundness

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/tests/soundness/generate"
)

// TestFunctionalEqualsCallStrings checks a theorem of Sharir and Pnueli: over a
// finite domain and without recursion, telling calls apart by their inputs is
// as precise as telling them apart by their whole call stacks.
func TestFunctionalEqualsCallStrings(t *testing.T) {
	functional := config.Default()
	functional.Domain, functional.Context = config.Sign, config.Functional
	deep, shallow := functional, functional
	deep.Context, deep.K = config.CallString, 64
	shallow.Context, shallow.K = config.CallString, 0

	contextsMatter := 0
	rapid.Check(t, func(t *rapid.T) {
		progs, err := load(generate.Programs(generate.Options{NoRecursion: true}).Draw(t, "program"))
		if err != nil {
			t.Fatal(err)
		}
		prog := progs[0] // it imports no summaries, which would have no contexts
		want, got := unproven(t, prog, deep), unproven(t, prog, functional)
		if !slices.Equal(got, want) {
			t.Fatalf("unproven by the functional strategy: %v\nby call strings: %v", got, want)
		}
		if !slices.Equal(unproven(t, prog, shallow), want) {
			contextsMatter++
		}
	})
	t.Logf("contexts changed a verdict in %d programs", contextsMatter)
	if contextsMatter == 0 && !t.Failed() {
		t.Error("the programs do not tell strategies apart")
	}
}

// unproven lists the positions of the checks that may fail. It skips a program
// in which dynamic calls close a cycle.
func unproven(t *rapid.T, prog *ir.Program, opts config.Options) (positions []string) {
	pkg := analyze([]*ir.Program{prog}, opts)[0].Proofs
	for _, component := range pkg.Effects.Order {
		fn := component[0]
		outcomes := pkg.Outcomes(fn)
		for in := range fn.Instructions() {
			if in.Op == ir.OpCall {
				if targets, _ := pkg.Effects.Targets(fn, in); len(component) > 1 || slices.Contains(targets, fn) {
					t.Skip("recursion")
				}
			}
			if in.Op == ir.OpCheck && outcomes[in.Index]&machine.MayFail != 0 {
				positions = append(positions, prog.Fset.Position(in.Pos).String())
			}
		}
	}
	return positions
}

// TestDeeperProvesMore checks that no operation loses its proof when call strings get longer.
func TestDeeperProvesMore(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		progs, err := load(generate.Programs(generate.Options{}).Draw(t, "program"))
		if err != nil {
			t.Fatal(err)
		}
		opts := config.Default()
		opts.Context, opts.K = config.CallString, rapid.IntRange(0, 2).Draw(t, "k")
		shallow := analyze(progs[:1], opts)[0].Proofs
		opts.K++
		deep := analyze(progs[:1], opts)[0].Proofs
		for _, fn := range slices.Concat(shallow.Effects.Order...) {
			before, after := shallow.Outcomes(fn), deep.Outcomes(fn)
			risked, risks := shallow.Risks(fn), deep.Risks(fn)
			for in := range fn.Instructions() {
				if after[in.Index]&^before[in.Index] != 0 || risks[in.Index].Open && !risked[in.Index].Open {
					t.Fatalf("%s: k=%d proves less of %s", progs[0].Fset.Position(in.Pos), opts.K, fn.InstrString(in))
				}
			}
		}
	})
}
