package library

import (
	"math"
	"reflect"
	"strings"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
)

// addText adds the natives for text and numbers. Most take a string or a byte slice alike.
func (l *Library) addText() {
	l.addSearching()
	l.addSplitting()
	l.addRewriting()
	l.addRunes()
	l.addNumerals()
	l.addMath()
	l.addFormats()
	l.addHashing()
	l.addRegexp()
}

// addTwins adds the function of a name in both strings and bytes.
func (l *Library) addTwins(name string, native exec.Native) {
	for _, pkg := range []string{"strings.", "bytes.", "internal/stringslite."} {
		l.natives[pkg+name] = native
	}
}

// textVariable gives values to the variables that describe the processor. It has no
// extensions, so the code that asks takes its portable path.
func textVariable(name string) (exec.Value, bool) {
	if name == "internal/bytealg.MaxLen" {
		return exec.Int(31), true
	}
	return exec.Value{}, strings.HasPrefix(name, "internal/cpu.")
}

// onBytes reports whether the first parameter is a byte slice rather than a string.
func onBytes(c *exec.Call) bool { return c.Func.Sig.In[0].Kind == reflect.Slice }

// spendProduct charges for x*y/per steps.
func spendProduct(c *exec.Call, x, y, per int) {
	c.Spend(int(min(float64(x)*float64(y)/float64(per), math.MaxInt32)))
}

// readText returns the bytes of a string or a byte slice, and charges for one pass over them.
func readText(c *exec.Call, v exec.Value) string {
	c.Spend(v.Len() / 4)
	return c.TextOf(v).S
}

// textWindow returns v[from:to] for reading only. Unlike Cut, it adds nothing to the trace.
func textWindow(v exec.Value, from, to int) exec.Value {
	if from == 0 && to == v.Len() {
		return v
	}
	return exec.Value{Obj: v.Obj, Off: v.Off + int32(from), N: int64(to - from)}
}

// clipped returns a string as it is, and a byte slice with no spare capacity.
func clipped(v exec.Value) exec.Value {
	if v.Cap() > 0 {
		v.N = int64(v.Len()) | int64(v.Len())<<32
	}
	return v
}

// bytesLike returns a copy of a slice of the host, with its capacity, and with the terms of t.
func bytesLike(c *exec.Call, b []byte, t exec.Text) exec.Value {
	if b == nil {
		return exec.Value{Sym: t.Length}
	}
	elem := c.Basic(reflect.Uint8)
	t.S = string(b)
	v := c.MakeSlice(elem, len(b), cap(b))
	c.Copy(elem, v, c.NewString(t))
	v.Sym = t.Length
	return v
}

// negated returns !cond.
func negated(c *exec.Call, cond exec.Value) exec.Value {
	return exec.Value{N: cond.N ^ 1, Sym: c.Not(cond.Sym)}
}

// notNegative returns n >= 0.
func notNegative(c *exec.Call, n exec.Value) exec.Value {
	return c.Compute(term.Less, exec.Int(-1), n)
}

// linkedInt returns n as a value that rises and falls with the term x.
func linkedInt(c *exec.Call, n int64, x term.ID) exec.Value {
	return exec.Value{N: n, Sym: c.Trace.Unary(term.Linked, term.Int64, x, n)}
}

// calledByOwn reports whether the caller is in a package under test.
func calledByOwn(c *exec.Call) bool { return c.Top() == nil || c.Top().Func.Own }

// wishText asks the search to try a run in which v is text. Only the packages under
// test get wishes, since each costs a run.
func wishText(c *exec.Call, v exec.Value, text string, rank int) {
	if _, ok := c.Span(v); ok && calledByOwn(c) && (v.Len() != len(text) || c.TextOf(v).S != text) {
		c.Decide(term.Wish, c.Ask(term.Is, v, text, 0).Sym, rank)
	}
}

// askInside is Ask for Index, Last, Count and Words. Where v is input joined with other
// text, it asks about the first piece of input, and measure gives the answer for that piece.
func askInside(c *exec.Call, op term.Op, v exec.Value, text string, answer int, measure func(s, text string) int) exec.Value {
	whole := c.Ask(op, v, text, int64(answer))
	if whole.Sym > 0 || v.Sym <= 0 || !c.Trace.Open() {
		return whole
	}
	const reach = 256
	t := c.TextOf(textWindow(v, 0, min(v.Len(), reach)))
	from, to := firstPiece(&c.Trace, t.Terms)
	if from == to {
		return whole
	}
	local := measure(t.S[from:to], text)
	if (op == term.Index || op == term.Last) && answer >= 0 && (local < 0 || from+local != answer) {
		return whole
	}
	part := c.Ask(op, textWindow(v, from, to), text, int64(local))
	if local == answer {
		return part
	}
	return c.Compute(term.Add, part, exec.Int(answer-local))
}

// firstPiece returns the bounds of the first run of bytes that are neighbours in the input.
func firstPiece(trace *term.Trace, terms []term.ID) (from, to int) {
	for from, x := range terms {
		text, start, ok := trace.Origin(x)
		if !ok {
			continue
		}
		for to = from + 1; to < len(terms); to++ {
			if other, at, ok := trace.Origin(terms[to]); !ok || other != text || at != start+to-from {
				break
			}
		}
		return from, to
	}
	return 0, 0
}
