package exec

import (
	"reflect"
	"slices"

	"github.com/absvet/absvet/internal/concrete/code"
	"github.com/absvet/absvet/internal/ir"
)

// cast returns a native for a function that turns a string into bytes, or bytes into a string, by
// rewriting their headers, and does nothing else. The machine has no headers, so the result is a copy.
func (m *Machine) cast(fn *Func) Native {
	if fn.Recv != nil || len(fn.Sig.In) != 1 || len(fn.Sig.Out) != 1 {
		return nil
	}
	from, to := fn.Sig.In[0], fn.Sig.Out[0]
	if !(from.Kind == reflect.String && to.Bytes() || from.Bytes() && to.Kind == reflect.String) {
		return nil
	}
	body, fields := fn.Unit.Body(fn.ID), false
	for _, b := range body.Blocks {
		for _, in := range b.Instrs {
			fields = fields || in.Op == ir.OpFieldAddr
			if in.Op == ir.OpIndexAddr || in.Op == ir.OpIndex || in.Op == ir.OpCall && fn.Unit.Funcs[in.Callee.Func].Pkg != "runtime" {
				return nil
			}
		}
	}
	unsafe := func(r code.Reg) bool { return fn.Unit.Types[r.Type].Kind == reflect.UnsafePointer }
	if !fields || !slices.ContainsFunc(body.Regs, unsafe) {
		return nil
	}
	return func(c *Call) { c.Return(c.Convert(from, to, c.Args[0])) }
}
