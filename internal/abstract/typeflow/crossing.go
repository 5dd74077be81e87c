package typeflow

import (
	"go/constant"
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// argument follows parameter i of the current function to its callers.
func (t *tracer) argument(c cursor, i int) {
	act := c.act
	if act.call != nil {
		c.act = act.caller
		t.follow(c, act.args[i])
		return
	}
	if c.route&viaField != 0 {
		c.route |= viaCaller
	}
	callers := t.callers[act.fn]
	// A literal that is given to sync.Map.Range has no other caller.
	ranged := len(callers) == 1 && callers[0].sels != nil && act.fn.Parent != nil
	if !ranged && (len(callers) == 0 || t.pts.Escapes(act.fn)) {
		t.found(origin{kind: fromCaller, cursor: c, param: i})
	}
	for _, site := range callers {
		up := c
		up.act = &activation{fn: site.fn}
		if site.dynamic {
			up.route |= viaDynamic
		}
		if site.sels != nil {
			up = up.within(site.sels[i])
		} else {
			act.args, act.call, act.caller = site.args, site.in, up.act
		}
		t.along(up, leg{reg: site.args[i], block: site.block, in: site.in})
		*act = activation{fn: act.fn}
	}
}

func isError(t types.Type) bool { return types.Identical(t, types.Universe.Lookup("error").Type()) }

// result follows result i of the call in.
func (t *tracer) result(c cursor, in *ir.Instr, i int) {
	fn := c.act.fn
	failure := isError(fn.Regs[in.Dsts[i]].Type)
	if op := containerOpOf(in); op.known {
		if op.cursor {
			t.follow(c, in.Args[0])
		}
		return
	}
	switch name := calleeName(in); {
	case isContextCall(in):
		t.contextValue(c, in)
		return
	case name == "(reflect.Value).Interface":
		t.found(origin{kind: fromCaller, cursor: c, param: -1})
		return
	case name == "container/heap.Pop" || name == "container/heap.Remove":
		if pop := t.methodOf(fn, in.Args[0], "Pop"); pop != nil {
			t.returned(c, &activation{fn: pop}, 0)
			return
		}
	}
	c.route |= viaMerge
	// Which error comes, or what text parses to, is up to the world and not to the caller.
	if !failure && len(c.path) == 0 && !parses(fn, in) {
		c.route |= viaResult
	}
	targets, complete := t.pts.Callees(fn, in)
	if !complete {
		t.unknown(c)
	}
	if in.Callee == nil && (len(targets) > 1 || !complete) {
		c.route |= viaDynamic
	}
	for _, callee := range targets {
		if len(callee.Blocks) > 0 {
			t.returned(c, &activation{callee, arguments(in), in, c.act}, i)
			continue
		}
		results := documentedResult(callee.Name, failure)
		if summary := t.imported.funcs[callee.Name]; summary != nil && i < len(summary.Results) {
			results = summary.Results[i]
		}
		if len(results) == 0 || len(c.path) > 0 {
			t.unknown(c)
			continue
		}
		for _, typ := range results {
			t.found(origin{typ: typ, cursor: c, at: in, maker: callee.Short})
		}
	}
}

// parses reports whether in calls a function on nothing but text that is not constant.
func parses(fn *ir.Func, in *ir.Instr) bool {
	return in.Callee != nil && len(in.Args) > 0 && !slices.ContainsFunc(in.Args, func(r ir.Reg) bool {
		info := &fn.Regs[r]
		return info.Kind == ir.RegConst || info.Shape.Class != ir.String && typeID(info.Type) != "[]uint8"
	})
}

// returned follows result i of the function of act.
func (t *tracer) returned(c cursor, act *activation, i int) {
	c.act = act
	for _, b := range act.fn.Blocks {
		if ret := last(b); ret != nil && ret.Op == ir.OpReturn && b != act.fn.Recover && !isPlaceholder(act.fn, ret, i) {
			t.along(c, leg{reg: ret.Args[i], block: b, in: ret})
		}
	}
}

func last(b *ir.Block) *ir.Instr {
	if len(b.Instrs) == 0 {
		return nil
	}
	return b.Instrs[len(b.Instrs)-1]
}

// isPlaceholder reports whether result i of ret is a nil that comes with an error or with false.
func isPlaceholder(fn *ir.Func, ret *ir.Instr, i int) bool {
	status := &fn.Regs[ret.Args[len(ret.Args)-1]]
	if i == len(ret.Args)-1 || fn.Regs[ret.Args[i]].Kind != ir.RegConst {
		return false
	}
	if status.Shape.Class == ir.Bool {
		return status.Const == nil || !constant.BoolVal(status.Const)
	}
	return isError(status.Type) && status.Kind != ir.RegConst
}

// panics follows a recovered value to the panics below the function that defers the current one.
func (t *tracer) panics(c cursor) {
	t.unknown(c)
	parent := c.act.fn.Parent
	if parent == nil {
		return
	}
	c.route |= viaMemory | viaPanic
	below := []*ir.Func{parent}
	for i := 0; i < len(below) && i < maxPanicFuncs; i++ {
		c.act = &activation{fn: below[i]}
		for _, b := range below[i].Blocks {
			for _, in := range b.Instrs {
				if in.Op == ir.OpPanic && in.Name == "" {
					t.along(c, leg{reg: in.Args[0], block: b, in: in})
				} else if t.callsBack(below[i], in) {
					for _, typ := range panicTypes() {
						t.found(origin{typ: typ, cursor: c, at: in, maker: "the function called here"})
					}
				} else if in.Op == ir.OpCall && in.Mode == ir.CallNow && in.Callee != nil && !slices.Contains(below, in.Callee) && !recovers(in.Callee) {
					below = append(below, in.Callee)
				}
			}
		}
	}
}

// callsBack reports whether in calls a function value that unknown code has chosen.
func (x *index) callsBack(fn *ir.Func, in *ir.Instr) bool {
	if in.Op != ir.OpCall || in.Mode != ir.CallNow || in.Callee != nil || in.Method != nil {
		return false
	}
	_, complete := x.pts.Callees(fn, in)
	return !complete
}

// maxPanicFuncs is how many functions are searched for panics.
const maxPanicFuncs = 30

// recovers reports whether fn defers a function that recovers.
func recovers(fn *ir.Func) bool {
	for in := range fn.Instructions() {
		if in.Mode == ir.CallDefer && in.Callee != nil && in.Callee.Recovers {
			return true
		}
	}
	return false
}
