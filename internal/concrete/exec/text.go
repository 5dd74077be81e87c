package exec

import (
	"slices"
	"unicode/utf8"

	"github.com/absvet/absvet/internal/concrete/term"
)

// contents is what few objects have.
type contents struct {
	terms   []term.ID // of the bytes of a text
	table   *table
	channel *channel
}

// A Text is the bytes of a string or a byte slice, with their terms.
type Text struct {
	S      string
	Terms  []term.ID // nil, or one for each byte; never to be changed
	Length term.ID
}

// Text returns the bytes of a string.
func (v Value) Text() string {
	if v.Obj == nil {
		return ""
	}
	return v.Obj.text[v.Off : v.Off+int32(v.N)]
}

// String returns a string that does not depend on the input.
func (m *Machine) String(s string) Value { return m.NewString(Text{S: s}) }

// NewString returns t as a string.
func (m *Machine) NewString(t Text) Value {
	if t.S == "" {
		return Value{Sym: t.Length}
	}
	m.Reserve(int64(len(t.S) + 4*len(t.Terms)))
	o := m.object()
	if o.text = t.S; t.Terms != nil {
		o.more = &lend(&m.heap, &m.extras, 1)[0]
		o.more.terms = t.Terms
	}
	return Value{Obj: o, N: int64(len(t.S)), Sym: t.Length}
}

// NewBytes returns t as a byte slice with no spare capacity.
func (m *Machine) NewBytes(t Text) Value {
	n := int64(len(t.S))
	v := m.makeSlice(1, n, n)
	m.putText(v, t)
	v.Sym = t.Length
	return v
}

func (m *Machine) putText(p Value, t Text) {
	if t.S == "" {
		return
	}
	m.Spend(len(t.S) / 4)
	cells := m.writable(p, int32(len(t.S)))
	for i := range cells {
		cells[i] = Value{N: int64(t.S[i])}
	}
	for i, x := range t.Terms {
		cells[i].Sym = x
	}
}

// isString tells a string with an object from a byte slice.
func (v Value) isString() bool { return v.Obj != nil && v.Obj.text != "" }

// plain reports whether v is a string, or empty, and has no terms.
func (v Value) plain() bool { return v.Sym == 0 && (v.Obj == nil || v.Obj.more == nil && v.isString()) }

// TextOf returns the bytes of a string or a byte slice.
func (m *Machine) TextOf(v Value) Text {
	t, n := Text{Length: v.Sym}, v.Len()
	switch {
	case n == 0:
	case v.isString():
		if t.S = v.Text(); v.Obj.more != nil {
			t.Terms = v.Obj.more.terms[v.Off:][:n:n]
		}
	default:
		m.Reserve(int64(n))
		m.Spend(n / 4)
		b := make([]byte, n)
		for i, cell := range written(v, int32(n)) {
			if cell.Sym < 0 {
				cell = m.Get(v.At(int32(i)))
			}
			if b[i] = byte(cell.N); cell.Sym > 0 {
				if t.Terms == nil {
					t.Terms = make([]term.ID, n)
				}
				t.Terms[i] = cell.Sym
			}
		}
		t.S = string(b)
	}
	return t
}

// termAt returns the term of byte i of a string or byte slice, which may lie beside it in its object.
func termAt(v Value, i int) term.ID {
	switch i += int(v.Off); {
	case v.Obj == nil || i < 0:
	case i < len(v.Obj.cells):
		return max(v.Obj.cells[i].Sym, 0)
	case v.Obj.more != nil && i < len(v.Obj.more.terms):
		return v.Obj.more.terms[i]
	}
	return 0
}

// Span returns the part of the input that a string or byte slice is a copy of.
func (m *Machine) Span(v Value) (term.Span, bool) {
	n := v.Len()
	if n == 0 {
		if span, ok := m.Trace.Whole(v.Sym); ok {
			return span, true
		}
		if x, i, ok := m.Trace.Origin(termAt(v, -1)); ok {
			return term.Span{Var: x, From: i + 1, To: i + 1}, true
		}
		x, i, ok := m.Trace.Origin(termAt(v, 0))
		return term.Span{Var: x, From: i, To: i}, ok
	}
	x, first, ok := m.Trace.Origin(termAt(v, 0))
	y, last, also := m.Trace.Origin(termAt(v, n-1))
	return term.Span{Var: x, From: first, To: last + 1}, ok && also && x == y && last-first == n-1
}

// Ask returns an answer about a string or byte slice, with its term if v is a part of the input.
func (m *Machine) Ask(op term.Op, v Value, text string, answer int64) Value {
	if span, ok := m.Span(v); ok {
		return Value{N: answer, Sym: m.Trace.Ask(op, term.Question{Span: span, Text: text}, answer)}
	}
	return Value{N: answer}
}

