package exec

import (
	"github.com/absvet/absvet/internal/concrete/code"
	"github.com/absvet/absvet/internal/ir"
)

// maxLocal is the number of cells in the largest variable that lives in registers.
const maxLocal = 16

// An address says how code uses a register. A pointer that serves only to load and store
// need not exist: that to a field is an offset, and the variable behind one lives in registers.
type address struct {
	def     *code.Instr
	uses    int
	escapes bool  // it has another use, or the address of one of its fields has
	local   int32 // for a variable in registers, one more than the first
}

// planAddresses finds the pointers that need not exist. An observer may ask for any, and an initialiser may poison any.
func (c *compiler) planAddresses() {
	c.addresses = make([]address, len(c.body.Regs))
	if c.observed() || c.initialiser() {
		return
	}
	var escaping []ir.Reg
	for i := range c.body.Blocks {
		b := &c.body.Blocks[i]
		for j := range b.Instrs {
			in := &b.Instrs[j]
			if len(in.Dsts) > 0 && in.Dsts[0] != ir.NoReg {
				c.addresses[in.Dsts[0]].def = in
			}
			for k, r := range in.Args {
				if c.addresses[r].uses++; k > 0 || in.Op != ir.OpLoad && in.Op != ir.OpStore && in.Op != ir.OpFieldAddr {
					escaping = append(escaping, r)
				}
			}
		}
		for _, edge := range b.Succs {
			for _, r := range edge.Args {
				c.addresses[r].uses++
				escaping = append(escaping, r)
			}
		}
	}
	for _, r := range escaping {
		for c.addresses[r].escapes = true; c.defined(r, ir.OpFieldAddr); c.addresses[r].escapes = true {
			r = c.addresses[r].def.Args[0]
		}
	}
	for r := range c.addresses {
		if a := &c.addresses[r]; !a.escapes && c.defined(ir.Reg(r), ir.OpAlloc) {
			if t := c.typeOf(ir.Reg(r)).Elem; t != nil && t.Size() <= maxLocal {
				a.local = int32(c.fn.frameSize) + 1
				c.fn.frameSize += int(t.Size())
			}
		}
	}
}

func (c *compiler) defined(r ir.Reg, by ir.Op) bool {
	return c.addresses[r].def != nil && c.addresses[r].def.Op == by
}

// folded reports whether r is the address of a field that no register holds.
func (c *compiler) folded(r ir.Reg) bool {
	return c.defined(r, ir.OpFieldAddr) && !c.addresses[r].escapes
}

// locate returns the register that holds a pointer, and the cells to add to it.
// If the variable is local, the sum of the two is the register that holds the cell.
func (c *compiler) locate(r ir.Reg) (base, offset int32, local bool) {
	for c.folded(r) {
		def := c.addresses[r].def
		r = def.Args[0]
		if t := c.typeOf(r).Elem; t != nil && int(def.N) < len(t.Fields) { // or else the run stops at def
			offset += t.Offset(int(def.N))
		}
	}
	if first := c.addresses[r].local; first > 0 {
		return first - 1, offset, true
	}
	return c.fn.slots[r], offset, false
}

// load compiles an ir.OpLoad. An aggregate that is just passed to the next instruction, a store, is not copied.
func (c *compiler) load(o *op, t *Type) {
	base, offset, local := c.locate(c.in.Args[0])
	d := c.in.Dsts[0]
	passed := c.addresses[d].uses == 1 && len(c.rest) > 1 && c.rest[1].Op == ir.OpStore && c.rest[1].Args[1] == d
	switch o.a, o.c = base, offset; {
	case local && !t.Aggregate():
		o.code, o.a = opLoadLocal, base+offset
	case local && passed:
		o.code, o.a, o.n = opLend, base+offset, t.Size()
	case local:
		o.code, o.a, o.n = opPack, base+offset, t.Size()
	case !t.Aggregate():
		o.code = opLoad
	case passed:
		o.code, o.n = opOffset, offset
	default:
		o.code, o.site = opLoadAll, with(operands{to: t})
	}
}

func (c *compiler) store(o *op, t *Type) {
	base, offset, local := c.locate(c.in.Args[0])
	switch o.a, o.c, o.n = base, offset, t.Size(); {
	case local && t.Aggregate():
		o.code, o.d = opStoreLocal, base+offset
	case local:
		o.code, o.d, o.a = opMove, base+offset, o.b
	case t.Aggregate():
		o.code = opStoreAll
	default:
		o.code = opStore
	}
}

func (c *compiler) alloc(o *op, t *Type) {
	o.code, o.n = opAlloc, t.Size()
	if base, _, local := c.locate(c.in.Dsts[0]); local {
		o.code, o.d, o.b = opStoreLocal, base, c.fn.zero
	} else if c.in.Name != "" {
		c.emit(*o)
		o.code, o.site = opFill, with(operands{to: t, name: c.in.Name})
	}
}
