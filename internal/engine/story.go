package engine

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/absvet/absvet/internal/concrete/witness"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/source"
	"github.com/absvet/absvet/internal/verdict"
	"github.com/absvet/absvet/internal/verdict/trace"
)

// maxCall is the length at which a trace cuts the call of a witness. JSON has all of it.
const maxCall = 300

// tell puts an entry that has a witness into words, with the values of the failing run.
func (r *Result) tell(e entry) verdict.Verdict {
	w := e.witness
	v := verdict.Verdict{Level: e.level, Func: e.fn.Short, Evidence: e.evidence, Witness: new(w.Witness)}
	v.Witness.Test = w.Test()
	switch e.in.Op {
	case ir.OpCheck:
		site := r.Source.Operation(e.fn, e.fn.Ops[e.in.Operation])
		v.Pos, v.End, v.Message = site.Pos, site.End, r.failureMessage(e, site)
		if e.repeats > 0 {
			v.Message += fmt.Sprintf("; %d more uses of %s in %s fail too", e.repeats, site.X, e.fn.Short)
		}
	case ir.OpCall:
		if e.callee != nil {
			e.witness = nil
			worded := r.describe(e)
			v.Pos, v.End, v.Message = worded.Pos, worded.End, worded.Message
			break
		}
		call := r.Source.Call(e.in.Pos)
		v.Pos, v.End, v.Message = call.Pos, call.End, cmp.Or(call.Text, "this call")+" panics: "+strings.TrimPrefix(w.Text, "runtime error: ")
	default:
		v.Pos, v.End, v.Message = e.in.Pos, e.in.Pos, w.Text
		if call := r.Source.Call(e.in.Pos); e.in.Op == ir.OpClose && call.Expr != nil {
			v.Pos, v.End, v.Message = call.Pos, call.End, w.Text+" in "+call.Text
		}
	}
	v.Trace = r.story(w)
	if r.opts.Detail {
		v.Known = r.knownAt(e.fn, e.in)
	}
	return v
}

func (r *Result) failureMessage(e entry, site source.Site) string {
	f, where := e.witness.Failure, cmp.Or(site.Text, "this operation")
	// valued names an operand with its value, unless the source spells that out.
	valued := func(text string, n int64) string {
		if value := strconv.FormatInt(n, 10); text != value && text != "" {
			return text + " = " + value
		} else {
			return value
		}
	}
	switch f.Kind {
	case ir.KindIndex:
		if f.Cond == ir.NonNeg {
			return fmt.Sprintf("index %s is negative in %s", valued(site.Index, f.X), where)
		}
		return fmt.Sprintf("index %s is out of range in %s: %s has length %d", valued(site.Index, f.X), where, site.X, f.Y)
	case ir.KindSlice:
		bound := valued(r.operandText(e, site, e.in.Args[0]), f.X)
		switch {
		case f.Cond == ir.NonNeg:
			return fmt.Sprintf("slice bound %s is negative in %s", bound, where)
		case site.High != "" && r.isHigh(e):
			return fmt.Sprintf("slice bound %s is above %s in %s", bound, valued(site.High, f.Y), where)
		}
		measure := "length"
		if def := e.fn.Regs[e.in.Args[1]].Def; def != nil && def.Op == ir.OpCap {
			measure = "capacity"
		}
		return fmt.Sprintf("slice bound %s is out of range in %s: %s has %s %d", bound, where, site.X, measure, f.Y)
	case ir.KindToArray:
		return fmt.Sprintf("%s has length %d in %s, and the array needs %d", site.X, f.Y, where, f.X)
	case ir.KindMake:
		if size := valued(r.operandText(e, site, e.in.Args[0]), f.X); f.Cond == ir.NonNeg {
			return fmt.Sprintf("%s is negative in %s", size, where)
		} else {
			return fmt.Sprintf("length %s is above the capacity %d in %s", size, f.Y, where)
		}
	case ir.KindShift:
		return fmt.Sprintf("shift count %s is negative in %s", valued(site.Index, f.X), where)
	case ir.KindAssert:
		if f.Have == "nil" {
			return fmt.Sprintf("%s is nil in %s", site.X, where)
		}
		return fmt.Sprintf("%s has type %s in %s", site.X, f.Have, where)
	}
	e.level = verdict.Sure // for the wording: in this run it is so
	_, message := r.operationMessage(e, f.Kind, site)
	return message
}

// story returns the trace of a witness: its call, what it assumes, and the way to the failure.
func (r *Result) story(w *witness.Witness) []verdict.Step {
	call := w.Call
	if len(call) > maxCall {
		call = strings.ToValidUTF8(call[:maxCall/2]+" … "+call[len(call)-maxCall/2:], "")
	}
	steps := []verdict.Step{{Pos: w.Entry.Pos, Text: call + " panics"}}
	for _, text := range w.Assumes[:min(len(w.Assumes), trace.MaxBranches)] {
		steps = append(steps, verdict.Step{Pos: w.Entry.Pos, Text: "if " + text})
	}
	for _, caller := range w.Callers[max(len(w.Callers)-trace.MaxNested, 0):] {
		if c := r.Source.Call(caller.Instr.Pos); c.Fun != "" {
			steps = append(steps, verdict.Step{Pos: c.Pos, Text: caller.Func.Short + " calls " + c.Fun})
		}
	}
	return trace.Placed(append(steps, r.Branches(w.Func, func(yield func(*ir.Block, bool) bool) {
		for _, b := range slices.Backward(w.Branches) {
			if !yield(b.Block, b.Holds) {
				return
			}
		}
	})...))
}
