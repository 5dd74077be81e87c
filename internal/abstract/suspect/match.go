package suspect

import (
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
)

// matches reports whether a case of the call in agrees with earlier searches, and remembers it.
func (se *searcher) matches(s *state.State, in *ir.Instr, t machine.Target, match model.Match) bool {
	if match == model.Unsearched || len(t.Args) < 2 {
		return true
	}
	text, part := t.Args[0], t.Args[1]
	if earlier, ok := s.Lookup(state.Key{Op: state.OpOpaque, Aux: machine.FoundKey, A: text, B: part}); ok && earlier == state.Truth(match == model.Absent) {
		return false
	}
	if set, single := se.fn.Punctuation(in.Args[1]); match == model.Absent && single {
		marks, _ := s.Lookup(state.Key{Op: state.OpOpaque, Aux: machine.MarksKey, A: text})
		s.Bytes(text, func(c int64) { marks.Off |= machine.Mark(c) })
		if marks.Var == 0 && marks.Off&set != 0 {
			return false
		}
	}
	se.NoteMatch(s, in, t, match)
	if match != model.Prefix && match != model.Suffix {
		return true
	}
	mine, other := state.Key{Op: state.OpOpaque, Aux: machine.PrefixKey, A: text}, state.Key{Op: state.OpOpaque, Aux: machine.SuffixKey, A: text}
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
func (se *searcher) notBlank(s *state.State, in *ir.Instr, t machine.Target, results []term) bool {
	if !model.Has(in.Target(), model.SplitsWords) {
		return true
	}
	_, prefixed := s.Lookup(state.Key{Op: state.OpOpaque, Aux: machine.PrefixKey, A: t.Args[0]})
	_, marked := s.Lookup(state.Key{Op: state.OpOpaque, Aux: machine.MarksKey, A: t.Args[0]})
	trimmed := se.fn.callOf(in.Args[0], model.TrimsSpace) != nil
	if !prefixed && !marked && (!trimmed || s.Bounds(t.Args[0]).Lo == 0) {
		return true
	}
	return s.Assume(zone.Const(1), results[0], s.Range(results[0]).LoTag)
}
