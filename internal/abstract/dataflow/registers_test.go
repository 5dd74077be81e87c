package dataflow_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/absvet/absvet/internal/abstract/dataflow"
	"github.com/absvet/absvet/internal/abstract/lattice"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/lower/lowertest"
)

const registerSource = `package p

func nested(s [][]int, unused int) (sum int) {
	for i, row := range s {
		for j := 0; j < len(row) && j < i; j++ {
			if row[j] < 0 {
				break
			}
			sum += row[j]
		}
	}
	return sum
}

func irreducible(a, b int) int {
	if a > b {
		goto second
	}
first:
	a += b
second:
	if a, b = b, a-1; b > 0 {
		goto first
	}
	return a
}

func selfLoop(c chan int, n int) func() int {
	for {
		c <- n
		if n++; n > 9 {
			return func() int { return n }
		}
	}
}

func recovering(p *int) (n int) {
	defer func() { recover() }()
	if p == nil {
		panic(0)
	}
	return *p
}
`

// iterate solves the textbook equations for the registers live on entry to each block.
func iterate(fn *ir.Func) []lattice.Set {
	in := make([]lattice.Set, len(fn.Blocks))
	set := func(regs ...ir.Reg) (s lattice.Set) {
		for _, r := range regs {
			if r != ir.NoReg && !fn.Regs[r].Kind.Static() {
				s = s.Join(lattice.SetOf(int(r)))
			}
		}
		return s
	}
	for changed := true; changed; {
		changed = false
		for _, b := range fn.Blocks {
			var live lattice.Set
			for _, e := range b.Succs {
				live = live.Join(in[e.To.Index].Minus(set(e.To.Params...))).Join(set(e.Args...)).Join(set(e.Cond))
			}
			for _, instr := range slices.Backward(b.Instrs) {
				live = live.Minus(set(instr.Dsts...)).Join(set(instr.Args...))
			}
			if fn.Recover != nil {
				live = live.Join(in[fn.Recover.Index])
			}
			changed = changed || !live.Leq(in[b.Index])
			in[b.Index] = live
		}
	}
	return in
}

func TestLiveAgreesWithIteration(t *testing.T) {
	for _, fn := range lowertest.Source(t, registerSource).Funcs {
		live := dataflow.Live(fn)
		for i, regs := range iterate(fn) {
			if got, want := fmt.Sprint(live.In(fn.Blocks[i])), fmt.Sprint(slices.Collect(regs.All())); got != want {
				t.Errorf("%s, block %d: got %s, want %s", fn.Name, i, got, want)
			}
		}
	}
}

func BenchmarkLive(b *testing.B) {
	body := strings.Repeat("if s[n] > 0 { n += s[0] }\n", 2500)
	fn := lowertest.Func(lowertest.Source(b, "package p; func f(s []int, n int) int {"+body+"return n }"), "f")
	for b.Loop() {
		dataflow.Live(fn)
	}
}
