package typeflow

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// The bounds of one trace. What lies beyond them is an unknown origin.
// A step is a visit to a register, a write or, on the way back, a block.
const (
	assertionSteps = 4000
	summarySteps   = 300
	maxLegs        = 10
)

// A tracer follows a value backwards, and calls found at each origin. While
// found runs, legs describes the route from that origin.
type tracer struct {
	*index
	found func(origin)
	legs  []leg // the last is nearest to the origin
	seen  map[visit]bool
	steps int // that remain
}

type visit struct {
	fn    *ir.Func
	reg   ir.Reg
	call  *ir.Instr
	depth int
	sel   selector
}

// An activation is a function on the route, with the call that started it if that is known.
type activation struct {
	fn     *ir.Func
	args   []ir.Reg
	call   *ir.Instr
	caller *activation
}

// A leg is the part of a route that lies in one function: a register on its way to a use.
type leg struct {
	act   *activation
	reg   ir.Reg
	block *ir.Block // of the use
	next  *ir.Block // if the use is an edge, where it leads
	in    *ir.Instr // otherwise, the use
	inner bool      // the value is an element of reg, not reg itself

	filter types.Type // the value has passed an assertion to this interface
	// For a store to a field: what was stored, and the struct that the route reads it from.
	write  *write
	reader *activation
	base   ir.Reg
	key    part // for a store to a map: how the route reads it
}

// A doubt is a reason why a value may never take a route that the trace finds.
type doubt uint16

const (
	viaResult   doubt = 1 << iota // a callee may choose the type by its arguments
	viaVariable                   // a variable that is assigned in several places
	viaKey                        // an element whose key may be another
	viaDynamic                    // a call with several targets
	viaCaller                     // a caller's argument, stored in a field that all instances share

	// These only describe the route.
	viaField
	viaMemory
	viaMerge // a phi or a result
	viaPanic
	viaSameKey
	viaTag // a sibling field is tested, and has the value that was stored with this one

	doubts = viaResult | viaVariable | viaKey | viaDynamic | viaCaller
)

// A part is a selector in the activation that applies it.
type part struct {
	selector
	act *activation
}

// A cursor is the state of a trace.
type cursor struct {
	act   *activation
	path  []part // the elements still to be taken, outermost first
	route doubt
}

type originKind uint8

const (
	fromValue     originKind = iota // of a known or unknown type
	fromJSON                        // of any type that JSON decodes to
	fromCaller                      // a parameter of a function that unknown code may call
	fromElsewhere                   // a field or context key that other packages may set
)

// An origin is where a trace ends.
type origin struct {
	kind originKind
	typ  Type
	cursor
	at    *ir.Instr // what makes the value, if it is in this package
	maker string    // otherwise the function that does
	param int       // for fromCaller
}

func (x *index) newTracer(steps int, found func(*tracer, origin)) *tracer {
	t := &tracer{index: x, seen: map[visit]bool{}, steps: steps}
	t.found = func(o origin) { found(t, o) }
	return t
}

// trace calls found on each origin of the register r that p uses.
func (x *index) trace(p point, r ir.Reg, steps int, found func(*tracer, origin)) {
	x.newTracer(steps, found).along(cursor{act: &activation{fn: p.fn}}, leg{reg: r, block: p.block, in: p.in})
}

func (t *tracer) unknown(c cursor) { t.found(origin{cursor: c}) }

// along extends the route by one leg, and follows its register.
func (t *tracer) along(c cursor, l leg) {
	l.act, l.inner = c.act, len(c.path) > 0
	t.legs = append(t.legs, l)
	t.follow(c, l.reg)
	t.legs = t.legs[:len(t.legs)-1]
}

func (c cursor) within(sel selector) cursor {
	c.path = append([]part{{sel, c.act}}, c.path...)
	return c
}

// instead replaces the outermost selector.
func (c cursor) instead(sel selector) cursor {
	c.path = c.path[1:]
	return c.within(sel)
}

