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
	leg
	route []leg
	typ   Type
	from  *ir.Instr           // the value's origin
	given func(ir.Reg) branch // if not nil, what is assumed of some conditions

	sources map[ir.Reg]bool // what the value is computed from
	state   map[*ir.Block]passage
	tagged  bool // a sibling field was tested, and has the value that was stored with this one
}

// passes takes a value of type typ along the current route.
func (t *tracer) passes(o origin, typ Type) (p passage, tagged bool) {
	p = open
	for _, l := range t.legs {
		if l.filter != nil && typ.fits(Type{typ: l.filter}) == no {
			return blocked, false
		}
		if l.block == nil {
			continue // in another package
		}
		w := walker{leg: l, route: t.legs, typ: typ, from: o.at}
		if p = min(p, w.pass()); p == blocked {
			break
		}
		tagged = tagged || w.tagged
	}
	return p, tagged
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
	w.state[b] = blocked // for the edges that come back to it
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
	case def.Op == ir.OpUnbox && w.isValue(def.Args[0]):
		return branchOf(w.typ.fits(Type{typ: def.Type}))
	case def.Op == ir.OpBinary && def.Token == token.EQL:
		return w.equal(cond, def.Args[0], def.Args[1])
	case def.Op == ir.OpBinary && def.Token == token.NEQ:
		return w.equal(cond, def.Args[0], def.Args[1]).not()
	case def.Op == ir.OpBinary && slices.ContainsFunc(def.Args, func(r ir.Reg) bool { return isLength(fn, r) }):
		return free
	case def == fn.Regs[w.reg].Def && (def.Op != ir.OpCall || containerOpOf(def).known):
		return free // the ok of the lookup that gave the value
	}
	return w.unknown(cond)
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
		case def != nil && def == w.from, def != nil && def.Op == ir.OpCall && def == fn.Regs[w.reg].Def:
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
	if w.sources == nil {
		w.sources = sourcesOf(w.act.fn, w.reg)
	}
	for r := range sourcesOf(w.act.fn, cond) {
		if w.sources[r] {
			return opaque
		}
	}
	return free
}

// sourcesOf returns the registers that r is computed from, or together with.
// NoReg stands for all the parameters, since a caller chooses them together.
func sourcesOf(fn *ir.Func, r ir.Reg) map[ir.Reg]bool {
	sources := map[ir.Reg]bool{}
	var add func(...ir.Reg)
	add = func(regs ...ir.Reg) {
		for _, r := range regs {
			info := &fn.Regs[r]
			if r == ir.NoReg || sources[r] || info.Kind == ir.RegConst || info.Kind == ir.RegFunc {
				continue
			}
			sources[r] = true
			switch info.Kind {
			case ir.RegParam, ir.RegFree:
				sources[ir.NoReg] = true
			case ir.RegInstr:
				add(info.Def.Args...)
				if info.Def.Op == ir.OpAlloc {
					add(storedIn(fn, r)...)
				}
				add(info.Def.Dsts...)
			case ir.RegPhi:
				add(info.Block.Params...)
				for _, pred := range info.Block.Preds {
					for _, e := range pred.Succs {
						if e.To == info.Block {
							add(e.Args...)
						}
					}
					add(controls(pred))
				}
			}
		}
	}
	add(r)
	return sources
}

// storedIn returns what fn assigns to the variable at addr.
func storedIn(fn *ir.Func, addr ir.Reg) (values []ir.Reg) {
	for in := range fn.Instructions() {
		if in.Op == ir.OpStore && in.Args[0] == addr {
			values = append(values, in.Args[1])
		}
	}
	return values
}

// controls returns the nearest condition on the way through b.
func controls(b *ir.Block) ir.Reg {
	for len(b.Succs) < 2 && len(b.Preds) == 1 {
		b = b.Preds[0]
	}
	if len(b.Succs) < 2 {
		return ir.NoReg
	}
	return b.Succs[0].Cond
}

// resolve follows r to the caller that supplies it, as far as callers are known.
func resolve(act *activation, r ir.Reg) (*activation, ir.Reg) {
	for {
		r = plain(act.fn, r)
		i := slices.Index(act.fn.Params, r)
		if i < 0 || act.call == nil {
			return act, r
		}
		act, r = act.caller, act.args[i]
	}
}

// constantOf spells the constant that r is on a route, or returns "". It is
// tagged if it is a field that was stored together with the value.
func constantOf(route []leg, act *activation, r ir.Reg) (c string, tagged bool) {
	act, r = resolve(act, r)
	fn := act.fn
	info := &fn.Regs[r]
	if info.Kind == ir.RegConst && info.Const != nil {
		return info.Const.ExactString(), false
	}
	def := info.Def
	if def != nil && def.Op == ir.OpLoad {
		def = fn.Regs[def.Args[0]].Def
	}
	if def == nil || def.Op != ir.OpFieldAddr && def.Op != ir.OpField {
		return "", false
	}
	for _, l := range route {
		if l.reader != act || !same(fn, l.base, def.Args[0]) {
			continue
		}
		for _, t := range l.write.siblings() {
			if t.field == def.Field.Name() {
				if c = t.constant; c == "" {
					c, _ = constantOf(nil, l.act, t.reg)
				}
			}
		}
	}
	return c, c != ""
}
