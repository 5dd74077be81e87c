package witness

import (
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
)

// wander returns an input near that of the last run, or one that has reached new code.
// It finds what needs several conditions at once, and what the solver cannot see.
func (x *exploration) wander(r *run, in input) input {
	if x.rand.IntN(5) == 0 || r.end.Detail == rejected || r.end.Why != exec.Returned && x.rand.IntN(2) == 0 {
		// The later ones go deeper.
		other := x.corpus[max(x.rand.IntN(len(x.corpus)), x.rand.IntN(len(x.corpus)))]
		if x.rand.IntN(3) == 0 {
			other = cross(other, in)
		}
		if slices.ContainsFunc(other, func(s setting) bool { return in.find(s.key) < 0 }) && x.rand.IntN(2) == 0 {
			return other
		}
		in = other
	}
	if x.rand.IntN(12) == 0 {
		if again, ok := x.twice(r, r.trimmed()); ok {
			return again
		}
	}
	path := x.m.Trace.Path
	for range 3 {
		if len(path) == 0 || x.rand.IntN(5) < 2 {
			break
		}
		i := x.rand.IntN(len(path))
		if i < r.prelude && r.prelude < len(path) && x.rand.IntN(4) > 0 {
			i = r.prelude + x.rand.IntN(len(path)-r.prelude)
		}
		if d := path[i]; d.Role == term.Branch || d.Role == term.Wish {
			if edits, _ := x.solver.Flip(i, x.m.Trace.Terms[d.Cond].Value^1, x.rand.IntN(2)); edits != nil {
				return r.apply(in, edits)
			}
		}
	}
	for range 1 + x.rand.IntN(2) {
		if n := x.mutable(r); n != nil {
			if i := in.find(n.key); i >= 0 {
				defer func(c choice) { n.choice = c }(n.choice)
				n.choice = in[i].choice
			}
			c := x.mutate(r, n)
			in = in.with(n, c).repeating(n, c.n)
		}
	}
	return in
}

// cross returns a with those choices of b that it lacks.
func cross(a, b input) input {
	a = slices.Clip(a)
	for _, s := range b {
		if a.find(s.key) < 0 {
			a = append(a, s)
		}
	}
	return a
}

// mutable picks a node to change. The solver cannot see calls, and sees only part of what a text does.
func (x *exploration) mutable(r *run) (picked *node) {
	total := 0
	for _, n := range r.all() {
		weight := 2
		switch {
		case !n.chosen || n.domain.Lo == n.domain.Hi || n.origin == guessed:
			continue
		case n.role == asSetup && n.parent.role == asReceiver, n.variadic:
			weight = 6
		case n.domain.Text && n.form != formDecoded:
			weight = 5
		case n.role == asSetup:
			weight = 1
		}
		if n.key == n.local { // it is not the argument of a constructor, which has had its turn as an entry
			weight *= 4
		}
		if total += weight; x.rand.IntN(total) < weight {
			picked = n
		}
	}
	return picked
}

func oneOf[T string | int64 | int](x *exploration, list ...T) T { return list[x.rand.IntN(len(list))] }

func (x *exploration) mutate(r *run, n *node) choice {
	d := n.domain
	switch {
	case d.Text:
		return choice{text: x.mutateText(n.choice.text, n.typ == nil || n.typ.Kind != reflect.String)}
	case n.role == asSetup && n.parent != r.world:
		return choice{n: x.pickMove(n)}
	case n.form == formNumber && d.Hi > 1:
		return choice{n: max(d.Lo, min(d.Hi, x.mutateNumber(n)))}
	case n.typ != nil && n.typ.Kind == reflect.Slice:
		return choice{n: oneOf[int64](x, 0, 1, 2, 2, 3, 4)}
	case d.Hi > byType:
		d.Hi = int64(max(n.count, 1))
	}
	if d.Lo == 0 && n.typ != nil && n.typ.Nilable() && n.role != asSequel && n.role != asFailure && !r.mayBeNil(n) && d.Hi > 0 {
		d.Lo = 1
	}
	return choice{n: d.Lo + x.rand.Int64N(d.Hi-d.Lo+1)}
}

