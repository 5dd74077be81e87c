package solve_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/absvet/absvet/internal/concrete/solve"
	"github.com/absvet/absvet/internal/concrete/term"
)

// A problem is a trace over one text, which is variable 0.
type problem struct {
	term.Trace
	text   string
	length term.ID
}

func newProblem(text string) *problem {
	p := &problem{text: text}
	p.Reset()
	_, p.length = p.Declare(term.Domain{Hi: 100, Text: true}, term.Int64, int64(len(text)))
	return p
}

func (p *problem) Text(term.Var) (string, byte)                   { return p.text, 'a' }
func (p *problem) TypeChoice(term.Var, int32, bool) (int64, bool) { return 0, false }
func (p *problem) Free(term.Var) bool                             { return true }

// op applies an operator to a term and a constant.
func (p *problem) op(op term.Op, x term.ID, n int64) term.ID {
	return p.Binary(op, term.Int64, x, p.Terms[x].Value, 0, n)
}

func (p *problem) byteAt(i int) term.ID {
	return p.Unary(term.Convert, term.Int64, p.Byte(0, i, p.text[i]), int64(p.text[i]))
}

func (p *problem) ask(op term.Op, text string, answer int) term.ID {
	return p.Ask(op, term.Question{Span: term.Span{To: len(p.text)}, Text: text}, int64(answer))
}

// flip decides the conditions in turn, and solves for the opposite of the last.
func (p *problem) flip(conds ...term.ID) ([]solve.Edit, bool) {
	for _, cond := range conds {
		p.Decide(term.Decision{Cond: cond})
	}
	s := solve.Solver{Trace: &p.Trace, Input: p, Rand: rand.New(rand.NewPCG(1, 1))}
	return s.Flip(len(conds)-1, p.Terms[conds[len(conds)-1]].Value^1, 0)
}

func TestTexts(t *testing.T) {
	for _, test := range []struct {
		name, text, want string
		conds            func(p *problem) []term.ID
	}{
		{"a longer text", "ab", "abaa", func(p *problem) []term.ID { return []term.ID{p.op(term.Less, p.length, 4)} }},
		{"a number of two bytes", "ab", "\x12\x34", func(p *problem) []term.ID {
			high, low := p.op(term.Shl, p.byteAt(0), 8), p.byteAt(1)
			return []term.ID{p.op(term.Equal, p.Binary(term.Or, term.Int64, high, p.Terms[high].Value, low, p.Terms[low].Value), 0x1234)}
		}},
		{"some bits of a byte", "a", "e", func(p *problem) []term.ID { return []term.ID{p.op(term.Equal, p.op(term.And, p.byteAt(0), 15), 5)} }},
		{"a missing separator", "k=v", "k", func(p *problem) []term.ID { return []term.ID{p.op(term.Less, p.ask(term.Index, "=", 1), 0)} }},
		{"more parts", "x,y", "x,y,1,1", func(p *problem) []term.ID {
			return []term.ID{p.op(term.Equal, p.op(term.Add, p.ask(term.Count, ",", 1), 1), 4)}
		}},
		{"fewer fields", "x y z", "x", func(p *problem) []term.ID { return []term.ID{p.op(term.Equal, p.ask(term.Words, "", 3), 1)} }},
		{"a decimal", "7", "14", func(p *problem) []term.ID {
			return []term.ID{p.op(term.Equal, p.op(term.Mul, p.ask(term.Decimal, "", 7), 3), 42)}
		}},
	} {
		p := newProblem(test.text)
		if edits, exact := p.flip(test.conds(p)...); !exact || len(edits) != 1 || edits[0].Text != test.want {
			t.Errorf("%s: got %+v (exact: %v), want %q", test.name, edits, exact, test.want)
		}
	}
}

func TestEarlierConditionsAreMended(t *testing.T) {
	p := newProblem("\x01ab")
	size := p.byteAt(0)
	fits := p.Binary(term.Less, term.Int64, size, 1, p.length, 3)
	edits, exact := p.flip(fits, p.op(term.Equal, size, 9))
	if !exact || len(edits) != 1 || !strings.HasPrefix(edits[0].Text, "\x09") || len(edits[0].Text) <= 9 {
		t.Errorf("got %+v (exact: %v), want a size of 9 in a longer text", edits, exact)
	}
}

func TestAContradictionIsNotExact(t *testing.T) {
	p := newProblem("abcd")
	if edits, exact := p.flip(p.op(term.Less, p.length, 3), p.op(term.Less, p.length, 2)); exact {
		t.Errorf("%+v is not both 3 or longer and shorter than 2", edits)
	}
}
