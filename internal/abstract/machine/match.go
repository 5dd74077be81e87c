package machine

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
	FoundKey  = state.Hint + iota // whether B was found in A
	MarksKey                      // the punctuation that A is known to contain, as a set
	PrefixKey                     // a prefix of A
	SuffixKey                     // a suffix of A
)

// Punctuation returns the set of the bytes of a constant that are neither letters nor digits.
func (f *Func) Punctuation(r ir.Reg) (set int64, single bool) {
	if def := f.Regs[r].Def; def != nil && def.Op == ir.OpConvert {
		r = def.Args[0]
	}
	text := ""
	if c, ok := f.IntConst(r); ok {
		text = string(rune(c))
	} else if c := f.Regs[r].Const; c != nil && c.Kind() == constant.String {
		text = constant.StringVal(c)
	}
	for _, c := range []byte(text) {
		set |= Mark(int64(c))
	}
	return set, len(text) == 1
}

func Mark(c int64) int64 {
	if c < 0 || c > '~' || 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' {
		return 0
	}
	return 1 << (c % 53)
}

// NoteMatch remembers what a case of the call in says of a search.
func (m *Machine) NoteMatch(s *state.State, in *ir.Instr, t Target, match model.Match) {
	if match == model.Unsearched || len(t.Args) < 2 || t.Args[0].Var == 0 {
		return
	}
	k := state.Key{Op: state.OpOpaque, Aux: FoundKey, A: t.Args[0], B: t.Args[1]}
	if _, ok := s.Lookup(k); !ok {
		s.Define(k, state.Truth(match != model.Absent))
	}
	k = state.Key{Op: state.OpOpaque, Aux: MarksKey, A: t.Args[0]}
	if set, _ := m.fn.Punctuation(in.Args[1]); match != model.Absent && set != 0 && m.Tracer != nil {
		if _, ok := s.Lookup(k); !ok {
			s.Define(k, zone.Const(set))
		}
	}
}
