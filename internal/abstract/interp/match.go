package interp

import (
	"go/constant"

	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
)

// Searches of one text are linked: after Contains(s, sep), Index(s, sep) is not
// -1. The links only rule out evidence. The prover notes them too, so that they
// reach the inputs of callees, but proves nothing by them.

// The operations that hold what searches have found.
const (
	foundKey  = state.Hint + iota // whether B was found in A
	marksKey                      // the punctuation that A is known to contain, as a set
	prefixKey                     // a prefix of A
	suffixKey                     // a suffix of A
)

// punctuation returns the set of the bytes of a constant that are neither letters nor digits.
func (f *function) punctuation(r ir.Reg) (set int64, single bool) {
	if def := f.Regs[r].Def; def != nil && def.Op == ir.OpConvert {
		r = def.Args[0]
	}
	text := ""
	if c, ok := f.intConst(r); ok {
		text = string(rune(c))
	} else if c := f.Regs[r].Const; c != nil && c.Kind() == constant.String {
		text = constant.StringVal(c)
	}
	for _, c := range []byte(text) {
		set |= mark(int64(c))
	}
	return set, len(text) == 1
}

func mark(c int64) int64 {
	if c < 0 || c > '~' || 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' {
		return 0
	}
	return 1 << (c % 53)
}

// noteMatch remembers what a case of the call in says of a search.
func (m *machine) noteMatch(s *state.State, in *ir.Instr, t target, match model.Match) {
	if match == model.Unsearched || len(t.args) < 2 || t.args[0].Var == 0 {
		return
	}
	k := state.Key{Op: state.OpOpaque, Aux: foundKey, A: t.args[0], B: t.args[1]}
	if _, ok := s.Lookup(k); !ok {
		s.Define(k, state.Truth(match != model.Absent))
	}
	k = state.Key{Op: state.OpOpaque, Aux: marksKey, A: t.args[0]}
	if set, _ := m.fn.punctuation(in.Args[1]); match != model.Absent && set != 0 && m.searcher != nil {
		if _, ok := s.Lookup(k); !ok {
			s.Define(k, zone.Const(set))
		}
	}
}

// matches reports whether a case of the call in agrees with earlier searches, and remembers it.
func (se *searcher) matches(s *state.State, in *ir.Instr, t target, match model.Match) bool {
	if match == model.Unsearched || len(t.args) < 2 {
		return true
	}
	text, part := t.args[0], t.args[1]
	if earlier, ok := s.Lookup(state.Key{Op: state.OpOpaque, Aux: foundKey, A: text, B: part}); ok && earlier == state.Truth(match == model.Absent) {
		return false
	}
	if set, single := se.fn.punctuation(in.Args[1]); match == model.Absent && single {
		marks, _ := s.Lookup(state.Key{Op: state.OpOpaque, Aux: marksKey, A: text})
		s.Bytes(text, func(c int64) { marks.Off |= mark(c) })
		if marks.Var == 0 && marks.Off&set != 0 {
			return false
		}
	}
	se.noteMatch(s, in, t, match)
	if match != model.Prefix && match != model.Suffix {
		return true
	}
	mine, other := state.Key{Op: state.OpOpaque, Aux: prefixKey, A: text}, state.Key{Op: state.OpOpaque, Aux: suffixKey, A: text}
	if match == model.Suffix {
		mine, other = other, mine
	}
	if _, ok := s.Lookup(mine); !ok {
		s.Define(mine, part)
	}
	// A prefix and a different suffix are rarely meant to overlap.
	if end, ok := s.Lookup(other); ok && end != part {
		return s.Assume(s.Add(part, end), text, zone.Loose)
	}
	return true
}

// notBlank adds that a text has a field if it is known not to be blank: it was
// trimmed and is not empty, or it has a prefix. It reports whether that is possible.
func (se *searcher) notBlank(s *state.State, in *ir.Instr, t target, results []term) bool {
	if t.fn == nil || t.fn.Object.Name() != "Fields" || len(t.args) != 1 {
		return true
	}
	_, prefixed := s.Lookup(state.Key{Op: state.OpOpaque, Aux: prefixKey, A: t.args[0]})
	_, marked := s.Lookup(state.Key{Op: state.OpOpaque, Aux: marksKey, A: t.args[0]})
	def := se.fn.Regs[in.Args[0]].Def
	trimmed := def != nil && def.Callee != nil && def.Callee.Object != nil && def.Callee.Object.Name() == "TrimSpace"
	if !prefixed && !marked && (!trimmed || s.Bounds(t.args[0]).Lo == 0) {
		return true
	}
	return s.Assume(zone.Const(1), results[0], s.Range(results[0]).LoTag)
}
