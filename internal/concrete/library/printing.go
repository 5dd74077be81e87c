package library

import (
	"reflect"
	"slices"

	"github.com/absvet/absvet/internal/concrete/exec"
)

// addPrinting adds the printing functions of package fmt: each style of formatting, to each destination.
func (l *Library) addPrinting() {
	for _, style := range []string{"", "ln", "f"} {
		// format returns the text of the arguments from the first on.
		format := func(c *exec.Call, first int) exec.Text {
			p := printer{Machine: c.Machine, library: l}
			if operands := p.operands(c.Args[len(c.Args)-1]); style == "f" {
				p.printf(c.TextOf(c.Args[first]), operands)
			} else {
				p.printList(operands, style == "ln")
			}
			return p.result()
		}
		l.define("fmt.", map[string]exec.Native{
			"Sprint" + style: func(c *exec.Call) { c.Return(c.NewString(format(c, 0))) },
			"Fprint" + style: func(c *exec.Call) { c.Return(c.Invoke(c.Args[0], "Write", c.NewBytes(format(c, 1)))...) },
			"Append" + style: func(c *exec.Call) { c.Return(c.Append(c.Basic(reflect.Uint8), c.Args[0], c.NewString(format(c, 1)))) },
			"Print" + style: func(c *exec.Call) {
				stdout := loadVariable(c.Machine, "os", "Stdout")
				c.Return(callNamed(c.Machine, "os", "File.WriteString", stdout, c.NewString(format(c, 0)))...)
			},
		})
	}
	l.natives["fmt.Errorf"] = l.errorf
}

func (l *Library) errorf(c *exec.Call) {
	m := c.Machine
	p := printer{Machine: m, library: l, wraps: true}
	operands := p.operands(c.Args[1])
	p.printf(m.TextOf(c.Args[0]), operands)
	message := m.NewString(p.result())
	var causes []exec.Value
	for _, i := range slices.Compact(slices.Sorted(slices.Values(p.wrapped))) {
		if t, _ := m.Unbox(operands[i]); t != nil && m.Implements(t, m.Error) {
			causes = append(causes, operands[i])
		}
	}
	switch len(p.wrapped) {
	case 0:
		c.Return(newStructure(m, m.Named("errors", "errorString")).set("s", message).boxed())
	case 1:
		c.Return(newStructure(m, m.Named("fmt", "wrapError")).set("msg", message).set("err", append(causes, exec.Value{})[0]).boxed())
	default:
		err := newStructure(m, m.Named("fmt", "wrapErrors")).set("msg", message)
		if causes != nil {
			err.set("errs", m.NewSlice(m.Error, causes...))
		}
		c.Return(err.boxed())
	}
}

// A printer is one call of a printing function.
type printer struct {
	*exec.Machine
	library *Library
	directive

	parts []exec.Text // the output so far
	plain []byte      // and the rest of it, which has no terms

	wraps      bool  // %w is allowed
	wrapped    []int // the operands of %w
	complaint  bool  // a bad verb's operand is being printed, without its methods
	recovering bool  // the value of a panic is being printed
}

func (p *printer) operands(list exec.Value) []exec.Value {
	return p.Elements(list, anyType(p.Machine))
}

func (p *printer) write(s string) {
	p.Reserve(int64(len(s)))
	p.plain = append(p.plain, s...)
}

func (p *printer) writeText(t exec.Text) {
	if t.Terms == nil && t.Length == 0 {
		p.write(t.S)
		return
	}
	p.parts, p.plain = append(p.parts, exec.Text{S: string(p.plain)}, t), p.plain[:0]
}

func (p *printer) result() exec.Text {
	rest := exec.Text{S: string(p.plain)}
	if p.parts == nil {
		return rest
	}
	return p.Join(append(p.parts, rest)...)
}

// printList prints as Println does, or else as Print.
func (p *printer) printList(operands []exec.Value, line bool) {
	spaced := false
	for i, v := range operands {
		t, _ := p.Unbox(v)
		text := t != nil && t.Kind == reflect.String
		if i > 0 && (line || spaced && !text) {
			p.write(" ")
		}
		p.printOperand(v, 'v')
		spaced = !text
	}
	if line {
		p.write("\n")
	}
}
