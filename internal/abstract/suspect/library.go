package suspect

import (
	"go/types"

	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
)

// This file has the documented behaviour of the standard library that no
// contract can state, because it is not about the results of one call.

// callOf returns the call that defines r, if it calls a function with the trait.
func (f *function) callOf(r ir.Reg, trait model.Trait) *ir.Instr {
	if def := f.Regs[r].Def; def != nil && model.Has(def.Target(), trait) {
		return def
	}
	return nil
}

// document makes a lower bound of v's length evidence, unless more is known.
func (se *searcher) document(s *state.State, v term, least int64, why Reason) {
	if s.Bounds(v).Lo <= least {
		s.Assume(zone.Const(least), v, se.reason(s, summary.Documented, why))
	}
}

// Loaded adds what the library says of v, which the instruction in has read for the first time.
func (se *searcher) Loaded(s *state.State, in *ir.Instr, v term) {
	addr := &se.fn.Regs[in.Args[0]]
	switch {
	case addr.Global != nil && addr.Global.Name == "os.Args":
		se.document(s, v, 1, Reason{Instr: in, Note: "os.Args has only the program's name when there are no arguments"})
	case addr.Def != nil && addr.Def.Op == ir.OpIndexAddr:
		if call := se.fn.callOf(addr.Def.Args[0], model.Splits); call != nil && !se.fn.firstOfTested(addr.Def, call) {
			se.document(s, v, 0, Reason{Instr: call, Callee: call.Callee, Note: "returns an empty part where {1} is first, last or doubled"})
		}
	}
}

// firstOfTested reports whether element addresses the first part that split returns, of a text whose start the function tests.
func (f *function) firstOfTested(element, split *ir.Instr) bool {
	if i, fixed := f.IntConst(element.Args[1]); !fixed || i != 0 {
		return false
	}
	for in := range f.Instructions() {
		if model.Has(in.Target(), model.TestsPrefix) && f.sameExpr(in.Args[0], split.Args[0]) {
			return true
		}
	}
	return false
}

// failedWalk returns the entry state of a callback of filepath.Walk or WalkDir for a file that could not be read, or nil.
func (se *searcher) failedWalk(entry *state.State) *state.State {
	f := se.fn
	if len(f.Params) != 3 || f.Parent == nil || !ir.IsError(f.Regs[f.Params[2]].Type) {
		return nil
	}
	info, ok := types.Unalias(f.Regs[f.Params[1]].Type).(*types.Named)
	if !ok || info.Obj().Pkg() == nil || info.Obj().Pkg().Path() != "io/fs" {
		return nil
	}
	for call := range f.Parent.Instructions() {
		if !model.Has(call.Target(), model.Walks) {
			continue
		}
		if f.Parent.FuncIn(call.Args[len(call.Args)-1]) == f.Func.Func {
			s := se.Space.Project(entry, entry.Roots)
			tag := se.reason(s, summary.Failure, Reason{Func: f.Parent, Instr: call, Callee: call.Callee, Note: "passes nil with the error when it cannot read a file"})
			if s.AssumeNil(s.Roots[1], true, tag) && s.AssumeNil(s.Roots[2], false, zone.Loose) {
				return s
			}
		}
	}
	return nil
}

// elapsed returns the call that makes r a whole number of units of elapsed time, or nil.
func (f *function) elapsed(r ir.Reg) *ir.Instr {
	if def := f.Regs[r].Def; def != nil && (def.Op == ir.OpConvert || def.Op == ir.OpCopy) {
		return f.elapsed(def.Args[0])
	}
	call := f.callOf(r, model.CountsUnits)
	if call == nil || f.callOf(call.Args[0], model.Elapses) == nil {
		return nil
	}
	return call
}

// position returns the search whose result r is, give or take a constant, or nil.
func (f *function) position(r ir.Reg) *ir.Instr {
	def := f.Regs[r].Def
	switch {
	case def == nil:
		return nil
	case def.Op == ir.OpBinary && f.Regs[def.Args[1]].Kind == ir.RegConst:
		return f.position(def.Args[0])
	}
	return f.callOf(r, model.Finds)
}

// decodedFrom returns the read of input bytes that the integer r is computed from, or nil.
func (f *function) decodedFrom(r ir.Reg, depth int) *ir.Instr {
	def := f.Regs[r].Def
	if def == nil || depth == 0 || f.Regs[r].Shape.Class != ir.Int {
		return nil
	}
	switch def.Op {
	case ir.OpLoad:
		if addr := f.Regs[def.Args[0]].Def; addr != nil && addr.Op == ir.OpIndexAddr && ir.HoldsBytes(f.Regs[addr.Args[0]].Type) {
			return addr
		}
	case ir.OpCall:
		for _, arg := range def.Args {
			if ir.HoldsBytes(f.Regs[arg].Type) && (model.Has(def.Target(), model.ReadsNumber) || def.Callee != nil && len(def.Callee.Blocks) > 0 && len(def.Dsts) > 2) {
				return def
			}
		}
	case ir.OpConvert, ir.OpCopy, ir.OpBinary:
		for _, arg := range def.Args {
			if source := f.decodedFrom(arg, depth-1); source != nil {
				return source
			}
		}
	}
	return nil
}

// reflectsOnNil reports whether call examines the type of a value that is nil in ordinary use: an
// entry of a map[string]any, where decoders put a null, or of a type parameter that may be an interface.
func (f *function) reflectsOnNil(call *ir.Instr) bool {
	if !model.Has(call.Target(), model.ExaminesType) {
		return false
	}
	switch def := f.Regs[call.Args[0]].Def; {
	case def == nil:
		return false
	case def.Op == ir.OpBox:
		from := &f.Regs[def.Args[0]]
		return from.Shape.Class == ir.Opaque && len(ir.Terms(from.Type)) == 0 && f.public()
	case def.Op == ir.OpNext:
		m, ok := ir.Core(f.Regs[def.Args[1]].Type).(*types.Map)
		return ok && m.Key() == types.Typ[types.String]
	}
	return false
}
