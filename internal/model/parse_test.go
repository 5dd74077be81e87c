package model

import (
	"reflect"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	got, err := parse(`F (s, n) (r) elements
		negarg n >= 1
		case absent; r == nil weak "misses {n}"
		case len(r) + n < cap(s) - 2
		always s != nil`)
	s, n, r := Operand{From: Arg}, Operand{From: Arg, Index: 1}, Operand{From: Result}
	always := Cond{X: s, Rel: NonNil}
	want := &Contract{
		Effect:   Elements,
		Requires: []Requirement{{"negarg", Cond{X: n, Rel: GreaterEq, Off: 1}}},
		Cases: []Case{
			{Match: Absent, Conds: []Cond{{X: r, Rel: Nil, Evidence: Weak, Note: "misses {1}"}, always}},
			{Conds: []Cond{{X: Operand{Result, 0, Len}, Plus: n, Rel: LessEq, Y: Operand{Arg, 0, Cap}, Off: -3}, always}},
		},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v\nwant %+v", got, err, want)
	}
}

func TestParseErrors(t *testing.T) {
	for entry, want := range map[string]string{
		"F (s)":                             "heading",
		"F (s) (r) fast":                    "unknown effect",
		"F (s) (r)\n\tmaybe r >= 0":         "unknown keyword",
		"F (s) (r)\n\tcase r":               "no comparison",
		"F (s) (r)\n\tcase x >= 0":          "not in the heading",
		"F (s) (r)\n\tcase r >= len(x)":     "not in the heading",
		"F (s) (r)\n\tcase r >= nil":        "unknown relation",
		"F (s) (r)\n\tcase r >= 0 \"note\"": "strength",
	} {
		if _, err := parse(entry); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want an error with %q", entry, err, want)
		}
	}
}
