package lifetime

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/source"
	"github.com/absvet/absvet/internal/verdict"
)

// Verdicts returns the verdicts of Typestate or PoolEscape, in no particular
// order. Nothing is proved, so each close, send and unlock without evidence
// against it is unproven. It is safe for concurrent use.
func (p *Package) Verdicts(check string) []verdict.Verdict {
	p.judge.Do(p.judgeAll)
	return slices.DeleteFunc(slices.Clone(p.verdicts), func(v verdict.Verdict) bool { return v.Check != check })
}

// Faults returns the defects of the analysis that cost a function its verdicts.
func (p *Package) Faults() []verdict.Fault {
	p.judge.Do(p.judgeAll)
	return p.faults
}

func (p *Package) judgeAll() {
	funcs := p.prog.Funcs[:len(p.funcs)]
	for _, fn := range funcs {
		if p.active(fn) {
			p.summary(fn)
		}
	}
	r := reporter{source.New(p.prog), make(map[*ir.Instr]bool)}
	failures := slices.Concat(p.failures, p.habits.failures())
	slices.SortStableFunc(failures, func(a, b failed) int { return int(b.level()) - int(a.level()) })
	for _, f := range failures {
		// One cause gives one finding: the first use after a Put or a Close stands for the later ones.
		at := f.place()
		if at.fn.Synthetic || !at.in.Pos.IsValid() || r.done[at.in] || f.fault >= useOfClosed && r.done[f.cause.at] {
			continue
		}
		r.done[at.in] = true
		if f.fault >= useOfClosed {
			r.done[f.cause.at] = true
		}
		p.verdicts = append(p.verdicts, r.finding(&f, at))
	}
	for _, fn := range funcs {
		for in := range instrs(fn) {
			if !fn.Synthetic && !r.done[in] && in.Mode != ir.CallDeferred {
				p.verdicts = r.unproven(p.verdicts, fn, in)
			}
		}
	}
}

// place returns where the fix belongs: at the operation, unless that is in a
// helper that only does as it is told, or the path starts in a test.
func (f *failed) place() site {
	op := f.op
	if op.in == f.at {
		return op
	}
	if op.fn == nil || op.fn.Synthetic || f.fn.Test != op.fn.Test || f.fault >= useOfClosed ||
		op.fn.Parent == nil && (op.fn.Regs[op.operand].Kind == ir.RegParam || len(op.fn.Blocks) == 1) {
		return site{fn: f.fn, in: f.at}
	}
	return op
}

// A reporter words verdicts.
type reporter struct {
	*source.Index
	done map[*ir.Instr]bool // it has a finding, or is the cause of one
}

// span returns the source range of an instruction.
func (r reporter) span(in *ir.Instr) (pos, end token.Pos) {
	if in.Op == ir.OpCall || in.Op == ir.OpClose {
		if call := r.Call(in.Pos); call.Expr != nil {
			return call.Pos, call.End
		}
	}
	return in.Pos, in.Pos
}

// locate is span, but knows which case of a select sends on the operand.
func (r reporter) locate(op site) (pos, end token.Pos) {
	if op.in.Op != ir.OpSelect {
		return r.span(op.in)
	}
	if stmt, ok := r.Path(op.in.Pos)[0].(*ast.SelectStmt); ok {
		i := 0
		for _, clause := range stmt.Body.List {
			comm := clause.(*ast.CommClause).Comm
			if comm == nil {
				continue
			}
			if send, ok := comm.(*ast.SendStmt); ok && op.in.Args[i] == op.operand {
				return send.Arrow, send.Arrow
			}
			i += 2
		}
	}
	return r.span(op.in)
}

// name returns what the source calls the operand of op, or the fallback.
func (r reporter) name(op site, fallback string) string {
	if op.fn == nil || op.fn.Synthetic || op.operand == ir.NoReg {
		return fallback
	}
	i := slices.Index(op.in.Args, op.operand)
	switch op.in.Op {
	case ir.OpCall, ir.OpClose:
		if op.in.Op == ir.OpCall && op.in.Callee == nil && op.in.Method == nil {
			i--
		}
		if args := r.Call(op.in.Pos).Args; i >= 0 && i < len(args) {
			return strings.TrimPrefix(args[i], "&")
		}
	case ir.OpReturn:
		if ret, ok := r.Path(op.in.Pos)[0].(*ast.ReturnStmt); ok && len(ret.Results) == len(op.in.Args) {
			return source.Text(ret.Results[i])
		}
	}
	if name := r.Name(op.fn, op.operand); name != "" {
		return strings.TrimPrefix(name, "&")
	}
	return fallback
}

// verb returns what an event does, as in "mu is unlocked here".
func (e event) verb() string {
	return [...]string{
		closeChan: "closed", send: "sent on", lock: "locked with Lock", unlock: "unlocked", readLock: "locked with RLock",
		readUnlock: "unlocked", lockRefused: "not locked if TryLock fails", closeFile: "closed", useFile: "used",
		flush: "flushed", put: "put back in the pool", lend: "handed to a goroutine",
	}[e.Action]
}

func (e event) noun() string {
	switch {
	case e.onMutex():
		return "the mutex"
	case e.Action == closeChan || e.Action == send:
		return "the channel"
	}
	return "the value"
}

