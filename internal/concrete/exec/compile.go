package exec

import (
	"hash/crc32"
	"slices"

	"github.com/absvet/absvet/internal/concrete/code"
	"github.com/absvet/absvet/internal/concrete/term"
	"github.com/absvet/absvet/internal/ir"
)

// A compiler turns one body into a program.
type compiler struct {
	*Machine
	fn      *Func
	body    *code.Body
	name    term.Place
	scratch int32 // the register for results that nothing reads
	block   *code.Block
	in      *code.Instr
	rest    []code.Instr // of the block, from in
	last    *code.Instr  // the one before in

	addresses []address // by ir.Reg
	trusted   []bool    // in a package initialiser, the registers that are never poisoned
}

func (c *compiler) observed() bool { return c.fn.Own && c.config.Observer != nil }

func (c *compiler) initialiser() bool { return c.fn.ID == c.fn.Unit.Init }

func (m *Machine) compile(fn *Func) {
	c := &compiler{Machine: m, fn: fn, body: fn.Unit.Body(fn.ID), name: term.Place(crc32.ChecksumIEEE([]byte(fn.Name)))}
	c.assignRegisters()
	c.planAddresses()
	size := 0
	for _, b := range c.body.Blocks {
		size += len(b.Instrs) + 2*len(b.Succs)
	}
	fn.ops, m.spare = slices.Grow(m.spare[:0], size+size/8), nil
	starts := make([]int32, len(c.body.Blocks))
	var jumps []int // ops whose b is still the index of a block
	for i := range c.body.Blocks {
		b := &c.body.Blocks[i]
		starts[i], c.block, c.last = int32(len(fn.ops)), b, nil
		for j := range b.Instrs {
			c.in, c.rest = &b.Instrs[j], b.Instrs[j:]
			if c.observed() {
				c.emit(op{code: opObserve, site: c.site()})
			}
			if c.initialiser() {
				c.tolerant()
			} else {
				c.instr()
			}
			c.last = c.in
		}
		jumps = c.leave(i, jumps)
	}
	for _, at := range jumps {
		fn.ops[at].b = starts[fn.ops[at].b]
	}
	shortenJumps(fn.ops)
	if c.body.Recover > 0 {
		fn.recoverAt = starts[c.body.Recover]
	}
	if !c.observed() {
		fn.slots = nil
	}
	if !c.initialiser() {
		m.spare, fn.ops, fn.constants = fn.ops, slices.Clone(fn.ops), slices.Clone(fn.constants)
	}
}

func (c *compiler) newRegister() int32 {
	c.fn.frameSize++
	return int32(c.fn.frameSize - 1)
}

func (c *compiler) assignRegisters() {
	fn := c.fn
	fn.slots = make([]int32, len(c.body.Regs))
	for _, r := range slices.Concat(c.body.Params, c.body.Free) {
		fn.slots[r] = c.newRegister()
	}
	if fn.loopBody {
		c.newRegister() // see Machine.deferrer
	}
	fn.constantsAt = int32(fn.frameSize)
	for r := range c.body.Regs {
		if reg := &c.body.Regs[r]; reg.Kind.Static() {
			fn.slots[r], fn.constants = c.newRegister(), append(fn.constants, c.static(reg))
		}
	}
	fn.zero, fn.constants = c.newRegister(), append(fn.constants, Value{})
	for r, reg := range c.body.Regs {
		if reg.Kind == ir.RegInstr || reg.Kind == ir.RegPhi {
			fn.slots[r] = c.newRegister()
		}
	}
	c.scratch = fn.slots[ir.NoReg]
}

// static returns the value of a constant, a variable's address or a function. It is no part of any run.
func (c *compiler) static(reg *code.Reg) Value {
	s := c.fn.scope
	switch reg.Kind {
	case ir.RegFunc:
		return c.mentioned(s, reg.Func).Value()
	case ir.RegGlobal:
		return c.global(&s.unit.Globals[reg.Global])
	}
	if reg.Const == (code.Const{}) {
		return Value{}
	}
	return c.Machine.constant(c.resolve(s, reg.Type), reg.Const)
}

