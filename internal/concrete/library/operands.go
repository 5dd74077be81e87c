package library

import (
	"cmp"
	"fmt"
	"math/bits"
	"reflect"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/concrete/exec"
)

// An operand is a value that is being printed.
type operand struct {
	t      *exec.Type
	v      exec.Value
	hidden bool // it was reached through a field that is not exported, so its methods are not called
}

// printOperand prints an interface value that was an argument.
func (p *printer) printOperand(boxed exec.Value, verb rune) {
	t, v := p.Unbox(boxed)
	x := operand{t: t, v: v}
	switch {
	case t == nil && (verb == 'v' || verb == 'T'):
		p.pad("<nil>")
	case t == nil:
		p.write("%!" + string(verb) + "(<nil>)")
	case verb == 'T':
		p.printText(exec.Text{S: typeString(t)}, 's')
	case verb == 'p':
		p.printPointer(x, verb)
	case t.Is("reflect", "Value"):
		if r := p.library.mirror.open(p.Machine, v); r.t == nil {
			p.write("<invalid reflect.Value>")
		} else {
			p.print(operand{r.t, r.load(), r.readOnly()}, verb, true)
		}
	case (verb == 'v' || verb == 'w') && t == p.SliceOf(p.Basic(reflect.Uint8)):
		p.printElements(x, "[]byte", verb)
	default:
		p.print(x, verb, true)
	}
}

// host formats a value of a predeclared type.
func (p *printer) host(d directive, verb rune, v any) string {
	p.Reserve(int64(d.width + d.precision))
	return fmt.Sprintf(d.spell(verb), v)
}

func (p *printer) pad(s string) {
	d := p.directive
	d.hasPrecision = false
	p.write(p.host(d, 's', s))
}

func (p *printer) printText(t exec.Text, verb rune) {
	if (verb == 's' || verb == 'v' && !p.goSyntax) && p.width == 0 && !p.hasPrecision {
		p.writeText(t)
		return
	}
	p.Spend(len(t.S) / 8)
	p.printScalar(t.S, verb)
}

// printScalar prints a value of the host with a verb that suits it.
func (p *printer) printScalar(v any, verb rune) {
	if !p.complaint {
		p.write(p.host(p.directive, verb, v))
		return
	}
	// In a complaint the flags keep the meaning they had for the bad verb, as they do in the host's.
	if p.goSyntax {
		p.write(p.host(p.directive, 'v', v))
	} else {
		_, value, _ := strings.Cut(p.host(p.directive, 'z', v), "=")
		p.write(strings.TrimSuffix(value, ")"))
	}
}

func (p *printer) badVerb(x operand, verb rune) {
	p.write("%!" + string(verb) + "(" + typeString(x.t) + "=")
	p.complaint = true
	p.print(x, 'v', true)
	p.complaint = false
	p.write(")")
}

// scalar returns a value as the host holds it, and the verbs that suit it. It returns no verbs for other kinds.
func (p *printer) scalar(x operand) (v any, verbs string) {
	const integers, floats = "vdboOxXcqU", "vbgGxXfFeE"
	switch kind := x.t.Kind; {
	case kind == reflect.Bool:
		return x.v.N != 0, "vt"
	case x.t.Integer() && x.t.Shape.Signed:
		return x.v.N, integers
	case x.t.Integer():
		return uint64(x.v.N), integers
	case kind == reflect.Float32:
		return float32(x.v.Float()), floats
	case kind == reflect.Float64:
		return x.v.Float(), floats
	case kind == reflect.Complex64:
		return complex64(p.Complex(x.v)), floats
	case kind == reflect.Complex128:
		return p.Complex(x.v), floats
	}
	return nil, ""
}

const textVerbs = "vsxXq"

// print prints x, which is the whole operand if it is outermost.
func (p *printer) print(x operand, verb rune, outermost bool) {
	p.Spend(2)
	if x.t.Kind == reflect.Interface {
		t, v := p.Unbox(x.v)
		switch {
		case t != nil:
			p.print(operand{t, v, x.hidden}, verb, false)
		case p.goSyntax:
			p.write(typeString(x.t) + "(nil)")
		default:
			p.write("<nil>")
		}
		return
	}
	if !x.hidden && !p.complaint && p.printByMethod(x, verb) {
		return
	}
	v, verbs := p.scalar(x)
	switch kind := x.t.Kind; {
	case kind == reflect.Invalid:
		p.Stop(exec.Unsupported, "a type of "+x.t.Pkg)
	case kind == reflect.String && strings.ContainsRune(textVerbs, verb):
		p.printText(p.TextOf(x.v), verb)
	case strings.ContainsRune(verbs, verb):
		p.printScalar(v, verb)
	case kind == reflect.String || verbs != "":
		p.badVerb(x, verb)
	default:
		leave := p.Descend()
		p.printComposite(x, verb, outermost)
		leave()
	}
}