// follow finds the origins of r, or of what it points to.
func (t *tracer) follow(c cursor, r ir.Reg) {
	fn := c.act.fn
	info := &fn.Regs[r]
	v := visit{fn: fn, reg: r, call: c.act.call, depth: len(c.path)}
	if len(c.path) > 0 {
		v.sel = c.path[0].selector
	}
	switch {
	case t.seen[v] || !carries(info.Type):
		return
	case t.steps < 0 || len(t.legs) > maxLegs || len(c.path) > maxNesting:
		t.unknown(c)
		return
	}
	t.seen[v] = true
	t.steps--
	if info.Kind == ir.RegConst {
		if len(c.path) == 0 && info.Shape.Class == ir.Interface {
			t.found(origin{typ: nilType(), cursor: c})
		}
		return
	}
	if outer, bound := t.binding(fn, r); outer != nil {
		c.act = &activation{fn: outer}
		c.route |= viaMemory
		t.follow(c, bound)
		return
	}
	if info.Def != nil && t.through(c, info.Def, r) {
		return
	}
	if info.Shape.Class != ir.Interface || len(c.path) > 0 || info.Def != nil && info.Def.Op == ir.OpField {
		t.read(c, t.placeOf(fn, r), info.Def)
	}
	switch info.Kind {
	case ir.RegParam:
		t.argument(c, slices.Index(fn.Params, r))
	case ir.RegPhi:
		t.merge(c, info.Block, slices.Index(info.Block.Params, r))
	case ir.RegGlobal:
		t.public(c, info.Global.Object, info.Global.Foreign)
	case ir.RegInstr:
		t.source(c, info.Def, r)
	default:
		t.unknown(c)
	}
}

// through follows r into the operand of in, and reports whether r is only that operand in another form.
func (t *tracer) through(c cursor, in *ir.Instr, r ir.Reg) bool {
	switch in.Op {
	case ir.OpLoad, ir.OpCopy:
	case ir.OpSlice:
		if len(c.path) > 0 && c.path[0].kind == keyed && keyOf(c.act.fn, in.Args[1]) != "int(0)" {
			c = c.instead(selector{kind: keyed}) // the indexes have moved
		}
	case ir.OpBox:
		if len(c.path) == 0 {
			return false
		}
	case ir.OpUnbox:
		if len(c.path) == 0 && types.IsInterface(in.Type) {
			t.along(c, leg{reg: in.Args[0], block: c.act.fn.Regs[r].Block, in: in, filter: in.Type})
			return true
		}
	default:
		return false
	}
	t.follow(c, in.Args[0])
	return true
}

// source follows r, which in defines, out of the instruction.
func (t *tracer) source(c cursor, in *ir.Instr, r ir.Reg) {
	fn := c.act.fn
	if container, sel, ok := t.element(fn, in, r); ok {
		t.follow(c.within(sel), container)
		return
	}
	switch in.Op {
	case ir.OpBox:
		o := origin{cursor: c, at: in}
		if boxed := fn.Regs[in.Args[0]].Type; !types.IsInterface(boxed) {
			o.typ = Type{typ: boxed}
		}
		t.found(o)
	case ir.OpFieldAddr, ir.OpField:
		t.public(c, in.Field, in.Field.Exported())
	case ir.OpAppend:
		t.follow(c, in.Args[0])
	case ir.OpCall:
		t.result(c, in, ir.Place(in.Dsts, r))
	case ir.OpRecover:
		t.panics(c)
	case ir.OpAlloc, ir.OpMakeSlice, ir.OpMakeMap, ir.OpMakeChan:
	default:
		t.unknown(c)
	}
}

// public accounts for what other packages may put in a field or a package-level variable.
func (t *tracer) public(c cursor, v *types.Var, exported bool) {
	if v.Pkg() != t.prog.Pkg {
		t.unknown(c)
	} else if exported {
		t.found(origin{kind: fromElsewhere, cursor: c})
	}
}

func (t *tracer) merge(c cursor, b *ir.Block, param int) {
	c.route |= viaMerge
	for _, pred := range b.Preds {
		for _, e := range pred.Succs {
			if e.To == b {
				t.along(c, leg{reg: e.Args[param], block: pred, next: b})
			}
		}
	}
}
