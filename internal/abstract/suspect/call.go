package suspect

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
)

func (se *searcher) Later(s *state.State, in *ir.Instr) {
	if targets, complete := se.Resolve(s, in); complete && len(targets) == 1 && in.Mode == ir.CallGo {
		if t := se.summarized(targets[0]); t.Sum != nil {
			se.judgeNeeds(s, in, t)
		}
	}
}

func (se *searcher) summarized(t machine.Target) machine.Target {
	if t.Fn != nil {
		t.Sum = se.pkg.summaryBelow(t.Fn, se.horizon)
	}
	return t
}

func (se *searcher) Call(s *state.State, in *ir.Instr, k machine.Continuation) {
	if se.fn.meantToEnd(in) {
		se.exits = se.exits || !se.pkg.Proofs.NeverReturns(in)
		return
	}
	targets, complete := se.Resolve(s, in)
	for i, t := range targets {
		targets[i] = se.summarized(t)
		complete = complete && targets[i].Sum != nil
	}
	if complete && len(targets) == 1 && !se.judgeNeeds(s, in, targets[0]) {
		return
	}
	key, repeatable := se.repeatKey(s, in)
	if v, ok := s.Lookup(key); ok && repeatable {
		se.Proceed(s, in, []term{v}, k)
		return
	}
	se.CallEffects(s, in, targets, complete)
	var alts []machine.Alternative
	if complete && (len(targets) == 1 || k.Forks*len(targets) <= machine.MaxForks) {
		for _, t := range targets {
			alts = se.returnsOf(alts, s, in, t, machine.MaxForks/k.Forks/len(targets))
		}
	} else {
		alts = se.conventional(s, in, k)
	}
	for _, a := range alts {
		if _, known := a.Lookup(key); repeatable && !known {
			a.Define(key, a.Results[0])
		}
	}
	se.ProceedEach(in, alts, k)
}

// meantToEnd reports whether a call's name says that it does not return, as
// with a logger's Fatal, which exits through an interface or a replaceable hook.
func (f *function) meantToEnd(call *ir.Instr) bool {
	name := ""
	switch load := f.Regs[firstOf(call.Args)].Def; {
	case call.Method != nil:
		name = call.Method.Name()
	case call.Callee != nil:
		if call.Callee.Object != nil {
			name = call.Callee.Object.Name()
		}
	case load != nil && load.Op == ir.OpLoad && f.Regs[load.Args[0]].Global != nil && f.Regs[load.Args[0]].Global.Object != nil:
		name = f.Regs[load.Args[0]].Global.Object.Name()
	default:
		name = f.fieldName(call.Args[0])
	}
	return len(call.Dsts) == 0 && model.SoundsFinal(name)
}

func firstOf(regs []ir.Reg) ir.Reg {
	if len(regs) == 0 {
		return ir.NoReg
	}
	return regs[0]
}

// repeatKey names a call whose result, once tested, the code trusts to be the same again.
func (se *searcher) repeatKey(s *state.State, in *ir.Instr) (state.Key, bool) {
	if len(in.Dsts) != 1 || len(in.Args) > 3 {
		return state.Key{}, false
	}
	k := state.Key{Op: state.OpResult}
	switch {
	case in.Callee != nil:
		k.Aux = uint64(in.Callee.Index) + 1
		// A function that writes may well return another number the next time.
		if sum := se.pkg.summaryBelow(in.Callee, se.horizon); sum != nil && sum.Contract && !sum.Repeatable ||
			len(se.Effects.Of(in.Callee).Locs) > 0 && !se.fn.Facts[in.Dst()].Shape.Class.Nilable() {
			return k, false
		}
	case in.Method != nil:
		k.Aux = uint64(effects.Hash(in.Method.Name())) << 32
	}
	for i, r := range in.Args {
		switch v := se.Value(s, r); {
		case i == 0:
			k.A = v
		case i == 1:
			k.B = v
		case v.Var != 0:
			return k, false
		default:
			k.Aux ^= uint64(v.Off) << 20
		}
	}
	return k, true
}

// returnsOf adds at most limit ways in which the target may return: its
// witnesses, and then those of its cases that none of them resembles.
func (se *searcher) returnsOf(alts []machine.Alternative, s *state.State, in *ir.Instr, t machine.Target, limit int) []machine.Alternative {
	base := len(alts)
	try := func(c summary.Case, evidence bool) {
		after := se.Space.Borrow(s)
		se.Steps += after.Size() + c.Size()
		im := state.Import{Initial: true}
		if evidence {
			im.Retag = func(tag state.Tag, old bool) state.Tag { return se.imported(after, in, t, tag, old) }
		}
		results, ok := se.ReturnBy(after, c.State, t, &im)
		a := machine.Alternative{State: after, Results: results}
		if ok && !evidence {
			se.presumeRejected(a, c, in, len(t.Args))
		}
		if !ok || !se.matches(after, in, t, c.Match) || !evidence && slices.ContainsFunc(alts[base:], func(b machine.Alternative) bool { return se.alike(in, a, b) }) {
			se.Space.Return(after)
			return
		}
		if t.Sum.Contract && !se.notBlank(after, in, t, results) {
			se.Space.Return(after)
			return
		}
		se.blame(a, in, t.Fn)
		alts = append(alts, a)
	}
	if t.Sum.Exits {
		se.exits = true
		for _, c := range t.Sum.Witnesses {
			if len(alts)-base < max(limit, 1) {
				try(c, true)
			}
		}
		return alts
	}
	if limit > 1 {
		for _, c := range t.Sum.Witnesses {
			try(c, true)
		}
		for _, c := range t.Sum.Cases {
			if !t.Sum.Contract {
				try(c, false)
			}
		}
		if len(alts)-base <= max(limit, 2) {
			return alts
		}
		if t.Sum.Contract {
			se.Discard(alts[base+limit:])
			return alts[:base+limit]
		}
		// The last place goes to a return that rules nothing out.
		se.Discard(alts[base+limit-1:])
		alts = alts[:base+limit-1]
		base = len(alts)
	}
	if t.Sum.Joined != nil {
		try(summary.Case{State: t.Sum.Joined}, t.Sum.Contract && len(t.Sum.Cases) == 1)
	}
	return alts
}

