package overflow

import (
	"go/token"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
)

// canWrap reports whether in is an operation that the check covers: a
// conversion that may lose values, a subtraction of unsigned numbers, or
// arithmetic on fewer than 64 bits, other than in int.
func (f *function) canWrap(in *ir.Instr) bool {
	if in.Op != ir.OpConvert && in.Op != ir.OpBinary || in.Dst() == ir.NoReg {
		return false
	}
	to, from := f.shape(in.Dst()), f.shape(in.Args[0])
	if to.Class != ir.Int || from.Class != ir.Int {
		return false
	}
	switch {
	case in.Op == ir.OpConvert:
		return !state.Fits(state.IntType(from).Range(), state.IntType(from), state.IntType(to))
	case in.Token == token.SUB && !to.Signed:
		return true
	case in.Token == token.ADD || in.Token == token.SUB || in.Token == token.MUL || in.Token == token.SHL:
		return to.Bits < 64 && !f.isWordSized(in.Dst())
	}
	return false
}

// A reach is what the invariants allow at an operation.
type reach struct {
	result       interval.Interval // before it is wrapped
	x, y         interval.Interval // the operands
	below, above bool              // the result may lie beyond that end of its type
}

func (r reach) wraps() bool { return r.below || r.above }

// reaches returns the reach of each candidate in all calling contexts. It is empty if the function was over budget.
func (f *function) reaches(candidates []candidate) (least map[*ir.Instr]reach) {
	for replay := range f.Proofs.Replays(f.Func) {
		all, none := map[*ir.Instr]reach{}, interval.Bottom()
		for _, c := range candidates {
			all[c.Instr] = reach{result: none, x: none, y: none}
		}
		if !replay(func(v machine.View, in *ir.Instr) {
			if old, ok := all[in]; ok {
				r := f.reach(v, in)
				all[in] = reach{old.result.Join(r.result), old.x.Join(r.x), old.y.Join(r.y), old.below || r.below, old.above || r.above}
			}
		}) {
			continue
		}
		for in, old := range least {
			if !old.wraps() {
				all[in] = old
			}
		}
		least = all
	}
	return least
}

func (f *function) reach(v machine.View, in *ir.Instr) reach {
	from, to := state.IntType(f.shape(in.Args[0])), state.IntType(f.shape(in.Dst()))
	r := reach{x: v.Range(in.Args[0]).Meet(from.Range())}
	if in.Op == ir.OpConvert {
		r.result = r.x
		r.below = r.x.Lo < to.Range().Lo
		r.above = r.x.Hi > 0 && !state.Fits(interval.Interval{Hi: r.x.Hi}, from, to)
		return r
	}
	r.y = v.Range(in.Args[1]).Interval
	switch in.Token {
	case token.ADD:
		r.result = interval.Add(r.x, r.y)
	case token.SUB:
		r.result = interval.Sub(r.x, r.y).Meet(v.Diff(in.Args[0], in.Args[1]).Interval)
	case token.MUL:
		r.result = interval.Mul(r.x, r.y)
	case token.SHL:
		const enough = 32 // to shift any bit out of a narrow type
		r.result = interval.Mul(r.x, interval.Interval{Lo: 1 << min(max(r.y.Lo, 0), enough), Hi: 1 << min(max(r.y.Hi, 0), enough)})
	}
	r.below, r.above = r.result.Lo < to.Range().Lo, r.result.Hi > to.Range().Hi
	return r
}
