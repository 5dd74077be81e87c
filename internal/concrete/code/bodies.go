package code

import (
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/wire"
)

// A bodyCoder codes one body. It gives each number relative to what came before, so
// that like code has like bytes: the initialiser of a table shrinks to its constants.
type bodyCoder struct {
	wire.Coder
	regs     []Reg
	index    int32         // of the latest instruction
	defined  ir.Reg        // the latest result
	static   ir.Reg        // the latest static register that was mentioned for the first time
	operands [64][3]ir.Reg // of the latest instruction of each kind
	room     []ir.Reg      // for the lists that are read
}

func (c *bodyCoder) body(b *Body) {
	wire.Numbers(&c.Coder, &b.Params)
	wire.Numbers(&c.Coder, &b.Free)
	wire.List(&c.Coder, &b.Regs, (*Reg).code)
	c.regs = b.Regs
	var latest int64
	for i := range b.Regs {
		if b.Regs[i].Kind == ir.RegConst {
			b.Regs[i].Const.code(&c.Coder, &latest)
		}
	}
	index := 0
	wire.List(&c.Coder, &b.Blocks, func(b *Block, _ *wire.Coder) {
		c.block(b, index)
		index++
	})
	wire.Number(&c.Coder, &b.Recover)
}

// code leaves out a constant's value.
func (r *Reg) code(c *wire.Coder) {
	wire.Number(c, &r.Kind)
	wire.Number(c, &r.Type)
	switch r.Kind {
	case ir.RegGlobal:
		wire.Number(c, &r.Global)
	case ir.RegFunc:
		r.Func.code(c)
	}
}

func (k *Const) code(c *wire.Coder, latest *int64) {
	whole, text := k.Int != 0 && *k == Const{Int: k.Int, Real: float64(k.Int)}, *k == Const{Text: k.Text}
	switch c.Flags(&whole, &text); {
	case whole:
		wire.Change(c, &k.Int, *latest)
		k.Real, *latest = float64(k.Int), k.Int
	case text:
		c.Text(&k.Text)
	default:
		wire.Number(c, &k.Int)
		c.Float(&k.Real)
		c.Float(&k.Imag)
	}
}

func (m *Mention) code(c *wire.Coder) {
	wire.Number(c, &m.Func)
	wire.Numbers(c, &m.TypeArgs)
}

func (c *bodyCoder) block(b *Block, index int) {
	c.results(&b.Params)
	wire.List(&c.Coder, &b.Instrs, func(in *Instr, _ *wire.Coder) { c.instr(in) })
	c.operand(&b.Cond, ir.NoReg)
	wire.List(&c.Coder, &b.Succs, func(e *Edge, _ *wire.Coder) {
		wire.Change(&c.Coder, &e.To, index)
		for i := range c.length(&e.Args) {
			c.operand(&e.Args[i], ir.NoReg)
		}
	})
}

func (c *bodyCoder) instr(in *Instr) {
	wire.Number(&c.Coder, &in.Op)
	wire.Change(&c.Coder, &in.Index, c.index)
	c.index = in.Index
	wire.Number(&c.Coder, &in.N)
	for i := range c.length(&in.Args) {
		latest := &c.operands[int(in.Op)%len(c.operands)][min(i, 2)]
		c.operand(&in.Args[i], *latest)
		*latest = in.Args[i]
	}
	c.results(&in.Dsts)
	switch in.Op {
	case ir.OpCheck:
		wire.Number(&c.Coder, &in.Mode)
		wire.Number(&c.Coder, &in.Kind)
	case ir.OpAlloc:
		c.Text(&in.Name)
	case ir.OpUnbox:
		wire.Number(&c.Coder, &in.Type)
	case ir.OpCall, ir.OpClosure, ir.OpUnknown:
		wire.Number(&c.Coder, &in.Mode)
		in.Callee.code(&c.Coder)
		c.Text(&in.Name)
	}
}

// length codes the length of a list of registers, and returns it.
func (c *bodyCoder) length(p *[]ir.Reg) int {
	n := len(*p)
	if wire.Number(&c.Coder, &n); c.Reading && n > 0 {
		if n > len(c.room) {
			c.room = make([]ir.Reg, max(n, 2*len(c.regs)))
		}
		*p, c.room = c.room[:n:n], c.room[n:]
	}
	return n
}

func (c *bodyCoder) results(p *[]ir.Reg) {
	for i := range c.length(p) {
		r := &(*p)[i]
		unused := *r == ir.NoReg
		if c.Flags(&unused); !unused {
			wire.Change(&c.Coder, r, c.defined)
			c.defined = *r
		}
	}
}

// The ways to give an operand.
const (
	justDefined = iota
	asBefore
	newStatic // from bodyCoder.static
	byNumber
	byDistance // from the latest result
)

// operand codes a register. Before is the one that stood in its place the last time.
func (c *bodyCoder) operand(r *ir.Reg, before ir.Reg) {
	var way int
	switch {
	case c.Reading, *r == c.defined:
	case *r == before:
		way = asBefore
	case *r > c.static && c.regs[*r].Kind.Static():
		way = newStatic
	case c.regs[*r].Kind != ir.RegInstr:
		way = byNumber
	default:
		way = byDistance
	}
	at := *r
	switch wire.Number(&c.Coder, &way); way {
	case justDefined:
		at = c.defined
	case asBefore:
		at = before
	case newStatic:
		wire.Change(&c.Coder, &at, c.static)
		c.static = at
	case byNumber:
		wire.Number(&c.Coder, &at)
	default:
		wire.Change(&c.Coder, &at, c.defined)
	}
	if c.Reading {
		*r = at
	}
}
