package engine

import (
	"cmp"
	"fmt"
	"go/token"
	"strconv"
	"strings"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/abstract/suspect"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/source"
	"github.com/absvet/absvet/internal/verdict"
)

// describe puts an entry into words.
func (r *Result) describe(e entry) verdict.Verdict {
	if e.witness != nil {
		return r.tell(e)
	}
	if e.risk != nil {
		return r.describeRisk(e)
	}
	v := verdict.Verdict{Level: e.level, Func: e.fn.Short}
	if e.level < verdict.Possible {
		e.finding = nil
	}
	var subject string
	if inner, ok := e.inClosure(); ok {
		op := inner.fn.Ops[inner.in.Operation]
		site := r.Source.Operation(inner.fn, op)
		v.Pos, v.End = site.Pos, site.End
		subject, v.Message = r.operationMessage(inner, op.Kind, site)
	} else if e.in.Op == ir.OpCall {
		call := r.Source.Call(e.in.Pos)
		v.Pos, v.End = call.Pos, call.End
		subject, v.Message = r.callMessage(e, call)
	} else {
		op := e.fn.Ops[e.in.Operation]
		site := r.Source.Operation(e.fn, op)
		v.Pos, v.End = site.Pos, site.End
		subject, v.Message = r.operationMessage(e, op.Kind, site)
	}
	if e.finding != nil {
		v.Evidence, v.Trace = e.finding.Kind.String(), r.evidence(e, subject)
	}
	if len(v.Trace) == 0 && e.level >= verdict.Possible {
		v.Trace = r.plainTrace(e, subject, v.Pos)
	}
	if r.opts.Detail {
		v.Known = r.knownAt(e.fn, e.in)
	}
	return v
}

// inClosure returns the operation that fails if e is a call of a closure that
// breaks a precondition on a captured variable. The call passes nothing, so the fix belongs there.
func (e entry) inClosure() (entry, bool) {
	f := e.finding
	if f == nil || f.Need == nil || f.Callee == nil || f.Need.Arg < len(f.Callee.Params) || f.Need.Where == nil || f.Need.Where.Instr.Op != ir.OpCheck {
		return e, false
	}
	e.fn, e.in = f.Need.Where.Func, f.Need.Where.Instr
	return e, true
}

// verb chooses among the forms of a claim.
func verb(level verdict.Level) string {
	if level == verdict.Sure {
		return "is"
	}
	return "may be"
}

// claim says of a subject that it is bad, or that it is or is not proved good.
func claim(level verdict.Level, subject, bad, good, where string) string {
	switch level {
	case verdict.Proved:
		return fmt.Sprintf("%s is %s in %s", subject, good, where)
	case verdict.Unproven:
		return fmt.Sprintf("cannot prove that %s is %s in %s", subject, good, where)
	}
	return fmt.Sprintf("%s %s %s in %s", subject, verb(level), bad, where)
}

// operationMessage returns the operand at fault, and the message.
func (r *Result) operationMessage(e entry, kind ir.OpKind, site source.Site) (subject, message string) {
	where, x := cmp.Or(site.Text, "this operation"), cmp.Or(site.X, "the operand")
	switch kind {
	case ir.KindDeref, ir.KindCall:
		return x, claim(e.level, x, "nil", "not nil", where)
	case ir.KindMapWrite:
		return x, claim(e.level, "map "+x, "nil", "not nil", "the assignment to "+where)
	case ir.KindCloseNil:
		return x, claim(e.level, "channel "+x, "nil", "not nil", where)
	case ir.KindDivide:
		return site.Index, claim(e.level, "divisor "+site.Index, "0", "not 0", where)
	case ir.KindShift:
		return site.Index, claim(e.level, "shift count "+site.Index, negative(e.finding), "not negative", where)
	case ir.KindAssert:
		return x, claim(e.level, x, "of another type", "of the asserted type", where)
	case ir.KindToArray:
		return x, claim(e.level, "len("+x+")", short(e.finding), "enough for the array", where)
	case ir.KindMake:
		size := r.operandText(e, site, e.in.Args[0])
		if e.in.Cond != ir.NonNeg {
			return size, claim(e.level, "size "+size, "above the capacity", "within the capacity", where)
		}
		return size, claim(e.level, "size "+size, negative(e.finding), "not negative", where)
	}
	return r.boundsMessage(e, kind, site)
}

func (r *Result) boundsMessage(e entry, kind ir.OpKind, site source.Site) (subject, message string) {
	where, f := cmp.Or(site.Text, "this operation"), e.finding
	noun, bound := "index ", site.Index
	if kind == ir.KindSlice {
		noun, bound = "slice bound ", r.operandText(e, site, e.in.Args[0])
	}
	length := "len(" + site.X + ")"
	if strings.HasPrefix(site.X, "(*") && strings.IndexByte(site.X, ')') == len(site.X)-1 {
		length = "len" + site.X
	}
	switch {
	case e.level == verdict.Proved && kind == ir.KindSlice:
		return bound, "the slice bounds are in range in " + where
	case e.in.Cond == ir.NonNeg && e.level >= verdict.Possible:
		return bound, claim(e.level, noun+bound, negative(f), "", where)
	case f == nil || f.LateTest != nil || f.Witness != nil:
		return site.X, claim(e.level, noun+bound, "out of range", "in range", where)
	case kind == ir.KindSlice && site.High != "" && site.Low != "" && r.isHigh(e):
		return bound, claim(e.level, noun+bound, "above "+site.High, "", where)
	}
	strict := int64(0)
	if e.in.Cond == ir.Less {
		strict = 1
	}
	if _, fixed := f.X.Const(); fixed {
		return site.X, claim(e.level, length, short(f), "", where)
	}
	if n, fixed := f.Y.Const(); fixed && f.Excess < interval.Inf {
		return bound, claim(e.level, noun+bound, strconv.FormatInt(n+f.Excess-strict, 10), "", where) + fmt.Sprintf(", and %s is %d", length, n)
	}
	if over := f.Excess - strict; over > 0 && f.Excess < interval.Inf {
		length += "+" + strconv.FormatInt(over, 10)
	} else if over > 0 {
		length = "above " + length
	}
	return bound, claim(e.level, noun+bound, length, "", where)
}

