package summary_test

import (
	"go/types"
	"reflect"
	"testing"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/prove"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/abstract/suspect"
	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/lower/lowertest"
	"github.com/absvet/absvet/internal/wire"
)

const source = `package p

type List struct{ Items []int }

type failure struct{}

func (failure) Error() string { return "" }

func New(n int) (*List, error) {
	if n < 0 {
		return nil, failure{}
	}
	return &List{make([]int, n)}, nil
}

func (l *List) Set(i, v int) { l.Items[i] = v }

func Digit(n uint) int { return int(n % 10) }

func Fail() { panic("failed") }
`

// export returns the fact of src, and its functions by name.
func export(t *testing.T, src string) (summary.Table, map[string]*types.Func) {
	t.Helper()
	prog := lowertest.Source(t, src)
	code := machine.New(prog, config.Default(), func(*types.Func) *summary.Summary { return nil })
	p := suspect.New(code, prove.New(code))
	summaries, funcs := map[string]*summary.Summary{}, map[string]*types.Func{}
	for _, fn := range prog.Funcs {
		if fn.Object != nil && !fn.Synthetic && len(fn.Blocks) > 0 {
			name := summary.Name(fn.Object)
			summaries[name], funcs[name] = p.Summary(fn), fn.Object
		}
	}
	return summary.NewTable(summaries), funcs
}

func TestTableSurvivesTransport(t *testing.T) {
	sent, funcs := export(t, source)
	var c wire.Coder
	sent.Code(&c)
	received := new(summary.Table)
	received.Code(&wire.Coder{Reading: true, Data: c.Data})
	decoded := map[string]*summary.Summary{}
	for name, fn := range funcs {
		decoded[name] = received.Lookup(fn)
	}
	if again := summary.NewTable(decoded); !reflect.DeepEqual(again, sent) {
		t.Error("the decoded summaries encode differently")
	}

	if digit := decoded["Digit"].Joined; digit.Bounds(digit.Roots[1]) != (interval.Interval{Hi: 9}) {
		t.Errorf("Digit returns %v", digit.Bounds(digit.Roots[1]))
	}
	if decoded["Fail"].Joined != nil {
		t.Error("Fail returns")
	}
	if sum := decoded["New"]; len(sum.Cases) != 2 || len(sum.Witnesses) == 0 {
		t.Errorf("New has %d cases and %d witnesses", len(sum.Cases), len(sum.Witnesses))
	}
	set := decoded["List.Set"]
	if len(set.Effects.Locs) == 0 || len(set.Needs) == 0 || set.Needs[0].Cond != ir.NonNil {
		t.Errorf("List.Set has effects %v and needs %v", set.Effects, set.Needs)
	}
	if received.Lookup(types.NewFunc(0, nil, "Absent", types.NewSignatureType(nil, nil, nil, nil, nil, false))) != nil {
		t.Error("a function that does not exist has a summary")
	}
}

// The bytes of a fact are part of every importer's cache key.
func TestTableIgnoresLayout(t *testing.T) {
	want, _ := export(t, source)
	got, _ := export(t, "// A comment moves every line.\n\n"+source)
	if !reflect.DeepEqual(got, want) {
		t.Error("a comment changes the fact")
	}
}

func TestTags(t *testing.T) {
	for kind := summary.Source; kind <= summary.Discarded; kind++ {
		strong := summary.NewTag(kind, 1234, false)
		weak := summary.Weaken(strong)
		if summary.KindOf(weak) != kind || summary.ID(weak) != 1234 || summary.IsWeak(strong) || !summary.IsWeak(weak) {
			t.Errorf("the tag of %v does not keep its parts", kind)
		}
	}
}
