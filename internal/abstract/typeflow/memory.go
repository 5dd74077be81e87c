package typeflow

import (
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// read follows what is written to a place, which def, if not nil, selects.
func (t *tracer) read(c cursor, p place, def *ir.Instr) {
	c.route |= viaMemory
	var l leg
	if def != nil && (def.Op == ir.OpFieldAddr || def.Op == ir.OpField) {
		c.route |= viaField
		l.reader, l.base = c.act, def.Args[0]
	}
	writes := t.writesTo(p)
	// One assignment to a variable is its definition. A field has as many values as it has instances.
	if len(c.path) == 0 && (l.reader != nil || len(writes) > 1 && def != nil || p.name != "" && len(writes) > 1) && !isContextCall(def) {
		c.route |= viaVariable
	}
	for _, w := range writes {
		if t.steps--; t.steps < 0 {
			t.unknown(c)
			return
		}
		l.write = w
		t.written(c, l)
	}
}

// maxCopies is how many copies of a container are searched for writes.
const maxCopies = 100

// writesTo returns the writes to p, and to the copies of it.
func (x *index) writesTo(p place) []*write {
	writes, ok := x.reaching[p]
	if ok {
		return writes
	}
	writes = slices.Clip(x.writes[p])
	copies := []alias{{p, true}}
	seen := map[place]bool{p: true}
	for i := 0; i < len(copies); i++ {
		if i == maxCopies {
			writes = append(writes, &write{how: lost})
			break
		}
		for _, a := range x.aliases[copies[i].place] {
			if seen[a.place] {
				continue
			}
			seen[a.place] = true
			a.address = a.address && copies[i].address
			copies = append(copies, a)
			for _, w := range x.writes[a.place] {
				if a.address || w.sel.kind != whole || w.how == lost {
					writes = append(writes, w)
				}
			}
		}
	}
	x.reaching[p] = writes
	return writes
}

// written follows the write of l.
func (t *tracer) written(c cursor, l leg) {
	w := l.write
	if w.sel.kind != whole {
		if len(c.path) == 0 {
			return
		}
		may, exact := c.path[0].meets(w.sel)
		if !may {
			return
		} else if !exact {
			c.route |= viaKey
			l.key = c.path[0]
		} else if c.path[0].kind == keyed {
			c.route |= viaSameKey
		}
		c.route &^= viaResult // a function that fetches an element chooses by the key
		if w.how == spread {
			c = c.instead(selector{kind: every})
		} else {
			c.path = c.path[1:]
		}
	}
	if w.fn != c.act.fn || c.route&viaField != 0 {
		c.act = &activation{fn: w.fn}
	}
	l.reg, l.block, l.in = w.value, w.block, w.in
	end := func(o origin) {
		l.act = c.act
		t.legs = append(t.legs, l)
		o.cursor = c
		t.found(o)
		t.legs = t.legs[:len(t.legs)-1]
	}
	switch w.how {
	case stored, spread:
		t.along(c, l)
	case made:
		if f := funcOf(w.fn, w.value); f != nil {
			t.returned(c, &activation{fn: f}, 0)
		} else {
			t.unknown(c)
		}
	case decoded:
		end(origin{kind: fromJSON, at: w.in})
	case deposited:
		if len(c.path) == 0 {
			end(origin{typ: w.from.Type, maker: w.from.By})
		}
	case lost:
		t.unknown(c)
	}
}

func isContextCall(in *ir.Instr) bool { return calleeName(in) == "(context.Context).Value" }

// contextValue follows the result of in, a call of Context.Value.
func (t *tracer) contextValue(c cursor, in *ir.Instr) {
	p, ok := contextPlace(c.act.fn, in.Args[1])
	if !ok {
		t.unknown(c)
		return
	}
	t.read(c, p, in)
	t.found(origin{kind: fromElsewhere, cursor: c})
}