// protected returns the instruction that a check protects.
func protected(fn *ir.Func, check *ir.Instr) *ir.Instr {
	for _, b := range fn.Blocks {
		after := false
		for _, in := range b.Instrs {
			if after = after || in == check; after && (in.Op == ir.OpSlice || in.Op == ir.OpMakeSlice || in.Op == ir.OpMakeChan) {
				return in
			}
		}
	}
	return nil
}

// isHigh reports whether a check compares the low bound of a slice with the high one.
func (r *Result) isHigh(e entry) bool {
	in := protected(e.fn, e.in)
	return in != nil && e.in.Args[0] == in.Args[1] && e.in.Args[1] == in.Args[2]
}

// operandText returns the source of the bound of a slice, or the size in a make, that is in register x.
func (r *Result) operandText(e entry, site source.Site, x ir.Reg) string {
	if in := protected(e.fn, e.in); in != nil {
		args := in.Args
		if in.Op == ir.OpSlice {
			args = args[1:]
		}
		for i, text := range []string{site.Low, site.High, site.Max} {
			if i < len(args) && args[i] == x && text != "" {
				return text
			}
		}
	}
	return cmp.Or(site.High, cmp.Or(site.Low, site.Max))
}

// negative names the value that breaks 0 <= y.
func negative(f *suspect.Finding) string {
	if f == nil || f.Excess <= 0 || f.Excess > 1<<30 {
		return "negative"
	}
	return strconv.FormatInt(-f.Excess, 10)
}

// short names the length that breaks x <= length, for a constant x.
func short(f *suspect.Finding) string {
	if f == nil || f.X.Lo != f.X.Hi || f.Excess <= 0 || f.Excess > f.X.Lo {
		return "too small"
	}
	return strconv.FormatInt(f.X.Lo-f.Excess, 10)
}

// callMessage returns the argument that breaks a precondition, and the message.
func (r *Result) callMessage(e entry, call source.Call) (subject, message string) {
	need := r.requirement(e.in)
	if e.finding != nil {
		need = e.finding.Need
	}
	where := cmp.Or(call.Text, "this call")
	if need == nil {
		return "", "cannot prove that " + where + " meets the callee's requirements"
	}
	subject = r.argument(e, call, need)
	switch {
	case need.Cond == ir.NonNil:
		return subject, claim(e.level, subject, "nil", "not nil", where)
	case need.Cond == ir.NonZero:
		return subject, claim(e.level, subject, "0", "not 0", where)
	case e.finding == nil:
		return subject, claim(e.level, subject, "out of range", "in range", where)
	}
	if _, fixed := e.finding.X.Const(); !fixed {
		return subject, claim(e.level, subject, "out of range", "", where)
	}
	bad := short(e.finding)
	if bad == "too small" && e.finding.Excess > 0 && e.finding.Excess < 1<<30 {
		bad = strconv.FormatInt(e.finding.X.Lo-e.finding.Excess, 10)
	}
	if roots := need.State.Roots; need.State.Sized(roots[len(roots)-1]) {
		return subject, claim(e.level, "the length of "+subject, short(e.finding), "", where)
	}
	return subject, claim(e.level, subject, bad, "", where)
}

// argument names the value that a precondition is about.
func (r *Result) argument(e entry, call source.Call, need *summary.Need) string {
	name, callee := "an argument", e.in.Callee
	if e.finding != nil && e.finding.Callee != nil {
		callee = e.finding.Callee
	}
	switch {
	case callee != nil && len(callee.Free) > 0 && need.Arg >= len(callee.Params):
		name = cmp.Or(callee.Regs[callee.Free[need.Arg-len(callee.Params)]].Name, "a captured variable")
	case need.Arg < len(call.Args):
		name = call.Args[need.Arg]
		if e.in.Callee != nil && e.fn.Regs[e.in.Args[need.Arg]].Kind == ir.RegConst && !token.IsIdentifier(name) || name == "nil" {
			name = "argument " + parameter(callee, need.Arg)
		}
	}
	if need.Field == "" {
		return name
	}
	return "field " + need.Field + " of " + name
}

// parameter returns the name of fn's i-th input, or else its position.
func parameter(fn *ir.Func, i int) string {
	if fn == nil {
		return strconv.Itoa(i + 1)
	}
	if fn.Sig.Recv() != nil {
		if i--; i < 0 {
			return cmp.Or(fn.Sig.Recv().Name(), "0")
		}
	}
	if params := fn.Sig.Params(); i < params.Len() && params.At(i).Name() != "_" {
		return cmp.Or(params.At(i).Name(), strconv.Itoa(i+1))
	}
	return strconv.Itoa(i + 1)
}