// Cut returns v[from:to] of a string or byte slice, whose length is free to change with the input.
func (m *Machine) Cut(v Value, from, to int) Value {
	part := Value{Obj: v.Obj, Off: v.Off + int32(from), N: int64(to - from)}
	if !v.isString() {
		part.N |= int64(max(v.Cap()-from, 0)) << 32
	}
	span, ok := m.Span(v)
	if span.From, span.To = span.From+from, span.From+to; !ok {
		span, ok = m.Span(part)
	}
	if ok {
		part.Sym = m.Trace.Ask(term.Length, term.Question{Span: span}, int64(to-from))
	}
	return part
}

// Join returns the concatenation of texts.
func (m *Machine) Join(parts ...Text) Text {
	var length Value
	for _, p := range parts {
		if length.N == 0 && length.Sym == 0 {
			length = Value{N: int64(len(p.S)), Sym: p.Length}
		} else if p.S != "" || p.Length != 0 {
			length = m.Compute(term.Add, length, Value{N: int64(len(p.S)), Sym: p.Length})
		}
	}
	m.Reserve(length.N)
	t, b := Text{Length: length.Sym}, make([]byte, 0, length.N)
	if slices.ContainsFunc(parts, func(p Text) bool { return p.Terms != nil }) {
		t.Terms = make([]term.ID, length.N)
	}
	for _, p := range parts {
		if p.Terms != nil {
			copy(t.Terms[len(b):], p.Terms)
		}
		b = append(b, p.S...)
	}
	t.S = string(b)
	return t
}

// SameText compares two strings or byte slices.
func (m *Machine) SameText(x, y Value) Value {
	if x.plain() && y.plain() && x.Len() < 32 {
		return Bool(x.Text() == y.Text())
	}
	if x.Sym == 0 && y.Sym == 0 && x.Len() != y.Len() && termAt(x, 0) == 0 && termAt(y, 0) == 0 {
		return Value{}
	}
	a, b := m.TextOf(x), m.TextOf(y)
	m.Spend(min(len(a.S), len(b.S)) / 32)
	same := Bool(a.S == b.S)
	if a.Terms == nil && b.Terms == nil && x.Sym == 0 && y.Sym == 0 {
		return same
	}
	if v := m.Ask(term.Is, x, b.S, same.N); v.Sym > 0 {
		return v
	}
	if v := m.Ask(term.Is, y, a.S, same.N); v.Sym > 0 {
		return v
	}
	if len(a.S) != len(b.S) || a.S == "" {
		return m.Compute(term.Equal, x.Length(), y.Length())
	}
	for i := range len(a.S) {
		if (a.S[i] == b.S[i]) == (same.N != 0) {
			if v := m.Compute(term.Equal, Value{N: int64(a.S[i]), Sym: termAt(x, i)}, Value{N: int64(b.S[i]), Sym: termAt(y, i)}); v.Sym > 0 {
				return v
			}
		}
	}
	return same
}

// runeAt decodes the rune at byte i of a string.
func (m *Machine) runeAt(s Value, i int) (Value, int) {
	r, width := utf8.DecodeRuneInString(s.Text()[i:])
	if width == 1 && r != utf8.RuneError {
		return Value{N: int64(r), Sym: termAt(s, i)}, 1
	}
	return Value{N: int64(r)}, width
}

func (m *Machine) runesOf(s Value) Value {
	m.Spend(s.Len())
	n := int64(utf8.RuneCountInString(s.Text()))
	runes := m.makeSlice(1, n, n)
	for at, i := 0, int32(0); at < s.Len(); i++ {
		r, width := m.runeAt(s, at)
		m.Set(runes.At(i), r)
		at += width
	}
	if runes.Len() == s.Len() {
		runes.Sym = s.Sym
	} else {
		runes.Sym = m.Trace.Unary(term.Linked, term.Int64, s.Sym, n)
	}
	return runes
}

func (m *Machine) stringOfRunes(runes Value) Value {
	m.Spend(runes.Len())
	var b []byte
	var terms []term.ID
	for i := range int32(runes.Len()) {
		r := m.Get(runes.At(i))
		if r.N != int64(rune(r.N)) {
			r.N = utf8.RuneError
		}
		if b = utf8.AppendRune(b, rune(r.N)); r.Sym > 0 && uint64(r.N) < utf8.RuneSelf {
			terms = append(append(terms, make([]term.ID, len(b)-1-len(terms))...), r.Sym)
		}
	}
	t := Text{S: string(b)}
	if terms != nil {
		t.Terms = append(terms, make([]term.ID, len(b)-len(terms))...)
	}
	if len(b) == runes.Len() {
		t.Length = runes.Sym
	}
	return m.NewString(t)
}
