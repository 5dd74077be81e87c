package exec

import (
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// tolerant is instr for a package initialiser, which goes on after an instruction that it cannot run.
func (c *compiler) tolerant() {
	in := c.in
	if c.trusted == nil {
		c.trusted = make([]bool, len(c.body.Regs))
	}
	inputs := in.Args
	if in.Op == ir.OpStore || in.Op == ir.OpUpdate {
		inputs = inputs[:len(inputs)-1] // memory can hold poison
	}
	suspect := slices.ContainsFunc(inputs, func(r ir.Reg) bool { return r != ir.NoReg && !c.trusted[r] && !c.body.Regs[r].Kind.Static() })
	if in.Op == ir.OpCheck || in.Op == ir.OpCall && c.importInit() != "" || !suspect && in.Op != ir.OpCall && in.Op != ir.OpLoad && in.Op != ir.OpLookup {
		for _, r := range in.Dsts {
			c.trusted[r] = true
		}
		c.instr()
		return
	}
	results := in.Dsts
	if in.Op == ir.OpUpdate {
		results, c.trusted[in.Args[0]] = in.Args[:1], false // a literal that lacks an entry is unknown as a whole
	}
	at := len(c.fn.ops)
	inputs = slices.DeleteFunc(slices.Clone(inputs), func(r ir.Reg) bool { return r == ir.NoReg })
	c.emit(op{code: opTolerate, site: with(operands{args: c.registers(inputs), dsts: c.registers(results), types: c.typesOf(results)})})
	c.instr()
	c.emit(op{code: opTolerated})
	c.fn.ops[at].b = int32(len(c.fn.ops))
}

// runTolerant runs the ops of one instruction, from pc. If they fail or an operand is unknown, so are the results.
func (m *Machine) runTolerant(f *Frame, o *op, pc int32) {
	s := o.site
	known := !slices.ContainsFunc(s.args, func(r int32) bool { return f.regs[r].Sym < 0 })
	if known && m.tolerate(func() { m.run(f, pc) }) {
		return
	}
	m.Spend(0)
	for i, r := range s.dsts {
		f.regs[r] = m.unknown(s.types[i])
	}
	u := f.Func.scope.unit
	u.partial, u.unfinished = true, u.unfinished || len(s.dsts) == 0
}
