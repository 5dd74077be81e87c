package code

import (
	"github.com/absvet/absvet/internal/ir"
)

// A bodyCoder codes one body. It gives each number relative to what came before, so
// that like code has like bytes: the initialiser of a table shrinks to its constants.
type bodyCoder struct {
	coder
	regs     []Reg
	index    int32         // of the latest instruction
	defined  ir.Reg        // the latest result
	static   ir.Reg        // the latest static register that was mentioned for the first time
	operands [64][3]ir.Reg // of the latest instruction of each kind
	room     []ir.Reg      // for the lists that are read
}

func (c *bodyCoder) body(b *Body) {
	numbers(&c.coder, &b.Params)
	numbers(&c.coder, &b.Free)
	list(&c.coder, &b.Regs, (*Reg).code)
	c.regs = b.Regs
	var latest int64
	for i := range b.Regs {
		if b.Regs[i].Kind == ir.RegConst {
			b.Regs[i].Const.code(&c.coder, &latest)
		}
	}
	index := 0
	list(&c.coder, &b.Blocks, func(b *Block, _ *coder) {
		c.block(b, index)
		index++
	})
	number(&c.coder, &b.Recover)
}

// code leaves out a constant's value.
func (r *Reg) code(c *coder) {
	number(c, &r.Kind)
	number(c, &r.Type)
	switch r.Kind {
	case ir.RegGlobal:
		number(c, &r.Global)
	case ir.RegFunc:
		r.Func.code(c)
	}
}

func (k *Const) code(c *coder, latest *int64) {
	whole, text := k.Int != 0 && *k == Const{Int: k.Int, Real: float64(k.Int)}, *k == Const{Text: k.Text}
	switch c.flags(&whole, &text); {
	case whole:
		change(c, &k.Int, *latest)
		k.Real, *latest = float64(k.Int), k.Int
	case text:
		c.text(&k.Text)
	default:
		number(c, &k.Int)
		c.float(&k.Real)
		c.float(&k.Imag)
	}
}

func (m *Mention) code(c *coder) {
	number(c, &m.Func)
	numbers(c, &m.TypeArgs)
}

func (c *bodyCoder) block(b *Block, index int) {
	c.results(&b.Params)
	list(&c.coder, &b.Instrs, func(in *Instr, _ *coder) { c.instr(in) })
	c.operand(&b.Cond, ir.NoReg)
	list(&c.coder, &b.Succs, func(e *Edge, _ *coder) {
		change(&c.coder, &e.To, index)
		for i := range c.length(&e.Args) {
			c.operand(&e.Args[i], ir.NoReg)
		}
	})
}

func (c *bodyCoder) instr(in *Instr) {
	number(&c.coder, &in.Op)
	change(&c.coder, &in.Index, c.index)
	c.index = in.Index
	number(&c.coder, &in.N)
	for i := range c.length(&in.Args) {
		latest := &c.operands[int(in.Op)%len(c.operands)][min(i, 2)]
		c.operand(&in.Args[i], *latest)
		*latest = in.Args[i]
	}
	c.results(&in.Dsts)
	switch in.Op {
	case ir.OpCheck:
		number(&c.coder, &in.Mode)
		number(&c.coder, &in.Kind)
	case ir.OpAlloc:
		c.text(&in.Name)
	case ir.OpUnbox:
		number(&c.coder, &in.Type)
	case ir.OpCall, ir.OpClosure, ir.OpUnknown:
		number(&c.coder, &in.Mode)
		in.Callee.code(&c.coder)
		c.text(&in.Name)
	}
}

// length codes the length of a list of registers, and returns it.
func (c *bodyCoder) length(p *[]ir.Reg) int {
	n := len(*p)
	if number(&c.coder, &n); c.reading && n > 0 {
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
		if c.flags(&unused); !unused {
			change(&c.coder, r, c.defined)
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
	case c.reading, *r == c.defined:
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
	switch number(&c.coder, &way); way {
	case justDefined:
		at = c.defined
	case asBefore:
		at = before
	case newStatic:
		change(&c.coder, &at, c.static)
		c.static = at
	case byNumber:
		number(&c.coder, &at)
	default:
		change(&c.coder, &at, c.defined)
	}
	if c.reading {
		*r = at
	}
}