// presumeRejected makes an unknown error not nil in a case that is for a nil argument.
// It is most often an exported sentinel, of which a proof can assume nothing.
func (se *searcher) presumeRejected(a machine.Alternative, c summary.Case, in *ir.Instr, args int) {
	n := len(in.Dsts)
	if n == 0 || in.Dsts[n-1] == ir.NoReg || !ir.IsError(se.fn.Regs[in.Dsts[n-1]].Type) || a.Info(a.Results[n-1]).Nil != nilness.Top {
		return
	}
	if slices.ContainsFunc(c.Roots[:args], func(t term) bool { return t.Var != 0 && c.Info(t).Nil == nilness.Nil }) {
		a.AssumeNil(a.Results[n-1], false, zone.Loose)
	}
}

// alike reports whether a caller's tests would treat two returns the same.
func (se *searcher) alike(in *ir.Instr, a, b machine.Alternative) bool {
	for i, r := range in.Dsts {
		class := se.fn.Facts[r].Shape.Class
		if r != ir.NoReg && machine.VerdictOf(a.State, a.Results[i], class) != machine.VerdictOf(b.State, b.Results[i], class) {
			return false
		}
	}
	return true
}

// conventional returns the ways in which an unknown function may return. By
// Go's convention, a pointer or an interface that comes with an error is nil.
func (se *searcher) conventional(s *state.State, in *ir.Instr, k machine.Continuation) []machine.Alternative {
	fresh := func() machine.Alternative {
		a := machine.Alternative{State: se.Space.Borrow(s)}
		for _, r := range in.Dsts {
			a.Results = append(a.Results, se.Maker.Unknown(a.State, se.fn.Facts[r].Shape))
		}
		return a
	}
	alts := []machine.Alternative{fresh()}
	if len(in.Dsts) != 2 || k.Forks >= machine.MaxForks || in.Dsts[0] == ir.NoReg || in.Dsts[1] == ir.NoReg || !ir.IsError(se.fn.Regs[in.Dsts[1]].Type) {
		return alts
	}
	if class := se.fn.Facts[in.Dsts[0]].Shape.Class; class == ir.Pointer || class == ir.Interface {
		failure := fresh()
		tag := se.reason(failure.State, summary.Failure, Reason{Instr: in, Callee: in.Callee})
		failure.AssumeNil(failure.Results[0], true, se.received(in, tag))
		failure.AssumeNil(failure.Results[1], false, zone.Loose)
		alts[0].AssumeNil(alts[0].Results[1], true, zone.Loose)
		alts = append(alts, failure)
	}
	return alts
}

// imported turns a callee's evidence into the caller's. old says that it is about the caller's own values.
func (se *searcher) imported(s *state.State, in *ir.Instr, t machine.Target, tag state.Tag, old bool) state.Tag {
	if old && (len(in.Dsts) != 1 || in.Dst() == ir.NoReg || !verdictType(se.fn.Regs[in.Dst()].Type)) {
		return zone.Loose
	}
	r := Reason{Instr: in, Callee: t.Fn, Inner: tag}
	if t.Sum.Contract {
		r.Note = t.Sum.Notes[summary.ID(tag)]
	}
	own := se.intern(summary.KindOf(tag), r)
	if last := se.trail[s.Trail]; last.tag != own {
		se.record(s, step{tag: own})
	}
	if summary.IsWeak(tag) && !se.fn.reflectsOnNil(in) {
		own = summary.Weaken(own)
	}
	return se.received(in, own)
}

// verdictType reports whether a function with just a result of type t may exist to test its arguments.
func verdictType(t types.Type) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Kind() == types.Bool || ir.IsError(t)
}

// blame gives a nil that a call returns beside an error its evidence, if the summary has lost it.
func (se *searcher) blame(a machine.Alternative, in *ir.Instr, callee *ir.Func) {
	n := len(in.Dsts)
	if n < 2 || in.Dsts[n-1] == ir.NoReg || !ir.IsError(se.fn.Regs[in.Dsts[n-1]].Type) || a.Info(a.Results[n-1]).Nil != nilness.NonNil {
		return
	}
	for i, r := range in.Dsts[:n-1] {
		shape := se.fn.Facts[r].Shape
		if info := a.Info(a.Results[i]); (shape.Class == ir.Pointer || shape.Class == ir.Interface) && info.Nil == nilness.Nil && summary.KindOf(info.NilTag) == summary.NoEvidence {
			a.Results[i] = se.Maker.Zero(a.State, shape, se.received(in, se.reason(a.State, summary.Failure, Reason{Instr: in, Callee: callee})))
		}
	}
}
