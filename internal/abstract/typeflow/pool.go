package typeflow

import (
	"slices"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// pool returns the call of Pool.Get that gives the operand of a, or nil.
func (a *assertion) pool() *ir.Instr {
	if def := a.fn.Regs[a.operand].Def; calleeName(def) == poolGet {
		return def
	}
	return nil
}

// emptyPool finds that the operand comes from a pool without a New function.
func (a *assertion) emptyPool(s survey) *finding {
	get := a.pool()
	if get == nil || s.unknown || s.public {
		return nil
	}
	// Only a variable or a field that is the pool itself shows all that is done to it.
	pool := &a.fn.Regs[get.Args[0]]
	if pool.Kind != ir.RegGlobal && (pool.Def == nil || pool.Def.Op != ir.OpFieldAddr) ||
		slices.ContainsFunc(a.writesTo(a.placeOf(a.fn, get.Args[0])), func(w *write) bool { return w.how != stored || w.sel.kind == whole }) {
		return nil
	}
	w := walker{index: a.index, leg: leg{act: &activation{fn: a.fn}, reg: a.operand, block: a.block}, typ: nilType()}
	if w.pass() != open {
		return nil
	}
	return &finding{
		level: verdict.Likely, evidence: "contract", value: "nil",
		trace: []verdict.Step{{Pos: get.Pos, Text: "Get returns nil when the pool is empty, for it has no New function"}},
	}
}
