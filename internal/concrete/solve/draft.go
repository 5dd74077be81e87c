package solve

import (
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/concrete/term"
)

// A draft is the change to one variable.
type draft struct {
	v       term.Var
	n       int64
	old     string
	splices []splice // in order, and apart
	text    string   // old with the splices
}

// A splice replaces a range of the old text.
type splice struct {
	from, to int
	text     string
}

func (s *Solver) draftOf(v term.Var) *draft {
	for i := range s.drafts {
		if s.drafts[i].v == v {
			return &s.drafts[i]
		}
	}
	return nil
}

func (s *Solver) edits() []Edit {
	edits := make([]Edit, len(s.drafts))
	for i, d := range s.drafts {
		edits[i] = Edit{d.v, d.n, d.text}
	}
	return edits
}

func (s *Solver) locked(v term.Var) bool { return s.failing && !s.Input.Free(v) }

// set gives a number its value, once.
func (s *Solver) set(v term.Var, n int64) bool {
	if d := s.Trace.Domains[v]; n < d.Lo || n > d.Hi || s.draftOf(v) != nil || s.locked(v) {
		return false
	}
	s.drafts, s.changed = append(s.drafts, draft{v: v, n: n}), s.changed|term.Bit(v, -1)
	s.stamp++
	return true
}

// replace edits a text, unless that part has been edited.
func (s *Solver) replace(v term.Var, from, to int, text string) bool {
	old, _ := s.Input.Text(v)
	d, fresh := s.draftOf(v), false
	if d == nil {
		d, fresh = &draft{v: v, old: old, text: old}, true
	}
	domain, length := s.Trace.Domains[v], int64(len(d.text)+len(text)-(to-from))
	if from < 0 || from > to || to > len(old) || length < domain.Lo || length > domain.Hi || s.locked(v) ||
		slices.ContainsFunc(d.splices, func(p splice) bool { return p.from < to && from < p.to }) {
		return false
	}
	at := slices.IndexFunc(d.splices, func(p splice) bool { return p.from >= to && p.to > from })
	if at < 0 {
		at = len(d.splices)
	}
	d.splices = slices.Insert(d.splices, at, splice{from, to, text})
	var b strings.Builder
	done := 0
	for _, p := range d.splices {
		b.WriteString(old[done:p.from])
		b.WriteString(p.text)
		done = p.to
	}
	if d.text = b.String() + old[done:]; fresh {
		s.drafts = append(s.drafts, *d)
	}
	s.changed |= term.Bit(v, -1)
	for i := from; i < min(to, from+64); i++ {
		s.changed |= term.Bit(v, i)
	}
	s.Work += len(d.text) / 16
	s.stamp++
	return true
}

// moved returns where a position of the old text is now. What is inserted there lies before it if after is set.
func (d *draft) moved(i int, after bool) int {
	shift := 0
	for _, p := range d.splices {
		switch {
		case p.to < i || p.to == i && (after || p.from < i):
			shift += len(p.text) - (p.to - p.from)
		case p.from < i:
			return p.from + shift + min(i-p.from, len(p.text))
		}
	}
	return i + shift
}

// read returns the value of a term that has no operands, under the drafts.
func (s *Solver) read(t *term.Term) (int64, bool) {
	if t.Op.Asks() {
		return s.answer(t)
	}
	d := s.draftOf(term.Var(t.X))
	switch {
	case d == nil:
		return t.Value, true
	case t.Op == term.HasType:
		return t.Value, false
	case t.Op == term.Input && s.Trace.Domains[d.v].Text:
		return int64(len(d.text)), true
	case t.Op == term.Input:
		return d.n, true
	}
	for _, p := range d.splices {
		if i := int(t.Y); p.from <= i && i < p.to {
			if i-p.from >= len(p.text) {
				return t.Value, false
			}
			return int64(p.text[i-p.from]), true
		}
	}
	return t.Value, true
}

// write gives the value n to a term that has no operands.
func (s *Solver) write(t *term.Term, n int64) bool {
	v := term.Var(t.X)
	switch {
	case t.Op.Asks():
		return s.rewrite(t, n)
	case t.Op == term.HasType:
		choice, ok := s.Input.TypeChoice(v, int32(t.Y), n != 0)
		return ok && s.set(v, choice)
	case t.Op == term.Byte:
		return n >= 0 && n < 256 && s.replace(v, int(t.Y), int(t.Y)+1, string([]byte{byte(n)}))
	case !s.Trace.Domains[v].Text:
		return s.set(v, n)
	}
	now, _ := s.read(t)
	return s.resize(term.Span{Var: v, To: int(t.Value)}, n-now)
}

// resize makes a span longer or shorter, at its end unless that has been tried.
func (s *Solver) resize(span term.Span, by int64) bool {
	size := span.To - span.From
	if by < -int64(size) || by > s.Trace.Domains[span.Var].Hi {
		return false
	}
	cut, text := int(max(-by, 0)), ""
	if by > 0 {
		_, pad := s.Input.Text(span.Var)
		text = strings.Repeat(string([]byte{pad}), int(by))
	}
	at := span.To - cut
	if s.choose(3) == 1 {
		at = span.From + s.Rand.IntN(size-cut+1)
	}
	return s.replace(span.Var, at, at+cut, text)
}
