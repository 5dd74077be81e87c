package library

import (
	"reflect"
	"strings"

	"github.com/absvet/absvet/internal/concrete/exec"
)

// printByMethod lets x print itself, and reports whether it has a method for that.
func (p *printer) printByMethod(x operand, verb rune) bool {
	m := p.Machine
	if verb == 'w' {
		if !p.wraps || !m.Implements(x.t, m.Error) {
			p.badVerb(x, verb)
			return true
		}
		verb = 'v'
	}
	if x.t.Pkg == "" && x.t.Kind != reflect.Pointer && x.t.Kind != reflect.Struct {
		return false
	}
	if fn := m.Method(x.t, "Format"); fn != nil && fn.Sig == m.FuncOf([]*exec.Type{m.Named("fmt", "State"), m.Basic(reflect.Int32)}) {
		state := p.newState()
		failure := m.Try(func() { m.Call(fn, x.v, m.Box(p.library.stateType(m), state), exec.Int(int(verb))) })
		p.writeText(m.TextOf(m.Get(state.At(stateOutput))))
		p.printPanic(failure, x, verb, "Format")
		return true
	}
	names, as := []string{"Error", "String"}, verb
	if p.goSyntax {
		names, as = []string{"GoString"}, 's'
	} else if !strings.ContainsRune(textVerbs, verb) {
		return false
	}
	for _, name := range names {
		if fn := methodOf(m, x.t, name, nil, m.Basic(reflect.String)); fn != nil {
			p.printPanic(m.Try(func() { p.printText(m.TextOf(m.Call(fn, x.v)[0]), as) }), x, verb, name)
			return true
		}
	}
	return false
}

// printPanic prints what fmt has recovered from a method of x, if anything.
func (p *printer) printPanic(failure *exec.Panic, x operand, verb rune, method string) {
	switch {
	case failure == nil:
	case x.t.Kind == reflect.Pointer && x.v.Nil():
		p.write("<nil>")
	case p.recovering:
		p.Panic(failure.Value)
	default:
		saved := p.directive
		p.write("%!" + string(verb) + "(PANIC=" + method + " method: ")
		p.directive, p.recovering = directive{}, true
		p.printOperand(failure.Value, 'v')
		p.directive, p.recovering = saved, false
		p.write(")")
	}
}

// The cells of a fmt.State. Width and precision are each followed by whether they are present.
const (
	stateOutput    = 0
	stateFlags     = 1
	stateWidth     = 2
	statePrecision = 4
)

func (p *printer) newState() exec.Value {
	flags := p.flags
	if p.goSyntax {
		flags += "#"
	}
	if p.fieldNames {
		flags += "+"
	}
	return p.Record(exec.Value{}, p.String(flags), exec.Int(p.width), exec.Bool(p.hasWidth), exec.Int(p.precision), exec.Bool(p.hasPrecision))
}

// stateType returns the dynamic type of the fmt.State that a Format method is given.
func (l *Library) stateType(m *exec.Machine) *exec.Type {
	if l.state != nil {
		return l.state
	}
	integer, boolean := m.Basic(reflect.Int), m.Basic(reflect.Bool)
	l.state = m.NewType("fmt", "state", m.PointerTo(integer))
	write := func(c *exec.Call) {
		output := c.Args[0].At(stateOutput)
		c.Set(output, c.Append(c.Basic(reflect.Uint8), c.Get(output), c.Args[1]))
		c.Return(c.Args[1].Length())
	}
	m.AddMethod(l.state, "Write", transferType(m), write)
	m.AddMethod(l.state, "WriteString", m.FuncOf([]*exec.Type{m.Basic(reflect.String)}, integer, m.Error), write)
	m.AddMethod(l.state, "Flag", m.FuncOf([]*exec.Type{integer}, boolean), func(c *exec.Call) {
		c.Return(exec.Bool(strings.ContainsRune(c.Get(c.Args[0].At(stateFlags)).Text(), rune(c.Args[1].N))))
	})
	for i, name := range []string{"Width", "Precision"} {
		cell := [...]int32{stateWidth, statePrecision}[i]
		m.AddMethod(l.state, name, m.FuncOf(nil, integer, boolean), func(c *exec.Call) {
			c.Return(c.Get(c.Args[0].At(cell)), c.Get(c.Args[0].At(cell+1)))
		})
	}
	return l.state
}
