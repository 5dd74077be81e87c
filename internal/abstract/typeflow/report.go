package typeflow

import (
	"cmp"
	"fmt"
	"go/token"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/source"
	"github.com/absvet/absvet/internal/verdict"
)

// A Judgement is a verdict on an assertion, or on a call that passes a value on which one fails.
type Judgement struct {
	verdict.Verdict
	Func      *ir.Func
	Instr     *ir.Instr // the assertion's check, or the call
	Assertion *ir.Instr // the check, unless it is in another package
}

// Judge returns what the flow proves, or has evidence against.
func (f *Flow) Judge(src *source.Index) (all []Judgement) {
	assertions := f.assertions()
	if len(assertions) == 0 {
		return nil
	}
	f.build()
	surveys := make([]survey, len(assertions))
	accepted := map[*ir.Instr]bool{}
	for i, a := range assertions {
		surveys[i] = a.survey()
		for _, in := range surveys[i].right {
			accepted[in] = in != nil && (accepted[in] || !a.fn.Test)
		}
	}
	pools := map[*ir.Global]*poolContents{}
	type blame struct {
		fn    *ir.Func
		cause *ir.Instr
	}
	blamed := map[blame]bool{}
	for i, a := range assertions {
		if a.provedByPool(pools) || a.provedByTypes() {
			all = append(all, a.word(&finding{level: verdict.Proved}, src))
		} else if found := a.judge(surveys[i], accepted); found != nil {
			if !a.isCall() && found.call == nil && f.inv.AlwaysFails(a.fn, a.check) {
				found.level = verdict.Sure
			}
			// One wrong value gives one finding in a function, however often it is asserted there.
			if b := (blame{a.fn, found.cause}); found.cause != nil && found.level >= verdict.Likely {
				if blamed[b] {
					found.level = verdict.Possible
				}
				blamed[b] = true
			}
			all = append(all, a.word(found, src))
		}
	}
	return all
}

// word puts a finding into the source's words.
func (a *assertion) word(f *finding, src *source.Index) Judgement {
	j := Judgement{Func: a.fn, Instr: a.check, Assertion: a.check}
	v := &j.Verdict
	*v = verdict.Verdict{Level: f.level, Evidence: f.evidence, Func: a.fn.Short, Trace: f.trace}
	verb := "may be"
	if f.level == verdict.Sure {
		verb = "is"
	}
	want := a.typeName(a.want)
	if f.level == verdict.Proved {
		verb, f.value = "is always", want
	}
	passes := func(fn *ir.Func, in *ir.Instr, arg ir.Reg) {
		call := src.Call(in.Pos)
		j.Func, j.Instr = fn, in
		v.Func, v.Pos, v.End = fn.Short, call.Pos, call.End
		name := cmp.Or(src.Name(fn, unboxed(fn, arg)), "the argument")
		v.Message = fmt.Sprintf("%s %s %s, but %s asserts %s", name, verb, f.value, call.Fun, want)
	}
	if a.isCall() {
		passes(a.fn, a.in, a.operand)
		return j
	}
	site := src.Operation(a.fn, a.fn.Ops[a.check.Operation])
	if f.call != nil {
		passes(f.call.act.fn, f.call.in, f.call.reg)
		v.Trace = append(slices.DeleteFunc(v.Trace, func(s verdict.Step) bool { return s.Pos == f.call.in.Pos }),
			verdict.Step{Pos: site.Pos, Text: site.Text + " fails"})
		return j
	}
	v.Pos, v.End = site.Pos, site.End
	v.Message = fmt.Sprintf("%s %s %s in %s", cmp.Or(site.X, "the value"), verb, f.value, site.Text)
	return j
}

// explain turns an arrival into a finding. If mixed, other values that come to the assertion may pass.
func (a *assertion) explain(w *arrival, level verdict.Level, mixed bool) *finding {
	f := &finding{level: level, evidence: "source", value: a.typeName(w.typ), cause: w.at}
	step := func(pos token.Pos, format string, args ...any) {
		f.trace = append(f.trace, verdict.Step{Pos: cmp.Or(pos, a.in.Pos), Text: fmt.Sprintf(format, args...)})
	}
	subject := f.value
	switch first := w.legs[len(w.legs)-1]; {
	case w.kind == fromJSON:
		f.evidence, f.cause, subject = "decoded", nil, "it"
		if mixed {
			f.value = "any JSON value"
			step(w.at.Pos, "the input decides the type of what is decoded here")
		} else {
			f.value = "a JSON value, and none is " + a.typeName(a.want) + ","
			step(w.at.Pos, "JSON decodes to float64, string, bool, []any, map[string]any or nil")
		}
	case w.maker != "" && w.route&viaPanic != 0:
		step(w.at.Pos, "%s may panic with %s", w.maker, f.value)
	case w.maker != "" && w.at != nil:
		step(w.at.Pos, "%s may return %s", w.maker, f.value)
		subject = "it"
	case w.maker != "":
		step(token.NoPos, "%s stores %s %s", w.maker, f.value, destination(first.write.from.Place))
		subject = "it"
	}
	for _, l := range slices.Backward(w.legs[1:]) {
		if what := l.describe(); what != "" {
			step(l.in.Pos, "%s is %s", subject, what)
			subject = "it"
		}
	}
	if len(f.trace) == 0 {
		step(w.position(), "it gets %s here", strings.Replace("type "+f.value, "type nil", "the value nil", 1))
	}
	if w.route&viaTag != 0 {
		f.trace[0].Text += ", with the tag that is tested before the assertion"
	}
	if first := &w.legs[len(w.legs)-1]; mixed && w.route == 0 && len(w.legs) > 1 && first.in.Op == ir.OpCall {
		f.call = first
	}
	return f
}

// position returns a position near the making of the value. Boxing has none of its own.
func (w *arrival) position() token.Pos {
	if w.at != nil {
		regs := w.act.fn.Regs
		if def := regs[w.at.Args[0]].Def; def != nil && def.Pos.IsValid() {
			return def.Pos
		}
	}
	for _, l := range slices.Backward(w.legs) {
		if pos := l.act.fn.Regs[l.reg].Pos; pos.IsValid() {
			return pos
		}
	}
	return token.NoPos
}

// describe says what the use at the end of l does with the value, or "" if that is not worth a line.
func (l leg) describe() string {
	switch {
	case l.in == nil || !l.in.Pos.IsValid() || l.inner || l.reg == ir.NoReg:
		return ""
	case l.in.Op == ir.OpReturn:
		return "returned by " + l.act.fn.Short
	case l.in.Op == ir.OpPanic:
		return "thrown here"
	case l.in.Op == ir.OpCall && l.in.Callee != nil:
		return "passed to " + l.in.Callee.Short
	case l.in.Op == ir.OpCall:
		return "passed here"
	case l.write != nil:
		return "stored here"
	}
	return ""
}

// destination words the name of a place that another package writes to.
func destination(name string) string {
	if strings.HasPrefix(name, contextPrefix) {
		return "under this key"
	}
	return "in " + name[strings.LastIndexByte(name, '/')+1:]
}
