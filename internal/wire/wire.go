// Package wire is the binary form of facts. It describes nothing but the
// values, so only the build of absvet that wrote them can read them.
package wire

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// A Coder writes values to Data or reads them from it, so that one function defines both directions of a format.
type Coder struct {
	Reading bool
	Data    []byte
	// Damaged says that Data has ended too soon. From then on, all that is read is zero or empty.
	Damaged bool
}

// length codes a number of bytes, or of elements that take at least one each.
func (c *Coder) length(n int) int {
	if Number(c, &n); c.Reading && (n < 0 || n > len(c.Data)) {
		c.Data, c.Damaged = nil, true
		return 0
	}
	return n
}

type integer interface {
	~int | ~int32 | ~int64 | ~uint | ~uint8 | ~uint64
}

// Number codes an integer, in few bytes if it is small and not negative.
func Number[T integer](c *Coder, p *T) {
	if !c.Reading {
		c.Data = binary.AppendUvarint(c.Data, uint64(*p))
		return
	}
	if len(c.Data) > 0 && c.Data[0] < 0x80 {
		*p, c.Data = T(c.Data[0]), c.Data[1:]
		return
	}
	x, n := binary.Uvarint(c.Data)
	if n <= 0 {
		n, c.Damaged = len(c.Data), true
	}
	*p, c.Data = T(x), c.Data[n:]
}

// Change codes a number as its difference from another.
func Change[T ~int | ~int32 | ~int64](c *Coder, p *T, from T) {
	d := int64(*p - from)
	folded := uint64(d<<1 ^ d>>63)
	if Number(c, &folded); c.Reading {
		*p = from + T(int64(folded>>1)^-int64(folded&1))
	}
}

// List codes a length, and then each element.
func List[T any](c *Coder, p *[]T, each func(*T, *Coder)) {
	if n := c.length(len(*p)); c.Reading && n > 0 {
		*p = make([]T, n)
	}
	for i := range *p {
		each(&(*p)[i], c)
	}
}

// Numbers codes a list of integers.
func Numbers[T integer](c *Coder, p *[]T) { List(c, p, func(x *T, c *Coder) { Number(c, x) }) }

// Flags codes up to eight bools in one number.
func (c *Coder) Flags(flags ...*bool) {
	var set uint8
	for i, f := range flags {
		if *f {
			set |= 1 << i
		}
	}
	if Number(c, &set); c.Reading {
		for i, f := range flags {
			*f = set&(1<<i) != 0
		}
	}
}

// Text codes a string.
func (c *Coder) Text(p *string) {
	if n := c.length(len(*p)); c.Reading {
		*p, c.Data = string(c.Data[:n]), c.Data[n:]
	} else {
		c.Data = append(c.Data, *p...)
	}
}

// Float codes a float. It reverses the bytes, since the low ones of a round number are zero.
func (c *Coder) Float(p *float64) {
	x := bits.ReverseBytes64(math.Float64bits(*p))
	Number(c, &x)
	*p = math.Float64frombits(bits.ReverseBytes64(x))
}

// Bytes codes a slice. What it reads shares its memory with Data.
func (c *Coder) Bytes(p *[]byte) {
	if n := c.length(len(*p)); c.Reading {
		*p, c.Data = c.Data[:n:n], c.Data[n:]
	} else {
		c.Data = append(c.Data, *p...)
	}
}
