package interp

import (
	"go/types"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

func (se *searcher) later(s *state.State, in *ir.Instr) {
	if targets, complete := se.resolve(s, in); complete && len(targets) == 1 && in.Mode == ir.CallGo {
		if t := se.summarized(targets[0]); t.sum != nil {
			se.judgeNeeds(s, in, t)
		}
	}
}

func (se *searcher) summarized(t target) target {
	if t.fn != nil {
		t.sum = se.Summary(t.fn)
	}
	return t
}

func (se *searcher) call(s *state.State, in *ir.Instr, k continuation) {
	if se.fn.meantToEnd(in) {
		se.exits = se.exits || !se.NeverReturns(in)
		return
	}
	targets, complete := se.resolve(s, in)
	for i, t := range targets {
		targets[i] = se.summarized(t)
		complete = complete && targets[i].sum != nil
	}
	if complete && len(targets) == 1 && !se.judgeNeeds(s, in, targets[0]) {
		return
	}
	key, repeatable := se.repeatKey(s, in)
	if v, ok := s.Lookup(key); ok && repeatable {
		se.proceed(s, in, []term{v}, k)
		return
	}
	se.callEffects(s, in, targets, complete)
	var alts []alternative
	if complete && (len(targets) == 1 || k.forks*len(targets) <= maxForks) {
		for _, t := range targets {
			alts = se.returnsOf(alts, s, in, t, maxForks/k.forks/len(targets))
		}
	} else {
		alts = se.conventional(s, in, k)
	}
	for _, a := range alts {
		if _, known := a.Lookup(key); repeatable && !known {
			a.Define(key, a.results[0])
		}
	}
	se.proceedEach(in, alts, k)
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
	name = strings.ToLower(name)
	for _, verb := range [...]string{"fatal", "panic", "exit", "osexit", "usage", "failnow", "skipnow"} {
		// The rest may be a printf-style suffix, but not the condition of a fatalIf or an exitOnError.
		if rest, ok := strings.CutPrefix(name, verb); ok && len(call.Dsts) == 0 && (len(rest) <= 1 || rest == "ln") {
			return true
		}
	}
	return false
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
		if sum := se.Summary(in.Callee); sum != nil && sum.Contract && !sum.Repeatable ||
			len(se.Effects.Of(in.Callee).Locs) > 0 && !se.fn.regs[in.Dst()].shape.Class.Nilable() {
			return k, false
		}
	case in.Method != nil:
		k.Aux = uint64(effects.Hash(in.Method.Name())) << 32
	}
	for i, r := range in.Args {
		switch v := se.val(s, r); {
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
func (se *searcher) returnsOf(alts []alternative, s *state.State, in *ir.Instr, t target, limit int) []alternative {
	base := len(alts)
	try := func(c summary.Case, evidence bool) {
		after := se.space.Borrow(s)
		se.steps += after.Size() + c.Size()
		im := state.Import{Initial: true}
		if evidence {
			im.Retag = func(tag state.Tag, old bool) state.Tag { return se.imported(after, in, t, tag, old) }
		}
		results, ok := se.returnBy(after, c.State, t, &im)
		a := alternative{after, results}
		if ok && !evidence {
			se.presumeRejected(a, c, in, len(t.args))
		}
		if !ok || !se.matches(after, in, t, c.Match) || !evidence && slices.ContainsFunc(alts[base:], func(b alternative) bool { return se.alike(in, a, b) }) {
			se.space.Return(after)
			return
		}
		if t.sum.Contract && !se.notBlank(after, in, t, results) {
			se.space.Return(after)
			return
		}
		if im.Guessed && !t.sum.Contract {
			se.record(after, step{guessed: in})
		}
		se.blame(a, in, t.fn)
		alts = append(alts, a)
	}
	if t.sum.Exits {
		se.exits = true
		for _, c := range t.sum.Witnesses {
			if len(alts)-base < max(limit, 1) {
				try(c, true)
			}
		}
		return alts
	}
	if limit > 1 {
		for _, c := range t.sum.Witnesses {
			try(c, true)
		}
		for _, c := range t.sum.Cases {
			if !t.sum.Contract {
				try(c, false)
			}
		}
		if len(alts)-base <= max(limit, 2) {
			return alts
		}
		if t.sum.Contract {
			se.discard(alts[base+limit:])
			return alts[:base+limit]
		}
		// The last place goes to a return that rules nothing out.
		se.discard(alts[base+limit-1:])
		alts = alts[:base+limit-1]
		base = len(alts)
	}
	if t.sum.Joined != nil {
		try(summary.Case{State: t.sum.Joined}, t.sum.Contract && len(t.sum.Cases) == 1)
	}
	return alts
}

// presumeRejected makes an unknown error not nil in a case that is for a nil argument.
// It is most often an exported sentinel, of which a proof can assume nothing.
func (se *searcher) presumeRejected(a alternative, c summary.Case, in *ir.Instr, args int) {
	n := len(in.Dsts)
	if n == 0 || in.Dsts[n-1] == ir.NoReg || !isError(se.fn.Regs[in.Dsts[n-1]].Type) || a.Info(a.results[n-1]).Nil != nilness.Top {
		return
	}
	if slices.ContainsFunc(c.Roots[:args], func(t term) bool { return t.Var != 0 && c.Info(t).Nil == nilness.Nil }) {
		a.AssumeNil(a.results[n-1], false, zone.Loose)
	}
}

// alike reports whether a caller's tests would treat two returns the same.
func (se *searcher) alike(in *ir.Instr, a, b alternative) bool {
	for i, r := range in.Dsts {
		class := se.fn.regs[r].shape.Class
		if r != ir.NoReg && verdictOf(a.State, a.results[i], class) != verdictOf(b.State, b.results[i], class) {
			return false
		}
	}
	return true
}

// conventional returns the ways in which an unknown function may return. By
// Go's convention, a pointer or an interface that comes with an error is nil.
func (se *searcher) conventional(s *state.State, in *ir.Instr, k continuation) []alternative {
	fresh := func() alternative {
		a := alternative{State: se.space.Borrow(s)}
		for _, r := range in.Dsts {
			a.results = append(a.results, se.maker.Unknown(a.State, se.fn.regs[r].shape))
		}
		return a
	}
	alts := []alternative{fresh()}
	if len(in.Dsts) != 2 || k.forks >= maxForks || in.Dsts[0] == ir.NoReg || in.Dsts[1] == ir.NoReg || !isError(se.fn.Regs[in.Dsts[1]].Type) {
		return alts
	}
	if class := se.fn.regs[in.Dsts[0]].shape.Class; class == ir.Pointer || class == ir.Interface {
		failure := fresh()
		tag := se.reason(failure.State, summary.Failure, Reason{Instr: in, Callee: in.Callee})
		failure.AssumeNil(failure.results[0], true, se.received(in, tag))
		failure.AssumeNil(failure.results[1], false, zone.Loose)
		alts[0].AssumeNil(alts[0].results[1], true, zone.Loose)
		alts = append(alts, failure)
	}
	return alts
}

// imported turns a callee's evidence into the caller's. old says that it is about the caller's own values.
func (se *searcher) imported(s *state.State, in *ir.Instr, t target, tag state.Tag, old bool) state.Tag {
	if old && (len(in.Dsts) != 1 || in.Dst() == ir.NoReg || !verdictType(se.fn.Regs[in.Dst()].Type)) {
		return zone.Loose
	}
	r := Reason{Instr: in, Callee: t.fn, Inner: tag}
	if t.sum.Contract {
		r.Note = t.sum.Notes[summary.ID(tag)]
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
	return ok && basic.Kind() == types.Bool || isError(t)
}

// blame gives a nil that a call returns beside an error its evidence, if the summary has lost it.
func (se *searcher) blame(a alternative, in *ir.Instr, callee *ir.Func) {
	n := len(in.Dsts)
	if n < 2 || in.Dsts[n-1] == ir.NoReg || !isError(se.fn.Regs[in.Dsts[n-1]].Type) || a.Info(a.results[n-1]).Nil != nilness.NonNil {
		return
	}
	for i, r := range in.Dsts[:n-1] {
		shape := se.fn.regs[r].shape
		if info := a.Info(a.results[i]); (shape.Class == ir.Pointer || shape.Class == ir.Interface) && info.Nil == nilness.Nil && summary.KindOf(info.NilTag) == summary.NoEvidence {
			a.results[i] = se.maker.Zero(a.State, shape, se.received(in, se.reason(a.State, summary.Failure, Reason{Instr: in, Callee: callee})))
		}
	}
}
