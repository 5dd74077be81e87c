package a

import (
	"bytes"
	"io"
	"os"
)

type token struct {
	kind  int
	value any
}

const (
	number = iota
	word
	flag
)

type Lexer struct{ tokens []token }

func (l *Lexer) emit(kind int, value any) { l.tokens = append(l.tokens, token{kind, value}) }

func (l *Lexer) Lex(s string) {
	l.emit(number, 1)
	l.emit(word, s)
	l.emit(flag, true)
	l.emit(flag, "true")
}

func (l *Lexer) Size() (n int) {
	for _, t := range l.tokens {
		switch t.kind {
		case number:
			n += t.value.(int)
		case word:
			n += len(t.value.(string))
		case flag:
			if t.value.(bool) { // fails, and is only possible
				n++
			}
		}
	}
	return n
}

// That types mix in a field is no evidence: the caller knows what it has lexed.
func (l *Lexer) First() int { return l.tokens[0].value.(int) }

type Machine struct{ stack []any }

func (m *Machine) Run() int {
	m.stack = append(m.stack, "", 1)
	return m.stack[len(m.stack)-1].(int)
}

// This field is no union: the package only ever wants one type of it.
type Output struct{ w io.Writer }

func ToFile(f *os.File) *Output { return &Output{f} }
func ToMemory() *Output         { return &Output{new(bytes.Buffer)} }

func (o *Output) Close() error { return o.w.(io.Closer).Close() } // want `has type \*bytes\.Buffer`
