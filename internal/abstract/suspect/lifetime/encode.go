package lifetime

import "github.com/absvet/absvet/internal/wire"

// Encoded is a Summary without what only its own package can interpret.
type Encoded []byte

func (sum *Summary) encode() Encoded {
	var c wire.Coder
	sum.code(&c)
	return c.Data
}

func (e Encoded) decode() *Summary {
	if e == nil {
		return nil
	}
	sum := new(Summary)
	sum.code(&wire.Coder{Reading: true, Data: e})
	return sum
}

func (sum *Summary) code(c *wire.Coder) {
	wire.List(c, &sum.Terms, (*term).code)
	wire.List(c, &sum.Cases, (*outcome).code)
}

func (t *term) code(c *wire.Coder) {
	wire.Number(c, &t.Kind)
	wire.Number(c, &t.Rel)
	wire.Number(c, &t.Role)
	wire.Number(c, &t.A)
	wire.Number(c, &t.B)
	wire.Number(c, &t.N)
	c.Text(&t.Name)
}

func (o *outcome) code(c *wire.Coder) {
	wire.List(c, &o.Facts, func(f *fact, c *wire.Coder) {
		wire.Number(c, &f.Of)
		wire.Number(c, &f.Rel)
		wire.Number(c, &f.N)
		c.Flags(&f.Counted)
	})
	wire.List(c, &o.Events, func(e *event, c *wire.Coder) {
		wire.Number(c, &e.Action)
		wire.Number(c, &e.Object)
		wire.Number(c, &e.From)
		wire.Number(c, &e.Depth)
		c.Flags(&e.Async, &e.Recovered, &e.Abandoned)
	})
	wire.List(c, &o.Cells, func(x *cell, c *wire.Coder) {
		wire.Number(c, &x.Addr)
		wire.Number(c, &x.Value)
		c.Flags(&x.Whole)
	})
	wire.Numbers(c, &o.Results)
	wire.Numbers(c, &o.Lost)
	c.Flags(&o.Wrote)
}
