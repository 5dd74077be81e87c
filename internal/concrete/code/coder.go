package code

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/absvet/absvet/internal/ir"
)

// A coder writes values to data or reads them from it, so that one function defines both directions of a format.
type coder struct {
	reading bool
	data    []byte
}

type integer interface {
	~int | ~int32 | ~int64 | ~uint | ~uint8 | ~uint64
}

func number[T integer](c *coder, p *T) {
	if !c.reading {
		c.data = binary.AppendUvarint(c.data, uint64(*p))
		return
	}
	x, n := binary.Uvarint(c.data)
	*p, c.data = T(x), c.data[n:]
}

func list[T any](c *coder, p *[]T, each func(*T, *coder)) {
	n := len(*p)
	if number(c, &n); c.reading && n > 0 {
		*p = make([]T, n)
	}
	for i := range *p {
		each(&(*p)[i], c)
	}
}

func numbers[T integer](c *coder, p *[]T) { list(c, p, func(x *T, c *coder) { number(c, x) }) }

func (c *coder) flags(flags ...*bool) {
	var set uint8
	for i, f := range flags {
		if *f {
			set |= 1 << i
		}
	}
	number(c, &set)
	for i, f := range flags {
		*f = set&(1<<i) != 0
	}
}

func (c *coder) text(p *string) {
	n := len(*p)
	if number(c, &n); c.reading {
		*p, c.data = string(c.data[:n]), c.data[n:] //absvet:ignore bounds it reads only what it has written
	} else {
		c.data = append(c.data, *p...)
	}
}

// float reverses the bytes, since the low ones of a round number are zero.
func (c *coder) float(p *float64) {
	x := bits.ReverseBytes64(math.Float64bits(*p))
	number(c, &x)
	*p = math.Float64frombits(bits.ReverseBytes64(x))
}

// code covers all but the bodies.
func (u *Unit) code(c *coder) {
	c.text(&u.Path)
	c.text(&u.Name)
	list(c, &u.Types, (*Type).code)
	list(c, &u.Decls, (*Decl).code)
	list(c, &u.Funcs, (*Func).code)
	list(c, &u.Globals, (*Global).code)
	number(c, &u.Init)
	c.flags(&u.Registers)
}

func (t *Type) code(c *coder) {
	number(c, &t.Form)
	if numbers(c, &t.Parts); t.Form != Literal {
		c.text(&t.Pkg)
		c.text(&t.Name)
		return
	}
	number(c, &t.Kind)
	number(c, &t.N)
	c.flags(&t.Variadic)
	list(c, &t.Members, (*Member).code)
}

func (m *Member) code(c *coder) {
	c.text(&m.Name)
	c.text(&m.Pkg)
	c.text(&m.Tag)
	c.flags(&m.Embedded)
}

func (d *Decl) code(c *coder) {
	c.text(&d.Name)
	numbers(c, &d.Params)
	number(c, &d.Underlying)
	numbers(c, &d.Methods)
}

func (f *Func) code(c *coder) {
	c.text(&f.Pkg)
	c.text(&f.Name)
	number(c, &f.Sig)
	number(c, &f.Recv)
	numbers(c, &f.Params)
	c.flags(&f.Declared, &f.Wrapper, &f.LoopBody)
	number(c, &f.from)
	number(c, &f.to)
}

func (g *Global) code(c *coder) {
	c.text(&g.Pkg)
	c.text(&g.Name)
	number(c, &g.Type)
	c.flags(&g.Linked)
}

func (b *Body) code(c *coder) {
	numbers(c, &b.Params)
	numbers(c, &b.Free)
	list(c, &b.Regs, (*Reg).code)
	list(c, &b.Blocks, (*Block).code)
	number(c, &b.Recover)
}

func (r *Reg) code(c *coder) {
	number(c, &r.Kind)
	number(c, &r.Type)
	switch r.Kind {
	case ir.RegConst:
		number(c, &r.Const.Int)
		c.float(&r.Const.Real)
		c.float(&r.Const.Imag)
		c.text(&r.Const.Text)
	case ir.RegGlobal:
		number(c, &r.Global)
	case ir.RegFunc:
		r.Func.code(c)
	}
}

func (m *Mention) code(c *coder) {
	number(c, &m.Func)
	numbers(c, &m.TypeArgs)
}

func (b *Block) code(c *coder) {
	numbers(c, &b.Params)
	list(c, &b.Instrs, (*Instr).code)
	number(c, &b.Cond)
	list(c, &b.Succs, (*Edge).code)
}

func (e *Edge) code(c *coder) {
	number(c, &e.To)
	numbers(c, &e.Args)
}

func (in *Instr) code(c *coder) {
	number(c, &in.Op)
	number(c, &in.Index)
	number(c, &in.N)
	numbers(c, &in.Dsts)
	numbers(c, &in.Args)
	switch in.Op {
	case ir.OpCheck:
		number(c, &in.Mode)
		number(c, &in.Kind)
	case ir.OpUnbox:
		number(c, &in.Type)
	case ir.OpCall, ir.OpClosure, ir.OpUnknown:
		number(c, &in.Mode)
		in.Callee.code(c)
		c.text(&in.Name)
	}
}
