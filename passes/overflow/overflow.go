package overflow

import (
	_ "embed"
	"go/token"

	"github.com/absvet/absvet/internal/check"
	"github.com/absvet/absvet/internal/effects"
	"github.com/absvet/absvet/internal/interp"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

//go:embed doc.go
var doc string

// Analyzer is the overflow check with the default options.
var Analyzer = check.Custom("overflow", doc, judge)

// A suspect is an operation that can wrap, with the reason to think that
// wrapping would be a mistake. The reason comes from where its operands come
// from and where its result goes; the invariants then decide if it can happen.
type suspect struct {
	*ir.Instr
	level    verdict.Level
	evidence string
	// explain words the finding. It may lower the level, now that the ranges are known.
	explain func(v *verdict.Verdict, r reach)
}

type checker struct {
	*check.Pass
	pkg    *interp.Package
	inputs *inputs
}

// A function is an ir.Func under examination.
type function struct {
	*ir.Func
	*checker
	index *ir.Uses
}

func judge(p *check.Pass) (found []verdict.Verdict) {
	p.Engine.With(func(pkg *interp.Package) {
		c := &checker{Pass: p, pkg: pkg, inputs: newInputs(pkg)}
		for _, fn := range pkg.Program.Funcs {
			if !fn.Synthetic && len(fn.Blocks) > 0 && p.InScope(fn.Pos) {
				found = append(found, (&function{Func: fn, checker: c}).verdicts()...)
			}
		}
	})
	return found
}

func (f *function) verdicts() (found []verdict.Verdict) {
	var suspects []suspect
	for in := range effects.Instrs(f.Func) {
		if in.Pos.IsValid() && f.canWrap(in) {
			if s := f.suspect(in); s.level >= f.Least {
				suspects = append(suspects, s)
			}
		}
	}
	if len(suspects) == 0 {
		return nil
	}
	reaches := f.reaches(suspects)
	blamed := map[token.Pos]bool{} // several operations may wrap in one widened expression
	for _, s := range suspects {
		v := verdict.Verdict{Func: f.Short}
		text := f.locate(&v, s.Instr)
		switch r, analysed := reaches[s.Instr]; {
		case !analysed || r.wraps() && s.explain == nil:
			v.Level, v.Message = verdict.Unproven, text+" is not proved to fit in "+f.typeName(s.Dst())
		case r.wraps():
			v.Level, v.Evidence = s.level, s.evidence
			s.explain(&v, r)
		default:
			v.Message = text + " fits in " + f.typeName(s.Dst())
		}
		if v.Level > verdict.Unproven {
			if blamed[v.Pos] {
				continue
			}
			blamed[v.Pos] = true
		}
		found = append(found, v)
	}
	return found
}

// suspect applies the first rule that has something to say about in.
func (f *function) suspect(in *ir.Instr) suspect {
	rules := []func(*ir.Instr) (suspect, bool){f.narrowedInput}
	if in.Op == ir.OpBinary {
		rules = []func(*ir.Instr) (suspect, bool){f.narrowCounter, f.unsignedDifference, f.lateWidening}
	}
	for _, rule := range rules {
		if s, ok := rule(in); ok {
			s.Instr = in
			return s
		}
	}
	return suspect{Instr: in, level: verdict.Unproven}
}