func (r reporter) finding(f *failed, at site) verdict.Verdict {
	d := f.describe()
	v := verdict.Verdict{Check: d.check, Level: f.level(), Evidence: d.evidence, Func: at.fn.Short}
	v.Pos, v.End = r.locate(at)

	noun := "the value"
	if f.fault < useOfClosed {
		noun = f.noun()
	}
	is, op, message := "may be", "Unlock", d.message
	if v.Level == verdict.Sure {
		is = "is"
	} else {
		message = strings.NewReplacer("{is} not", "may not be", "{is} already", "may already be").Replace(message)
	}
	if f.Action == readUnlock {
		op = "RUnlock"
	}
	v.Message = strings.NewReplacer("{it}", r.name(f.op, noun), "{op}", op, "{is}", is).Replace(message)
	if at.in != f.op.in {
		v.Message += ", in " + r.callee(at.in)
	}

	v.Trace = r.cause(f)
	switch {
	case f.op.in == f.at && f.deferred:
		v.Trace = append(v.Trace, verdict.Step{Pos: v.Pos, Text: "the deferred call runs when " + f.fn.Short + " returns"})
	case f.op.in != f.at && at.in != f.at:
		v.Trace = append(v.Trace, r.step(f.at, "%s then %s %s", f.fn.Short, calls(f.event), r.callee(f.at)))
	case f.op.in != f.at && f.op.fn != nil && !f.op.fn.Synthetic:
		v.Trace = append(v.Trace, r.step(f.op.in, "%s is then %s here", r.name(f.op, noun), f.verb()))
	}
	v.Trace = slices.DeleteFunc(v.Trace, func(s verdict.Step) bool { return !s.Pos.IsValid() })
	return v
}

// calls says how the function reaches an event that happens in a callee.
func calls(e event) string {
	switch {
	case e.at.Mode == ir.CallGo:
		return "starts"
	case e.deferred:
		return "runs the deferred"
	}
	return "calls"
}

func (r reporter) callee(call *ir.Instr) string {
	if c := r.Call(call.Pos); c.Expr != nil {
		if _, literal := ast.Unparen(c.Expr.Fun).(*ast.FuncLit); !literal {
			return c.Fun
		}
	}
	return "function literal"
}

func (r reporter) step(in *ir.Instr, format string, args ...any) verdict.Step {
	pos, _ := r.span(in)
	return verdict.Step{Pos: pos, Text: fmt.Sprintf(format, args...)}
}

// cause returns the steps that lead to the earlier event of a failure.
func (r reporter) cause(f *failed) []verdict.Step {
	e := f.cause
	if e.at == nil {
		return nil
	}
	name := r.name(e.op, e.noun())
	switch f.fault {
	case leftClosed:
		return []verdict.Step{r.step(e.op.in, "%s closes %s whenever it is not nil", e.op.fn.Short, name)}
	case closeWithoutGuard:
		return []verdict.Step{r.step(e.op.in, "%s closes %s too, and guards against a second close", e.op.fn.Short, name)}
	case unlockWithoutLock:
		return []verdict.Step{r.step(e.at, "another path starts by locking %s, so callers do not hold it", name)}
	}
	when := " here"
	switch {
	case e.Async && e.Action != lend:
		when = " here, by a goroutine"
	case e.at == f.at && f.fault != keptAfterPut:
		when = " here, in an earlier iteration"
	case e.deferred:
		when = " here, when " + f.fn.Short + " returns"
	}
	switch {
	case e.op.in == e.at:
		return []verdict.Step{r.step(e.at, "%s is %s%s", name, e.verb(), when)}
	case e.op.fn == nil || e.op.fn.Synthetic:
		return []verdict.Step{r.step(e.at, "%s is %s in %s", name, e.verb(), r.callee(e.at))}
	}
	return []verdict.Step{
		r.step(e.at, "%s %s %s", f.fn.Short, calls(e), r.callee(e.at)),
		r.step(e.op.in, "%s is %s%s", name, e.verb(), when),
	}
}

// unproven appends a verdict for in if it panics when its operand is in the wrong state.
func (r reporter) unproven(list []verdict.Verdict, fn *ir.Func, in *ir.Instr) []verdict.Verdict {
	op := notPrimitive
	if in.Op == ir.OpCall {
		op = primitiveOf(in.Callee, objectOf(in))
	}
	add := func(operand ir.Reg, noun, state string) {
		v := verdict.Verdict{Check: Typestate, Level: verdict.Unproven, Func: fn.Short}
		v.Pos, v.End = r.locate(site{fn, in, operand})
		v.Message = "cannot prove that " + r.name(site{fn, in, operand}, noun) + " is " + state
		list = append(list, v)
	}
	switch {
	case !in.Pos.IsValid():
	case in.Op == ir.OpClose, in.Op == ir.OpSend, op == builtinClose:
		add(in.Args[0], "the channel", "open")
	case op == mutexUnlock, op == mutexReadUnlock:
		add(in.Args[0], "the mutex", "locked")
	case in.Op == ir.OpSelect:
		for i := 0; i < len(in.Args); i += 2 {
			if in.Args[i+1] != ir.NoReg {
				add(in.Args[i], "the channel", "open")
			}
		}
	}
	return list
}
