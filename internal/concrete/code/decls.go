package code

import "github.com/absvet/absvet/internal/wire"

// code covers all but the bodies.
func (u *Unit) code(c *wire.Coder) {
	c.Text(&u.Path)
	c.Text(&u.Name)
	wire.List(c, &u.Types, (*Type).code)
	wire.List(c, &u.Decls, (*Decl).code)
	end := 0
	wire.List(c, &u.Funcs, func(f *Func, c *wire.Coder) { f.code(c, &end) })
	wire.List(c, &u.Globals, (*Global).code)
	wire.Number(c, &u.Init)
	c.Flags(&u.Registers)
}

func (t *Type) code(c *wire.Coder) {
	wire.Number(c, &t.Form)
	if wire.Numbers(c, &t.Parts); t.Form != Literal {
		c.Text(&t.Pkg)
		c.Text(&t.Name)
		return
	}
	wire.Number(c, &t.Kind)
	wire.Number(c, &t.N)
	c.Flags(&t.Variadic)
	wire.List(c, &t.Members, (*Member).code)
}

func (m *Member) code(c *wire.Coder) {
	c.Text(&m.Name)
	c.Text(&m.Pkg)
	c.Text(&m.Tag)
	c.Flags(&m.Embedded)
}

func (d *Decl) code(c *wire.Coder) {
	c.Text(&d.Name)
	wire.Numbers(c, &d.Params)
	wire.Number(c, &d.Underlying)
	wire.Numbers(c, &d.Methods)
}

// code takes the end of the latest body, which is where the next one starts.
func (f *Func) code(c *wire.Coder, end *int) {
	c.Text(&f.Pkg)
	c.Text(&f.Name)
	wire.Number(c, &f.Sig)
	wire.Number(c, &f.Recv)
	wire.Numbers(c, &f.Params)
	c.Flags(&f.Declared, &f.Wrapper, &f.LoopBody)
	size := f.to - f.from
	if wire.Number(c, &size); c.Reading && size > 0 {
		f.from, f.to = *end, *end+size
	}
	*end += size
}

func (g *Global) code(c *wire.Coder) {
	c.Text(&g.Pkg)
	c.Text(&g.Name)
	wire.Number(c, &g.Type)
	c.Flags(&g.Linked)
}
