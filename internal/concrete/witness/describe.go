package witness

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/absvet/absvet/internal/concrete/reproduce"
	"github.com/absvet/absvet/internal/concrete/term"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// witness describes the run, which has failed at a site.
func (r *run) witness(at Site, class classes) *Witness {
	p := r.end.Panic
	w := &Witness{Site: at, Entry: r.entry.src, Within: class.Within, Guessed: r.guessedLate, Text: p.Text, Misuse: p.Misuse}
	source := r.write(p.Failure != nil && p.Failure.Kind == ir.KindSlice)
	w.Witness = verdict.Witness{Class: class.Class, Call: strings.Join(source.statements, "; "), Assumes: source.assumes}
	w.size, w.program = len(w.Call), source.program(at)
	if f := p.Failure; f != nil {
		w.Failure = &Failure{Kind: f.Kind, Cond: f.Cond, X: f.X.N, Y: f.Y.N}
		if f.Kind == ir.KindAssert {
			w.Failure.Have, w.Failure.Want = "nil", source.aside().spell(f.Want)
			if t, _ := r.m.Unbox(f.X); t != nil {
				w.Failure.Have = source.aside().spell(t)
			}
		}
	}
	for _, spot := range slices.Backward(p.Stack) {
		if spot.Func.Own {
			if caller := r.site(spot); caller != at && !caller.Func.Synthetic && caller.Instr.Pos.IsValid() {
				w.Callers = append(w.Callers, caller)
			}
		}
	}
	for _, d := range r.m.Trace.Path {
		if spot := r.m.SpotOf(d.Place); d.Role == term.Branch && spot.Func != nil && r.unit.Sources[spot.Func.ID] == at.Func {
			if block := at.Func.Blocks[min(int(spot.Index), len(at.Func.Blocks)-1)]; len(block.Succs) == 2 {
				w.Branches = append(w.Branches, Branch{block, r.m.Trace.Terms[d.Cond].Value != 0})
			}
		}
	}
	return w
}

// program returns the pieces of the test.
func (w *source) program(at Site) reproduce.Program {
	place := w.Program.Fset.Position(at.Instr.Pos)
	name := ""
	for _, word := range strings.FieldsFunc(strings.TrimSuffix(filepath.Base(place.Filename), ".go"), func(c rune) bool {
		return c > unicode.MaxASCII || !unicode.IsLetter(c) && !unicode.IsDigit(c)
	}) {
		name += strings.ToUpper(word[:1]) + word[1:]
	}
	statements := slices.Clone(w.statements)
	if w.folder.used() {
		statements = slices.Insert(statements, 0, "t.Chdir(t.TempDir())")
	}
	if w.m.Spawned() {
		statements = append(statements, w.expand("{time}.Sleep({time}.Second / 10) // for the goroutines"))
	}
	return reproduce.Program{
		Package: w.unit.Name, Name: name + "Line" + strconv.Itoa(place.Line), Imports: w.imports, Types: w.types,
		Declarations: w.declarations, Statements: statements, Panic: w.end.Panic.Text, Assumes: w.assumes,
	}
}

// Test returns a test file for the package that fails on the witness, or "" if it cannot be written.
func (w *Witness) Test() string {
	test, _ := reproduce.Test(w.program)
	return test
}
