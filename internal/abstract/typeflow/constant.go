package typeflow

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// resolve follows r to the caller that supplies it, as far as callers are known.
func resolve(act *activation, r ir.Reg) (*activation, ir.Reg) {
	for {
		r = plain(act.fn, r)
		i := slices.Index(act.fn.Params, r)
		if i < 0 || act.call == nil {
			return act, r
		}
		act, r = act.caller, act.args[i]
	}
}

// constantOf spells the constant that r is on a route, or returns "". It is
// tagged if it is a field that was stored together with the value.
func constantOf(route []leg, act *activation, r ir.Reg) (c string, tagged bool) {
	act, r = resolve(act, r)
	fn := act.fn
	info := &fn.Regs[r]
	if info.Kind == ir.RegConst && info.Const != nil {
		return info.Const.ExactString(), false
	}
	def := info.Def
	if def != nil && def.Op == ir.OpLoad {
		def = fn.Regs[def.Args[0]].Def
	}
	if def == nil || def.Op != ir.OpFieldAddr && def.Op != ir.OpField {
		return "", false
	}
	for _, l := range route {
		if l.reader != act || !same(fn, l.base, def.Args[0]) {
			continue
		}
		for _, t := range l.write.siblings() {
			if t.field == def.Field.Name() {
				if c = t.constant; c == "" {
					c, _ = constantOf(nil, l.act, t.reg)
				}
			}
		}
	}
	return c, c != ""
}

// keysOf compares the key under which l stores a value with the key that reads it, given the callers on the route.
func keysOf(l leg) (equal answer, alike bool) {
	if l.key.reg == ir.NoReg || l.write.sel.reg == ir.NoReg {
		return maybe, false
	}
	reader, read := resolve(l.key.act, unboxed(l.key.act.fn, l.key.reg))
	writer, written := resolve(l.act, unboxed(l.act.fn, l.write.sel.reg))
	a, b := keyOf(reader.fn, read), keyOf(writer.fn, written)
	if a != "" && b != "" {
		return answerOf(a == b), false
	}
	read, written = unboxed(reader.fn, read), unboxed(writer.fn, written)
	return maybe, isBare(reader.fn, read) && isBare(writer.fn, written) &&
		types.Identical(reader.fn.Regs[read].Type, writer.fn.Regs[written].Type)
}

// isBare reports whether the key r is used as it comes, with no prefix or the like to keep kinds of entries apart.
func isBare(fn *ir.Func, r ir.Reg) bool {
	info := &fn.Regs[r]
	return info.Kind == ir.RegParam || info.Def != nil && (info.Def.Op == ir.OpLoad || info.Def.Op == ir.OpField)
}
