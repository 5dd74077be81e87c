package state

import (
	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
)

// A Codec writes numbers, or reads them back. One description of a format
// then serves both directions.
type Codec interface {
	// Int writes v and returns it, or ignores v and returns what it reads.
	Int(v int64) int64
}

// Code passes *p through c.
func Code[T ~int | ~int32 | ~int64 | ~uint8 | ~uint32 | ~uint64 | ~uint16](c Codec, p *T) {
	if v := T(c.Int(int64(*p))); v != *p {
		*p = v
	}
}

// CodeBool passes *p through c.
func CodeBool(c Codec, p *bool) {
	if v := c.Int(Truth(*p).Off) != 0; v != *p {
		*p = v
	}
}

// CodeSlice passes the length of *p through c, and then each element to elem.
func CodeSlice[T any](c Codec, p *[]T, elem func(*T)) {
	if n := int(c.Int(int64(len(*p)))); n != len(*p) {
		*p = make([]T, n)
	}
	for i := range *p {
		elem(&(*p)[i])
	}
}

// Code passes a detached state through c.
func (s *State) Code(c Codec) {
	term := func(t *Term) {
		Code(c, &t.Var)
		Code(c, &t.Off)
	}
	CodeSlice(c, &s.Vars, func(r *zone.Range) {
		codeBound(c, &r.Lo, interval.NegInf)
		codeBound(c, &r.Hi, interval.Inf)
		Code(c, &r.LoTag)
		Code(c, &r.HiTag)
	})
	CodeSlice(c, &s.infos, func(info *Info) {
		Code[nilness.Value](c, &info.Nil)
		CodeBool(c, &info.NonZero)
		Code(c, &info.Flags)
		Code(c, &info.intType)
		Code(c, &info.NilTag)
		Code(c, &info.Text)
	})
	CodeSlice(c, &s.Edges, func(e *zone.Edge) {
		Code(c, &e.X)
		Code(c, &e.Y)
		Code(c, &e.C)
		Code(c, &e.Tag)
	})
	CodeSlice(c, &s.defs, func(d *def) {
		Code(c, &d.op)
		Code(c, &d.aux)
		Code(c, &d.dirty)
		term(&d.a)
		term(&d.b)
		term(&d.v)
	})
	CodeSlice(c, &s.Roots, term)
}

// codeBound spends one byte on the common infinite bound.
func codeBound(c Codec, p *int64, infinite int64) {
	finite := *p != infinite
	if CodeBool(c, &finite); finite {
		Code(c, p)
	} else if *p != infinite {
		*p = infinite
	}
}
