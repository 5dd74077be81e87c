package engine

import (
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/abstract/suspect"
	"github.com/absvet/absvet/internal/concrete/witness"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
	"github.com/absvet/absvet/internal/verdict"
)

// A form is a kind of witness that is measured to be right. docs/using/witnesses.md has the figures.
type form struct {
	name string
	fits func(w *witness.Witness, s suspicion) bool
}

// A suspicion is what the code itself says against the operation of a witness.
type suspicion uint8

const (
	unsuspected suspicion = iota
	suspected
	returned   // a callee spells out the nil or the -1 that makes it fail
	documented // a result that the standard library documents, such as the -1 of Index, makes it fail
)

var likelyForms = []form{
	// Bytes from outside, or an outside call that fails, in a run from an exported function.
	{"input", func(w *witness.Witness, _ suspicion) bool {
		return w.Class == verdict.Data && (w.Worldly || w.Content || !internal(w)) || w.Class == verdict.Failure && !w.Trusting
	}},
	// The same in a run from any function, if it needs nothing unusual but what it reads from the world.
	{"world", func(w *witness.Witness, _ suspicion) bool {
		return w.Class == verdict.Inner && w.Worldly && (w.Within == verdict.Data || !w.Trusting)
	}},
	// A number that an unexported function reads from bytes, and uses as it is.
	{"decoded number", func(w *witness.Witness, _ suspicion) bool {
		return w.Class == verdict.Inner && w.Within == verdict.Data && w.Content
	}},
	// An argument from any importer that the code has tested, and has let through.
	{"tested argument", func(w *witness.Witness, _ suspicion) bool {
		return w.Class == verdict.Edge && w.Tested && !internal(w)
	}},
	// A run that fails an operation on which the code itself casts suspicion.
	// The more the run has to assume, the more that must be.
	{"confirmed suspicion", func(w *witness.Witness, s suspicion) bool {
		switch {
		case w.Trusting || slices.Contains([]verdict.Class{verdict.Order, verdict.Extreme, verdict.Misuse}, w.Class):
			return false
		case w.Class == verdict.Unset:
			return s == returned && !internal(w)
		case w.Class == verdict.Inner || internal(w):
			return s == documented
		}
		return s != unsuspected
	}},
}

// internal reports whether all callers of the entry are its authors' own, and may know what they pass.
func internal(w *witness.Witness) bool {
	return slices.Contains(strings.Split(w.Entry.Object.Pkg().Path(), "/"), "internal")
}

// gradeWitness returns the level of a witness, and the name of its evidence.
func gradeWitness(w *witness.Witness, s suspicion) (verdict.Level, string) {
	if i := slices.IndexFunc(likelyForms, func(f form) bool { return f.fits(w, s) }); i >= 0 && !w.Guessed {
		return verdict.Likely, likelyForms[i].name
	}
	return verdict.Possible, "witness"
}

// grade sets the final levels. No kind of suspicion is right often enough to be likely without a witness.
func (r *Result) grade() {
	for _, entries := range r.entries {
		for i := range entries {
			switch e := &entries[i]; {
			case e.witness != nil:
				level, evidence := gradeWitness(e.witness, r.suspicionOf(e))
				e.level, e.evidence = max(r.demote(e.level), level), evidence
			default:
				e.level = r.demote(e.level)
			}
			entries[i].level = min(entries[i].level, r.opts.Ceiling(entries[i].fn.Generated))
		}
		foldCalls(entries)
		r.foldRepeats(entries)
	}
	for i := range r.states {
		r.states[i].Level = r.demote(r.states[i].Level)
	}
}

func (r *Result) demote(level verdict.Level) verdict.Level {
	if level == verdict.Likely {
		return r.opts.Suspicion()
	}
	return level
}

// suspectsState reports whether the analysis of lifetimes has a strong suspicion of the same misuse.
func (r *Result) suspectsState(e *entry) bool {
	line := r.Program.Fset.Position(e.in.Pos)
	return e.witness.Misuse && slices.ContainsFunc(r.states, func(v verdict.Verdict) bool {
		at := r.Program.Fset.Position(v.Pos)
		return v.Level >= verdict.Likely && at.Line == line.Line && at.Filename == line.Filename
	})
}

// boxedAmiss reports whether an assertion fails on a value whose type the code itself has chosen.
func boxedAmiss(w *witness.Witness) bool {
	return w.Class == verdict.Plain && w.Failure != nil && w.Failure.Kind == ir.KindAssert && w.Failure.Have != "nil"
}

// suspicionOf grades the suspicion against an entry that has a witness.
// A weak origin of the bad value counts too.
func (r *Result) suspicionOf(e *entry) suspicion {
	f, strong := e.finding, e.level >= verdict.Likely
	weak := f != nil && summary.IsWeak(f.Tag) && !r.fromLibrary(e.fn, f)
	switch {
	case strong && f != nil && f.Kind == summary.Documented:
		return documented
	case weak && f.Kind == summary.Source:
		return returned
	case strong, weak, r.suspectsState(e), boxedAmiss(e.witness):
		return suspected
	}
	return unsuspected
}

// fromLibrary reports whether a suspicion comes from a call of the standard library. Its weak results
// answer to invariants among arguments, such as a position and its file set, that a run cannot know.
func (r *Result) fromLibrary(fn *ir.Func, f *suspect.Finding) bool {
	why := r.Suspicions.Reason(fn, f.Tag)
	if why == nil || why.Instr == nil {
		return false
	}
	callee := why.Instr.Target()
	return callee != nil && callee.Pkg() != nil && model.Standard(callee.Pkg().Path())
}
