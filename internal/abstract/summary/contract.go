package summary

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
)

// FromContract returns the summary that a contract gives a function of the signature.
func FromContract(c *model.Contract, sig *types.Signature, sizes types.Sizes) *Summary {
	b := builder{
		sum:   &Summary{Contract: true, Repeatable: c.Repeatable || c.Effect == model.Pure},
		sizes: sizes,
		maker: state.NewMaker(sizes.Sizeof(types.Typ[types.Int])),
	}
	if recv := sig.Recv(); recv != nil {
		b.types = append(b.types, recv.Type())
	}
	for v := range sig.Params().Variables() {
		b.types = append(b.types, v.Type())
	}
	b.params = len(b.types)
	b.effects(c.Effect)
	for _, r := range c.Requires {
		b.require(r)
	}
	for v := range sig.Results().Variables() {
		b.types = append(b.types, v.Type())
	}
	for _, k := range c.Cases {
		b.addCase(k)
	}
	b.sum.Witnesses = b.sum.Cases
	if last := sig.Results().Len() - 1; c.Sentinel && last > 0 {
		// For a proof, a failure may come with a nil error.
		b.sum.Cases, b.sum.Joined = nil, nil
		for _, k := range c.Cases {
			k.Conds = slices.DeleteFunc(slices.Clone(k.Conds), func(c model.Cond) bool {
				return c.Rel == model.NonNil && c.X == model.Operand{From: model.Result, Index: last} && types.IsInterface(b.types[b.params+last])
			})
			b.addCase(k)
		}
	}
	return b.sum
}

type builder struct {
	sum    *Summary
	sizes  types.Sizes
	maker  state.Maker
	space  state.Space
	types  []types.Type // of the parameters, then of the results
	params int
}

func (b *builder) effects(e model.Effect) {
	b.sum.Effects.Anything = e == model.Anything
	if e != model.Elements {
		return
	}
	for _, t := range b.types {
		if slice, ok := ir.Core(t).(*types.Slice); ok {
			b.sum.Effects.Union(&effects.Set{Locs: []effects.Loc{effects.Element(ir.ShapeOf(slice.Elem(), b.sizes).Class)}})
		}
	}
}

func (b *builder) blank() *state.State {
	s := new(state.State)
	s.Reset()
	for _, t := range b.types {
		s.Roots = append(s.Roots, b.maker.Unknown(s, state.ShapeOf(t, b.sizes)))
	}
	return s
}

func (b *builder) operand(s *state.State, o model.Operand) state.Term {
	var t state.Term
	switch o.From {
	case model.Zero:
		return t
	case model.Arg:
		t = s.Roots[o.Index]
	case model.Result:
		t = s.Roots[b.params+o.Index]
	}
	switch {
	case o.Measure == model.Cap:
		return s.Cap(t)
	case o.Measure == model.Len && s.Info(t).Flags&state.Sized == 0:
		return s.Number(interval.Interval{Hi: interval.Inf}) // of a map or a type parameter
	}
	return t
}

func (b *builder) require(r model.Requirement) {
	s := b.blank()
	x, y := b.operand(s, r.Cond.X), b.operand(s, r.Cond.Y)
	if !zone.Small(r.Cond.Off) {
		return
	}
	y = y.Plus(r.Cond.Off)
	need := Need{Check: r.Check, Arg: r.Cond.X.Index, Cond: ir.LessEq, Kind: ir.KindIndex}
	switch r.Cond.Rel {
	case model.NonNil:
		need.Cond, need.Kind = ir.NonNil, ir.KindDeref
	case model.NotEqual:
		need.Cond, need.Kind, x, y = ir.NonZero, ir.KindDivide, s.Sub(x, y), state.Term{}
	case model.GreaterEq:
		x, y = y, x
	case model.Equal, model.Nil:
		return
	}
	s.Roots = append(s.Roots, x, y)
	need.State = s
	b.sum.Needs = append(b.sum.Needs, need)
}

func (b *builder) addCase(k model.Case) {
	s := b.blank()
	for _, c := range k.Conds {
		if !b.assume(s, c) {
			return // impossible on this target
		}
	}
	if !s.Saturate() {
		return
	}
	s = b.space.Project(s, s.Roots)
	b.sum.Cases = append(b.sum.Cases, Case{s, k.Match})
	if b.sum.Joined == nil {
		b.sum.Joined = s
	} else {
		b.sum.Joined, _ = b.space.Merge(b.sum.Joined, s, state.Merging{})
	}
}

func (b *builder) assume(s *state.State, c model.Cond) bool {
	tag := zone.Loose
	if c.Evidence != model.None {
		kind := Documented
		if c.Evidence == model.Parsed {
			kind = Parsed
		}
		tag = NewTag(kind, len(b.sum.Notes), c.Evidence == model.Weak)
		b.sum.Notes = append(b.sum.Notes, c.Note)
	}
	x, y := b.operand(s, c.X), b.operand(s, c.Y)
	if c.Plus.From != model.Zero {
		x = s.Add(x, b.operand(s, c.Plus))
	}
	r := zone.Range{Interval: interval.Of(c.Off), LoTag: tag, HiTag: tag}
	switch c.Rel {
	case model.Nil, model.NonNil:
		return s.AssumeNil(x, c.Rel == model.Nil, tag)
	case model.LessEq:
		r.Lo = interval.NegInf
	case model.GreaterEq:
		r.Hi = interval.Inf
	case model.NotEqual:
		return !zone.Small(c.Off) || s.AssumeTruth(s.Equal(x, y.Plus(c.Off), ir.Int), false, tag)
	case model.Equal:
		r.LoTag, r.HiTag = max(tag, zone.Exact), max(tag, zone.Exact)
	}
	if y.Var == 0 && x.Off == 0 && x.Var != 0 && KindOf(tag) == Parsed {
		// The ends of a 64-bit range are not bounds of a zone, but they are evidence.
		v := &s.Vars[x.Var]
		v.LoTag, v.HiTag = tag, tag
	}
	return s.DiffWithin(x, y, r)
}
