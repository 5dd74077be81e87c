package fixpoint_test

import (
	"testing"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/fixpoint"
)

// counters holds the values of i and j.
type counters [2]interval.Interval

// nest is this program, with its nodes numbered:
//
//	for i := 0; i < 10; i++ { // 0; 1; 4
//		for j := 0; j < i; j++ { // ; 2; 3
//		}
//	}
//	if i > 10 { // 5
//		// 6
//	}
type nest struct{ visits [7]int }

var nestGraph = graph{{1}, {2, 5}, {3, 4}, {2}, {1}, {6}, {}}

func (*nest) Bottom() counters         { return counters{interval.Bottom(), interval.Bottom()} }
func (*nest) IsBottom(s counters) bool { return s[0].IsEmpty() || s[1].IsEmpty() }
func (*nest) Unreached(int)            {}

func (*nest) Join(_ int, a, b counters) counters { return counters{a[0].Join(b[0]), a[1].Join(b[1])} }

func (p *nest) Widen(node int, old, next counters, round int) (counters, bool) {
	state := p.Join(node, old, next)
	if round >= 0 {
		state = counters{old[0].Widen(next[0], nil), old[1].Widen(next[1], nil)}
	}
	return state, state != old
}

func (p *nest) Transfer(node int, in counters, emit func(int, counters)) {
	p.visits[node]++
	below := func(n int64) interval.Interval { return interval.Interval{Lo: interval.NegInf, Hi: n - 1} }
	from := func(n int64) interval.Interval { return interval.Interval{Lo: n, Hi: interval.Inf} }
	switch i, j := in[0], in[1]; node {
	case 0:
		emit(0, counters{interval.Of(0), j})
	case 1:
		emit(0, counters{i.Meet(below(10)), interval.Of(0)})
		emit(1, counters{i.Meet(from(10)), j})
	case 2:
		emit(0, counters{i, j.Meet(below(i.Hi))})
		emit(1, in)
	case 3:
		emit(0, counters{i, j.Shift(1)})
	case 4:
		emit(0, counters{i.Shift(1), interval.Of(0)}) // j is dead
	case 5:
		emit(0, counters{i.Meet(from(11)), j})
	}
}

func TestNestedLoopsKeepTheirBounds(t *testing.T) {
	p := new(nest)
	in, _ := fixpoint.Solve(nestGraph.order(), p, counters{}, fixpoint.Config{Narrowings: 1})
	if i, j := in[3][0].String(), in[3][1].String(); i != "[0, 9]" || j != "[0, 8]" {
		t.Errorf("in the inner loop i = %s and j = %s", i, j)
	}
	if i := in[5][0]; i != interval.Of(10) || !p.IsBottom(in[6]) {
		t.Errorf("after the loops i = %v", i)
	}
	if want := [7]int{1, 3, 7, 6, 3, 1, 0}; p.visits != want {
		t.Errorf("the nodes had %v visits, want %v", p.visits, want)
	}
}

func TestDelayPutsOffWidening(t *testing.T) {
	for delay, want := range map[int]string{9: "[10, +inf]", 10: "[10, 10]"} {
		in, _ := fixpoint.Solve(nestGraph.order(), new(nest), counters{}, fixpoint.Config{Delay: delay})
		if got := in[5][0].String(); got != want {
			t.Errorf("with delay %d and no narrowing, i = %s, want %s", delay, got, want)
		}
	}
}

func TestBudget(t *testing.T) {
	for limit, want := range map[int]bool{1: false, 20: false, 21: true} {
		if _, ok := fixpoint.Solve(nestGraph.order(), new(nest), counters{}, fixpoint.Config{Narrowings: 1, MaxVisits: limit}); ok != want {
			t.Errorf("with %d visits ok = %t", limit, ok)
		}
	}
}
