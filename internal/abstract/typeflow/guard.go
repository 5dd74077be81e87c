package typeflow

import (
	"go/token"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/ir"
)

// A passage says whether a value gets past the branches on its route.
type passage uint8

const (
	blocked  passage = iota
	doubtful         // a branch that is not understood may be there to stop it
	open
)

// A branch is the way that a condition goes for one value.
type branch uint8

const (
	opaque branch = iota // it may have to do with the value
	free                 // it has nothing to do with the value, and goes either way
	taken
	notTaken
)

func branchOf(a answer) branch { return [...]branch{maybe: opaque, yes: taken, no: notTaken}[a] }

func (b branch) not() branch {
	return [...]branch{opaque: opaque, free: free, taken: notTaken, notTaken: taken}[b]
}

// A walker takes a value along one leg.
type walker struct {
	*index
	leg
	route []leg
	typ   Type
	from  *ir.Instr           // the value's origin
	given func(ir.Reg) branch // if not nil, what is assumed of some conditions

	state  map[*ir.Block]passage
	steps  int
	tagged bool // a sibling field was tested, and has the value that was stored with this one
}

// passes takes a value of type typ along the current route. It also returns
// the route without the doubts that tags and keys dispel.
func (t *tracer) passes(o origin, typ Type) (p passage, route doubt) {
	route = o.route
	p = open
	sureOfKeys := true
	for _, l := range t.legs {
		if l.filter != nil && typ.fits(Type{typ: l.filter}) == no {
			return blocked, 0
		}
		if l.block == nil {
			continue // in another package
		}
		if l.key.act != nil {
			switch equal, alike := keysOf(l); {
			case equal == no:
				return blocked, 0
			case equal == yes:
				route &^= viaVariable | viaCaller
			case !alike:
				sureOfKeys = false
			}
		}
		w := walker{index: t.index, leg: l, route: t.legs, typ: typ, from: o.at}
		p = min(p, w.pass())
		if t.steps -= w.steps; p == blocked {
			break
		}
		if w.tagged {
			route = route&^(viaVariable|viaCaller) | viaTag
		}
	}
	if sureOfKeys {
		route &^= viaKey
	}
	return p, route
}

func (w *walker) pass() passage {
	fn := w.act.fn
	p := w.start(fn.Blocks[0])
	if p != doubtful {
		return p
	}
	// No branch can be about a value that does not exist yet, but memory exists before it is read.
	info := &fn.Regs[w.reg]
	if w.reg == ir.NoReg || info.Kind.Static() {
		return open
	}
	if def := info.Def; info.Kind == ir.RegPhi || def != nil && (def.Op == ir.OpBox || def.Op == ir.OpRecover || def.Op == ir.OpCall && isFresh(fn, def, w.reg)) {
		return max(doubtful, w.start(info.Block))
	}
	return doubtful
}

// isFresh reports whether nothing that precedes a call can tell the type of its result r.
func isFresh(fn *ir.Func, call *ir.Instr, r ir.Reg) bool {
	return calleeName(call) == poolGet || isError(fn.Regs[r].Type)
}

func (w *walker) start(b *ir.Block) passage {
	w.state = map[*ir.Block]passage{}
	return w.walk(b)
}

// walk returns whether the value gets from the start of b to its use.
func (w *walker) walk(b *ir.Block) passage {
	if b == w.block && w.next == nil {
		return open
	}
	if p, ok := w.state[b]; ok {
		return p
	}
	w.steps++
	w.state[b] = blocked // for the edges that come back to it
	if slices.ContainsFunc(b.Instrs, func(in *ir.Instr) bool { return in.Op == ir.OpCall && in.Mode == ir.CallNow && w.inv.NeverReturns(in) }) {
		return blocked
	}
	along := func(e ir.Edge) passage {
		switch {
		case b == w.block && e.To == w.next:
			return open
		case b == w.block:
			return blocked
		}
		return w.walk(e.To)
	}
	p := blocked
	if len(b.Succs) == 1 {
		p = along(b.Succs[0])
	} else if len(b.Succs) == 2 {
		how := w.branch(b.Succs[0].Cond)
		if strings.HasSuffix(b.Comment, ".loop") && (how == free || how == opaque) {
			// A loop before the use may be there to check the value. One around it just repeats it.
			if w.state[b] = along(b.Succs[1]); w.state[b] == blocked {
				how = taken
			} else {
				how = opaque
			}
		}
		p = join(how, func(i int) passage { return along(b.Succs[i]) })
	}
	w.state[b] = p
	return p
}

