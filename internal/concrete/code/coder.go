package code

import (
	"encoding/binary"
	"math"
	"math/bits"
	"unique"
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
	if b := c.data[0]; b < 0x80 {
		*p, c.data = T(b), c.data[1:]
		return
	}
	x, n := binary.Uvarint(c.data)
	*p, c.data = T(x), c.data[n:]
}

// change codes a number as its difference from another.
func change[T ~int | ~int32 | ~int64](c *coder, p *T, from T) {
	d := int64(*p - from)
	folded := uint64(d<<1 ^ d>>63)
	if number(c, &folded); c.reading {
		*p = from + T(int64(folded>>1)^-int64(folded&1))
	}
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
	if number(c, &set); c.reading {
		for i, f := range flags {
			*f = set&(1<<i) != 0
		}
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

// shared is text for what many facts repeat, which the process then holds once.
func (c *coder) shared(p *unique.Handle[string]) {
	var n int
	if !c.reading {
		c.text(new(p.Value()))
	} else {
		number(c, &n)
		*p, c.data = unique.Make(string(c.data[:n])), c.data[n:] //absvet:ignore bounds it reads only what it has written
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
	end := 0
	list(c, &u.Funcs, func(f *Func, c *coder) { f.code(c, &end) })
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

// code takes the end of the latest body, which is where the next one starts.
func (f *Func) code(c *coder, end *int) {
	c.text(&f.Pkg)
	c.text(&f.Name)
	number(c, &f.Sig)
	number(c, &f.Recv)
	numbers(c, &f.Params)
	c.flags(&f.Declared, &f.Wrapper, &f.LoopBody)
	size := f.to - f.from
	if number(c, &size); c.reading && size > 0 {
		f.from, f.to = *end, *end+size
	}
	*end += size
}

func (g *Global) code(c *coder) {
	c.text(&g.Pkg)
	c.text(&g.Name)
	number(c, &g.Type)
	c.flags(&g.Linked)
}