func (p *printer) printComposite(x operand, verb rune, outermost bool) {
	switch x.t.Kind {
	case reflect.Struct:
		p.printStruct(x, verb)
	case reflect.Map:
		p.printMap(x, verb)
	case reflect.Slice, reflect.Array:
		if x.t.Elem.Kind != reflect.Uint8 || verb == 'v' || !strings.ContainsRune(textVerbs, verb) {
			p.printElements(x, "", verb)
		} else if x.t.Kind == reflect.Slice {
			p.printText(p.TextOf(x.v), verb)
		} else {
			p.printText(p.TextOf(exec.Value{Obj: x.v.Obj, Off: x.v.Off, N: x.t.Len}), verb)
		}
	case reflect.Pointer:
		if k := x.t.Elem.Kind; outermost && !x.v.Nil() && (k == reflect.Struct || k == reflect.Map || k == reflect.Slice || k == reflect.Array) {
			p.write("&")
			p.print(operand{x.t.Elem, p.Load(x.v, x.t.Elem), x.hidden}, verb, false)
			return
		}
		fallthrough
	default:
		p.printPointer(x, verb)
	}
}

// enclose prints n items between brackets, or in Go's syntax as a literal of the type with that name.
func (p *printer) enclose(x operand, name, open, end string, n int, item func(i int)) {
	separator := " "
	if p.goSyntax {
		if name == "" {
			name = typeString(x.t)
		}
		if x.t.Nilable() && x.v.Nil() {
			p.write(name + "(nil)")
			return
		}
		open, separator, end = name+"{", ", ", "}"
	}
	p.write(open)
	for i := range n {
		if i > 0 {
			p.write(separator)
		}
		item(i)
	}
	p.write(end)
}

func (p *printer) printStruct(x operand, verb rune) {
	p.enclose(x, "", "{", "}", len(x.t.Fields), func(i int) {
		f := x.t.Fields[i]
		if p.goSyntax || p.fieldNames {
			p.write(f.Name + ":")
		}
		p.print(operand{f.Type, p.Field(x.v, x.t, i), x.hidden || !f.Exported()}, verb, false)
	})
}

func (p *printer) printElements(x operand, name string, verb rune) {
	n, elem := int(x.t.Len), x.t.Elem
	if x.t.Kind == reflect.Slice {
		n = x.v.Len()
	}
	p.enclose(x, name, "[", "]", n, func(i int) {
		p.print(operand{elem, p.Part(x.v, int32(i)*elem.Size(), elem), x.hidden}, verb, false)
	})
}

func (p *printer) printMap(x operand, verb rune) {
	var entries [][2]exec.Value
	for key, value := range p.Entries(x.v) {
		entries = append(entries, [2]exec.Value{key, value})
	}
	p.Spend(len(entries) * bits.Len(uint(len(entries))))
	slices.SortStableFunc(entries, func(a, b [2]exec.Value) int { return p.compareKeys(x.t.Key, a[0], b[0]) })
	p.enclose(x, "", "map[", "]", len(entries), func(i int) {
		p.print(operand{x.t.Key, entries[i][0], x.hidden}, verb, false)
		p.write(":")
		p.print(operand{x.t.Elem, entries[i][1], x.hidden}, verb, false)
	})
}

// compareKeys gives the order in which the entries of a map are printed.
func (p *printer) compareKeys(t *exec.Type, a, b exec.Value) (order int) {
	switch {
	case t.Kind == reflect.String:
		return cmp.Compare(a.Text(), b.Text())
	case t.Floating():
		return cmp.Compare(a.Float(), b.Float())
	case t.Kind == reflect.Struct:
		for i := 0; i < len(t.Fields) && order == 0; i++ {
			order = p.compareKeys(t.Fields[i].Type, p.Field(a, t, i), p.Field(b, t, i))
		}
		return order
	case t.Aggregate():
		part := cmp.Or(t.Elem, p.Basic(reflect.Float64))
		for cell := int32(0); cell < t.Size() && order == 0; cell += part.Size() {
			p.Spend(1)
			order = p.compareKeys(part, p.Part(a, cell, part), p.Part(b, cell, part))
		}
		return order
	case t.Kind == reflect.Interface && a.N == b.N && a.N != 0:
		dynamic, x := p.Unbox(a)
		_, y := p.Unbox(b)
		return p.compareKeys(dynamic, x, y)
	case t.Integer() && !t.Shape.Signed:
		return cmp.Compare(uint64(a.N), uint64(b.N))
	}
	return cmp.Or(cmp.Compare(a.N, b.N), cmp.Compare(a.Address(), b.Address()))
}

func (p *printer) printPointer(x operand, verb rune) {
	if !x.t.Nilable() || x.t.Kind == reflect.Interface || !strings.ContainsRune("vpbodxX", verb) {
		p.badVerb(x, verb)
		return
	}
	address, d := p.library.address(p.Machine, x.t, x.v), p.without("#")
	if !p.has('#') {
		d.flags += "#"
	}
	switch {
	case verb != 'v' && verb != 'p':
		p.printScalar(address, verb)
	case verb == 'v' && p.goSyntax && address == 0:
		p.write("(" + typeString(x.t) + ")(nil)")
	case verb == 'v' && p.goSyntax:
		p.write("(" + typeString(x.t) + ")(" + p.host(d, 'x', address) + ")")
	case verb == 'v' && address == 0:
		p.pad("<nil>")
	default:
		p.write(p.host(d, 'x', address))
	}
}

// address returns the number that a pointer, slice, map, channel or function is.
func (l *Library) address(m *exec.Machine, t *exec.Type, v exec.Value) uint64 {
	if t.Kind == reflect.Func && !v.Nil() {
		return uint64(l.symbols.entry(m.FuncOfValue(v)))
	}
	return v.Address()
}
