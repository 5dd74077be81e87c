package lower_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/lower/lowertest"
)

const prelude = `package p
type Base struct{ n int; arr [4]int }
func (Base) val() {}
func (*Base) ptr() {}
type Outer struct{ *Base; I }
type I interface{ m() }
func g() int { return 0 }
`

// instrs returns the instructions of fn in the order of its blocks.
func instrs(fn *ir.Func) []*ir.Instr {
	var all []*ir.Instr
	for _, b := range fn.Blocks {
		all = append(all, b.Instrs...)
	}
	return all
}

// checks lists the operations of fn, each with the conditions of its checks.
func checks(fn *ir.Func) string {
	names := [...]string{ir.NonNil: "nil", ir.NonZero: "zero", ir.NonNeg: "neg", ir.Less: "<", ir.LessEq: "<=", ir.True: "ok"}
	conds := make([][]string, len(fn.Ops))
	for _, in := range instrs(fn) {
		if in.Op == ir.OpCheck {
			name := names[in.Cond]
			if in.Mode == ir.CallDefer {
				name += " later"
			}
			conds[in.Operation] = append(conds[in.Operation], name)
		}
	}
	var ops []string
	for i, op := range fn.Ops {
		ops = append(ops, fmt.Sprintf("%s%v", op.Kind, conds[i]))
	}
	return strings.Join(ops, " ")
}

func TestChecks(t *testing.T) {
	for _, test := range []struct{ fn, want string }{
		{`(p *int) { _ = *p }`, "deref[nil]"},
		{`(p *int) { _ = &*p }`, "deref[nil]"},
		{`(p *Base) { p.n++ }`, "deref[nil]"},
		{`() { var b Base; p := &b; p.n = b.arr[3] }`, ""},
		{`(p *Outer) { _ = p.n }`, "deref[nil] deref[nil]"},
		{`(p *Base) { p.ptr() }`, ""},
		{`(p *Base) { p.val() }`, "deref[nil]"},
		{`(p *Base) { _ = p.val }`, "deref[nil]"},
		{`() { for i := 0; i < 3; i++ { _ = func() { i++ } } }`, ""},

		{`(i I) { i.m() }`, "call[nil]"},
		{`(i I) { _ = i.m }`, "call[nil]"},
		{`(i I) { _ = i.(I) }`, "assert[ok]"},
		{`(i any) { _, _ = i.(I) }`, ""},
		{`(h func()) { go h() }`, "call[nil]"},
		{`(h func()) { defer h() }`, "call[nil later]"},
		{`(i I) { defer i.m() }`, "call[nil]"},
		{`(seq func(func() bool)) { for range seq {} }`, "call[nil]"},
		{`(c chan int) { close(c) }`, "close[nil]"},
		{`(c chan int) { defer close(c) }`, "close[nil later]"},
		{`(m map[int]int) { m[0] = m[1]; delete(m, 2) }`, "mapwrite[nil]"},
		{`() { _ = map[int]int{1: 2} }`, ""},

		{`(s []int, i int) { s[i]++ }`, "index[neg <]"},
		{`(s string, i uint) { _ = s[i] }`, "index[<]"},
		{`(p *[4]int) { _ = p[3] }`, "deref[nil]"},
		{`(s []int) { for _, v := range s { _ = v } }`, ""},
		{`(s [][]int) { for _, v := range s[0] { _ = v } }`, "index[<]"},
		{`(s []int) { for i := range s { s[i] = 0 } }`, "index[neg <]"},
		{`(p *[4]int) { for i := range p { _ = i + len(p) } }`, ""},
		{`(p *[4]int) { for _, v := range p { _ = v } }`, "deref[nil]"},
		{`(p *Base, s [][2]int) { for range p.arr {}; for range s[9] {} }`, ""},
		{`(s [][2]int) { for range s[g()] {} }`, "index[neg <]"},

		{`(s []int) { _, _ = s[:], s[:0] }`, ""},
		{`(s []int, i int) { _ = s[i:] }`, "slice[neg <=]"},
		{`(s []int, i int) { _ = s[:i] }`, "slice[neg <=]"},
		{`(s []int, i, j, k int) { _ = s[i:j:k] }`, "slice[neg neg <= <= <=]"},
		{`(s []int, k int) { _ = s[:0:k] }`, "slice[neg <=]"},
		{`(a [4]int) { _ = a[1:4] }`, ""},
		{`(s []int) { _ = [2]int(s) }`, "toarray[<=]"},
		{`(s []int) { _ = *(*[0]int)(s) }`, "deref[nil]"},

		{`(x, y int) { _, _ = x/y, x%2 }`, "divide[zero]"},
		{`(x, y float64) { _ = x / y }`, ""},
		{`(x, y int, z uint) { _, _ = x<<y, x>>z }`, "shift[neg]"},
		{`(n int) { _ = make([]int, n) }`, "make[neg]"},
		{`(n int) { _ = make([]int, n, 8) }`, "make[neg <=]"},
		{`(n int) { _, _ = make(chan int, n), make(map[int]int, n) }`, "make[neg]"},

		{`[T I](x T) { x.m() }`, "call[nil]"},
		{`[T interface{ *Outer; I }](x T) { x.m() }`, ""},
		{`[T int | uint8](x, y T) { _ = x / y }`, "divide[zero]"},
		{`[T float32 | float64](x, y T) { _ = x / y }`, ""},
		{`[T string | []byte](s T, i int) { _, _ = s[i], s[:i] }`, "index[neg <] slice[neg <=]"},
		{`[T [2]int | []int | *[3]int](s T) { _ = s[1] }`, "deref[nil] index[<]"},
		{`[T [2]int | [3]int](s []int) { _ = T(s) }`, "toarray[<=]"},
		{`[T [2]int | *[3]int](s []int) { _ = T(s) }`, "toarray[<=]"},
	} {
		t.Run(test.fn, func(t *testing.T) {
			prog := lowertest.Source(t, prelude+"func f"+test.fn)
			if got := checks(lowertest.Func(prog, "f")); got != test.want {
				t.Errorf("got %q, want %q", got, test.want)
			}
		})
	}
}