func (c *compiler) global(g *code.Global) Value {
	u, t := c.fn.scope.unit, c.resolve(c.fn.scope.unit.scope, g.Type)
	if g.Pkg != "" {
		u = c.unit(g.Pkg)
	}
	v := u.variables[g.Name]
	if v == nil {
		v = &variable{Global: g}
		o := c.addressOf(v, t).Obj
		o.cells, u.variables[g.Name] = slices.Repeat([]Value{Poison()}, int(min(o.size, 1<<12))), v
	}
	if !slices.Contains(c.fn.needs, u) {
		c.fn.needs = append(c.fn.needs, u)
	}
	return c.addressOf(v, t)
}

func (c *compiler) emit(o op) { c.fn.ops = append(c.fn.ops, o) }

// leave emits the end of a block, and adds its jumps to those that await their targets.
func (c *compiler) leave(block int, jumps []int) []int {
	fn, b := c.fn, &c.body.Blocks[block]
	cost, branch := int32(len(b.Instrs)+1), len(fn.ops)
	if len(b.Succs) == 2 {
		o := op{code: opBranch, a: fn.slots[b.Cond], n: cost, site: &site{index: int32(block), place: c.place(int32(^block)), operands: none}}
		if cost = 0; fn.Own {
			o.d, c.spots[o.site.place] = c.newBranch(), Spot{fn, int32(block)}
		}
		c.emit(o)
	}
	for i, edge := range b.Succs {
		if len(b.Succs) == 2 && i == 0 {
			fn.ops[branch].b = int32(len(fn.ops))
		} else if len(b.Succs) == 2 {
			fn.ops[branch].c = int32(len(fn.ops))
		}
		c.pass(edge.Args, c.body.Blocks[edge.To].Params)
		jumps = append(jumps, len(fn.ops))
		c.emit(op{code: opJump, b: int32(edge.To), n: cost})
	}
	return jumps
}

// pass emits the moves of an edge, which happen at once.
func (c *compiler) pass(args, params []ir.Reg) {
	from := c.registers(args)
	for i, r := range args {
		if slices.Contains(params[:i], r) {
			saved := c.newRegister()
			c.emit(op{code: opMove, d: saved, a: from[i]})
			from[i] = saved
		}
	}
	for i, r := range params {
		if c.fn.slots[r] != from[i] {
			c.emit(op{code: opMove, d: c.fn.slots[r], a: from[i]})
		}
	}
}

// shortenJumps lets a branch skip an edge that moves nothing.
func shortenJumps(ops []op) {
	for i := range ops {
		if o := &ops[i]; o.code == opBranch {
			for _, target := range []*int32{&o.b, &o.c} {
				if next := &ops[*target]; next.code == opJump && next.n == 0 {
					*target = next.b
				}
			}
		}
	}
}

func (c *compiler) place(index int32) term.Place { return (c.name + term.Place(index)) * 0x85EBCA6B }

func (c *compiler) registers(regs []ir.Reg) []int32 {
	slots := make([]int32, len(regs))
	for i, r := range regs {
		slots[i] = c.fn.slots[r]
	}
	return slots
}

func (c *compiler) typeOf(r ir.Reg) *Type { return c.resolve(c.fn.scope, c.body.Regs[r].Type) }

func (c *compiler) typesOf(regs []ir.Reg) []*Type {
	types := make([]*Type, len(regs))
	for i, r := range regs {
		types[i] = c.typeOf(r)
	}
	return types
}

// bare returns a new site for the current instruction, without operands.
func (c *compiler) bare() *site {
	return &site{index: c.in.Index, place: c.place(c.in.Index), operands: none}
}

// site is bare, with room for operands.
func (c *compiler) site() *site {
	s := c.bare()
	s.operands = new(operands)
	return s
}

// watched numbers the site of a check or a call, and returns it.
func (c *compiler) watched(s *site) *site {
	if c.fn.Own && c.config.Watch != nil {
		c.spots[s.place] = Spot{c.fn, s.index}
		for s.watch = c.config.Watch(Spot{c.fn, s.index}); int(s.watch) >= len(c.Reached); {
			c.Reached = append(c.Reached, false)
		}
	}
	return s
}