// twice returns the input in which the entry is first called as it was in this run, and then with plainer arguments.
func (x *exploration) twice(r *run, in input) (input, bool) {
	recv := r.root.kid(asReceiver)
	if recv == nil || !r.started {
		return nil, false
	}
	i := slices.IndexFunc(recv.kids, func(n *node) bool { return n.role == asSetup && n.empty() })
	if i < 0 {
		return nil, false
	}
	setup, name := recv.kids[i], x.entry.fn.Name[strings.LastIndexByte(x.entry.fn.Name, '.')+1:]
	k := slices.IndexFunc(x.movesOn(setup.typ), func(m move) bool { return m.name == name })
	if k < 0 {
		return nil, false
	}
	call := mix(setup.key, labelOf(asCall, name, 0))
	for _, n := range r.all() {
		if arg := n.argument(); arg != nil && arg.parent == r.root && n.unusual() && x.rand.IntN(3) > 0 {
			in = in.without(n.key)
		}
	}
	for _, n := range r.root.kids {
		if n.role == asArgument {
			in = in.copying(n, mix(call, labelOf(n.role, n.name, n.index)))
		}
	}
	return in.with(setup, choice{n: int64(k + 1)}), true
}

// pickMove prefers moves that matter.
func (x *exploration) pickMove(n *node) int64 {
	moves := x.movesOn(n.typ)
	k := x.rand.IntN(len(moves))
	for range 12 {
		if x.matters(moves[k]) {
			break
		}
		k = x.rand.IntN(len(moves))
	}
	return int64(k + 1)
}

func (x *exploration) mutateNumber(n *node) int64 {
	if values := x.enumeration(n.typ); values != nil {
		return oneOf(x, values...)
	}
	if len(x.entry.numbers) > 0 && x.rand.IntN(3) == 0 {
		return oneOf(x, x.entry.numbers...) + x.rand.Int64N(3) - 1
	}
	if n.origin == hidden {
		return x.rand.Int64N(4)
	}
	return oneOf[int64](x, 0, 0, 2, 3, 10, 100, -1, n.choice.n+1, n.choice.n-1, math.MaxInt32, math.MaxInt64)
}

func (x *exploration) mutateText(text string, binary bool) string {
	at := x.rand.IntN(len(text) + 1)
	end := at + x.rand.IntN(len(text)-at+1)
	piece := oneOf(x, " ", "\n", "a", "0", "1", "-", ".", "/", ":", ",", "=", `"`, "\\", "%", "é", "\r\n", "\t", "-1", "aaaa")
	switch pick := x.rand.IntN(6); {
	case pick < 2 && len(x.entry.words) > 0:
		piece = oneOf(x, x.entry.words...)
	case pick == 2 && len(x.entry.numbers) > 0:
		piece = string([]byte{byte(oneOf(x, x.entry.numbers...))})
	case pick == 3 && binary:
		piece = oneOf(x, "\x00", "\x01", "\x7f", "\x80", "\xff", "\xff\xff\xff\xff", "\x00\x00\x00\x00", "\x00\x00\x00\x01",
			strings.Repeat("\xff", 9)+"\x01", strings.Repeat("\xff", 9)+"\x7f", "\xff\xff\xff\xff\x0f")
	}
	switch x.rand.IntN(9) {
	case 0:
		text = text[:at]
	case 1:
		text = text[:at] + text[end:]
	case 2:
		text = text[:end] + text[at:]
	case 3:
		text = piece
	case 4:
		text += piece
	case 5:
		text = text[:at] + piece + text[min(at+len(piece), len(text)):]
	case 6:
		text = text[:at] + piece + text[end:]
	case 7:
		text += oneOf(x, "\n", ",", " ") + text
	default:
		text = text[:at] + piece + text[at:]
	}
	return text[:min(len(text), maxText)]
}
