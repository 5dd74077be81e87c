package lifetime

import (
	"bytes"
	"fmt"
	"go/types"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/lower/lowertest"
	"github.com/absvet/absvet/internal/ir/source"
	"github.com/absvet/absvet/internal/verdict"
	"github.com/absvet/absvet/internal/verdict/trace"
)

// anywhere is a Flow that rules nothing out.
type anywhere struct{}

func (anywhere) NeverReturns(*ir.Instr) bool         { return false }
func (anywhere) Taken(*ir.Func, *ir.Block, int) bool { return true }
func (anywhere) Proved(*ir.Func, *ir.Instr) bool     { return false }

func analyse(t *testing.T, src string) *Package {
	return New(lowertest.Source(t, src), func(*types.Func) Encoded { return nil }, anywhere{})
}

// levels returns the levels of all verdicts on src, in order.
func levels(t *testing.T, src string) (all []verdict.Level) {
	p := analyse(t, src)
	p.Walk(true)
	verdicts, faults := p.Judge(trace.Builder{Source: source.New(p.prog)})
	if len(faults) > 0 {
		t.Fatal(faults)
	}
	for _, v := range verdicts {
		all = append(all, v.Level)
	}
	slices.Sort(all)
	return all
}

const library = `package p
import "sync"
type T struct { mu sync.Mutex; once sync.Once; c chan int; n int }
func (t *T) Close() { t.once.Do(func() { close(t.c) }) }
func (t *T) Release() { t.mu.Unlock() }
func (t *T) Count() int { t.mu.Lock(); defer t.mu.Unlock(); return t.n }
func Local() { c := make(chan int); close(c) }
func Plain(n int) int { return n + 1 }
`

// facts returns the encoded facts of src by function, and checks that they survive decoding.
func facts(t *testing.T, src string) map[string]string {
	encoded := make(map[string]string)
	for fn, sum := range analyse(t, src).Exported() {
		encoded[fn.Name()] = string(sum)
		if decoded := sum.decode(); len(decoded.Cases) == 0 || !bytes.Equal(decoded.encode(), sum) {
			t.Errorf("%s: decoded as %+v", fn.Name(), *decoded)
		}
	}
	return encoded
}

func TestOnlyLastingEventsAreExported(t *testing.T) {
	if got := slices.Sorted(maps.Keys(facts(t, library))); !slices.Equal(got, []string{"Close", "Release"}) {
		t.Errorf("facts for %v", got)
	}
}

func TestFactsIgnorePositions(t *testing.T) {
	if !maps.Equal(facts(t, library), facts(t, "// A comment moves every line.\n"+library)) {
		t.Error("the facts changed, so importers would be analysed again")
	}
}

func TestQuietFunctionsAreNotExecuted(t *testing.T) {
	p := analyse(t, library)
	p.Walk(true)
	if p.funcs[lowertest.Func(p.prog, "Plain").Index].walked {
		t.Error("Plain was executed")
	}
}

func TestLevels(t *testing.T) {
	const unproven = verdict.Unproven
	for body, want := range map[string][]verdict.Level{
		"close(c)":                                {unproven},
		"close(c); close(c)":                      {unproven, verdict.Sure},
		"if b { close(c) }; close(c)":             {unproven, verdict.Likely},
		"close(c); if guard() { close(c) }":       {unproven, verdict.Possible},
		"if b { close(c) }; if !b { close(c) }":   {unproven, unproven},
		"close(c); f(nil, b, guard); c <- 1":      {unproven, verdict.Sure},
		"defer close(c); if b { return }; c <- 1": {unproven, unproven},
	} {
		if got := levels(t, "package p\nfunc f(c chan int, b bool, guard func() bool) {"+body+"}"); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", body, got, want)
		}
	}
}

// Branches that change no event must not use up the states that the bug needs.
func TestIrrelevantBranchesMerge(t *testing.T) {
	var body strings.Builder
	for i := range 200 {
		fmt.Fprintf(&body, "if flags[%d] { n += %d }\n", i, i)
	}
	got := levels(t, "package p\nfunc f(c chan int, flags []bool, early bool) (n int) {\nif early { close(c) }\n"+body.String()+"close(c)\nreturn n }")
	if !slices.Contains(got, verdict.Likely) {
		t.Errorf("got %v", got)
	}
}
