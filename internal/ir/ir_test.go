package ir_test

import (
	"go/types"
	"strings"
	"testing"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/lower/lowertest"
)

const last = `package p
func last(s []int) int {
	i := 0
	if len(s) > 0 {
		i = len(s) - 1
	}
	return s[i]
}`

func TestPrint(t *testing.T) {
	const want = `func p.last(s%1 []int)
b0:  // entry
	%2 int = len s%1
	%4 bool = %2 > 0
	assume %4; goto b1
	assume !%4; goto b2(0)
b1:  // if.then
	%5 int = len s%1
	%7 int = %5 - 1
	goto b2(%7)
b2(i%8 int):  // if.done
	%9 int = len s%1
	check i%8 >= 0  // index #0
	check i%8 < %9  // index #0
	%10 *int = indexaddr s%1, i%8
	%11 int = load %10
	return %11
`
	var got strings.Builder
	if err := ir.Print(&got, lowertest.Func(lowertest.Source(t, last), "last")); err != nil || got.String() != want {
		t.Errorf("got %v and\n%s\nwant\n%s", err, &got, want)
	}
}

func TestVerifyRejects(t *testing.T) {
	for want, damage := range map[string]func(fn *ir.Func, exit *ir.Block){
		"does not dominate": func(fn *ir.Func, exit *ir.Block) { exit.Instrs[1].Args[0] = fn.Blocks[1].Instrs[0].Dst() },
		"wrong class":       func(fn *ir.Func, exit *ir.Block) { exit.Instrs[1].Args[0] = fn.Params[0] },
		"defined twice":     func(fn *ir.Func, exit *ir.Block) { exit.Instrs[0].Dsts[0] = fn.Params[0] },
		"does not match":    func(fn *ir.Func, _ *ir.Block) { fn.Blocks[1].Succs[0].Args = nil },
		"has no check":      func(fn *ir.Func, _ *ir.Block) { fn.Ops = append(fn.Ops, fn.Ops[0]) },
		"no position":       func(fn *ir.Func, _ *ir.Block) { fn.Ops[0].Pos = 0 },
		"lost":              func(fn *ir.Func, _ *ir.Block) { fn.Fault = "lost" },
		"disagree":          func(_ *ir.Func, exit *ir.Block) { exit.Preds = exit.Preds[:1] },
		"ends in a return":  func(_ *ir.Func, exit *ir.Block) { exit.Instrs = exit.Instrs[:2] },
		"0 operands":        func(_ *ir.Func, exit *ir.Block) { exit.Instrs[len(exit.Instrs)-1].Args = nil },
	} {
		fn := lowertest.Func(lowertest.Source(t, last), "last")
		damage(fn, fn.Blocks[2])
		if err := ir.Verify(fn); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestShapeOfTypeParameter(t *testing.T) {
	for constraint, want := range map[string]ir.Shape{
		"any":                   {},
		"int | int64":           {Class: ir.Int, Bits: 64, Signed: true},
		"int | uint":            {},
		"float32 | float64":     {Class: ir.Float},
		"~[]int":                {Class: ir.Slice},
		"[]int | []bool":        {},
		"chan int | <-chan int": {Class: ir.Chan},
		"interface{ uint8 | string; comparable; ~uint8 | bool }": {Class: ir.Int, Bits: 8},
	} {
		fn := lowertest.Func(lowertest.Source(t, "package p\nfunc f[T "+constraint+"](T) {}"), "f")
		if got := ir.ShapeOf(fn.Sig.Params().At(0).Type(), types.SizesFor("gc", "amd64")); got != want {
			t.Errorf("%s: got %v, want %v", constraint, got, want)
		}
	}
}