func join(how branch, edge func(int) passage) passage {
	switch how {
	case taken:
		return edge(0)
	case notTaken:
		return edge(1)
	}
	p, q := edge(0), edge(1)
	if how == opaque && p != q {
		return doubtful
	}
	return max(p, q)
}

// isValue reports whether r is the value that is being followed.
func (w *walker) isValue(r ir.Reg) bool {
	return !w.inner && w.reg != ir.NoReg && same(w.act.fn, plain(w.act.fn, r), plain(w.act.fn, w.reg))
}

// plain returns r without its conversions from one interface to another.
func plain(fn *ir.Func, r ir.Reg) ir.Reg {
	for def := fn.Regs[r].Def; def != nil && def.Op == ir.OpCopy; def = fn.Regs[r].Def {
		r = def.Args[0]
	}
	return r
}

func (w *walker) branch(cond ir.Reg) branch {
	fn := w.act.fn
	if w.given != nil {
		if how := w.given(cond); how != opaque {
			return how
		}
	}
	if c, _ := constantOf(w.route, w.act, cond); c != "" {
		return branchOf(answerOf(c == "true"))
	}
	switch def := fn.Regs[cond].Def; {
	case def == nil:
	case def.Op == ir.OpUnary:
		return w.branch(def.Args[0]).not()
	case def.Op == ir.OpUnbox && cond == def.Dsts[1] && w.isValue(def.Args[0]):
		return branchOf(w.typ.fits(Type{typ: def.Type}))
	case def.Op == ir.OpBinary && def.Token == token.EQL:
		return w.equal(cond, def.Args[0], def.Args[1])
	case def.Op == ir.OpBinary && def.Token == token.NEQ:
		return w.equal(cond, def.Args[0], def.Args[1]).not()
	case def.Op == ir.OpBinary && slices.ContainsFunc(def.Args, func(r ir.Reg) bool { return isLength(fn, r) }):
		return free
	case w.yields(def):
		return w.status(def, cond)
	}
	return w.unknown(cond)
}

// yields reports whether the value is a result of in, or a part of one.
func (w *walker) yields(in *ir.Instr) bool {
	regs := w.act.fn.Regs
	for def := regs[w.reg].Def; def != nil; def = regs[def.Args[0]].Def {
		if def == in || len(def.Args) == 0 {
			return def == in
		}
	}
	return false
}

// status returns the way of ok, a result of the instruction that yields the value.
func (w *walker) status(in *ir.Instr, ok ir.Reg) branch {
	if in.Op != ir.OpCall || containerOpOf(in).known {
		return free
	}
	for _, l := range w.route {
		if l.act.call == in && l.act.caller == w.act && l.in != nil && l.in.Op == ir.OpReturn {
			callee := walker{index: w.index, leg: l, route: w.route, typ: w.typ, from: w.from}
			return callee.branch(l.in.Args[ir.Place(in.Dsts, ok)])
		}
	}
	return opaque
}

func isLength(fn *ir.Func, r ir.Reg) bool {
	def := fn.Regs[r].Def
	return def != nil && def.Op == ir.OpLen
}

func isNil(fn *ir.Func, r ir.Reg) bool {
	return fn.Regs[r].Kind == ir.RegConst && fn.Regs[r].Shape.Class.Nilable()
}

// equal returns the way that x == y goes.
func (w *walker) equal(cond, x, y ir.Reg) branch {
	fn := w.act.fn
	if isNil(fn, x) {
		x, y = y, x
	}
	if isNil(fn, y) {
		switch def := fn.Regs[x].Def; {
		case w.isValue(x) && w.typ.known():
			return branchOf(answerOf(w.typ.ID == nilID))
		case def != nil && def == w.from, def != nil && def.Op == ir.OpCall && w.yields(def):
			return free // the error of the call that gave the value
		}
		return w.unknown(cond)
	}
	a, aTagged := constantOf(w.route, w.act, x)
	b, bTagged := constantOf(w.route, w.act, y)
	if a == "" || b == "" {
		return w.unknown(cond)
	}
	w.tagged = w.tagged || a == b && (aTagged || bTagged)
	return branchOf(answerOf(a == b))
}

// unknown classifies a condition by whether it has a source in common with the value.
func (w *walker) unknown(cond ir.Reg) branch {
	if w.sourcesOf(w.act.fn).shared(cond, w.reg) {
		return opaque
	}
	return free
}
