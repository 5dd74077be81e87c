package code

import (
	"bytes"
	"fmt"
	"go/importer"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/lower/lowertest"
	"github.com/absvet/absvet/internal/wire"
)

const sample = `package p

type List[T comparable] struct {
	Items []T ` + "`json:\"items\"`" + `
	next  *List[T]
	error
}

var Limit, ratio, wave = uint64(1<<64 - 1), -0.25, 1 + 2i

func (l *List[T]) Find(x T, more ...string) (n int, ok bool) {
	defer func() { ok = recover() == nil }()
	type local struct{ c <-chan [2]T }
	for i, item := range l.Items {
		if _, is := any(item).(local); is || item == x {
			return -i, l.Error() == "é\x00"
		}
	}
	return l.next.Find(x)
}
`

// transmit passes a fact through its binary form, as a driver does.
func transmit(t *testing.T, f *Fact) *Fact {
	var c wire.Coder
	f.Code(&c)
	content := bytes.NewBufferString("ahead")
	if err := f.WriteContent(content); err != nil {
		t.Fatal(err)
	}
	received := new(Fact)
	received.Code(&wire.Coder{Reading: true, Data: c.Data})
	received.SetContent(bytes.NewReader(content.Bytes()), int64(len("ahead")))
	return received
}

func TestUnitSurvivesItsFact(t *testing.T) {
	prog := lowertest.Source(t, sample)
	want, fact := Compact(prog), transmit(t, Export(prog, Merge(nil)))
	got := Merge([]*Fact{fact}).Open("p")
	if fact.Open("q") != nil {
		t.Error("there is a unit for a package that was not exported")
	}
	for id, source := range want.Sources {
		if got.HasBody(FuncID(id)) != (source != nil && len(source.Blocks) > 0) {
			t.Fatalf("%s lost or gained a body", got.Funcs[id].Name)
		} else if got.HasBody(FuncID(id)) && FuncID(id) != got.Init {
			requireSameCode(t, got.Body(FuncID(id)), source)
		}
	}
	if !bytes.Equal(got.bodies(), want.bodies()) {
		t.Error("the bodies differ")
	}
	// Printing equates the lists that are empty with those that are nil.
	got.bodies, want.bodies = nil, nil
	if a, b := fmt.Sprintf("%+v", *got), fmt.Sprintf("%+v", *want.Unit); a != b {
		t.Errorf("got\n%s\nwant\n%s", a, b)
	}
}

func requireSameCode(t *testing.T, body *Body, fn *ir.Func) {
	for r, reg := range body.Regs {
		if reg.Kind != fn.Regs[r].Kind || reg.Const != constOf(fn.Regs[r].Const) {
			t.Errorf("%s: register %s became %+v", fn.Name, fn.RegString(ir.Reg(r)), reg)
		}
	}
	for i, b := range fn.Blocks {
		got := body.Blocks[i]
		if !slices.Equal(got.Params, b.Params) ||
			!slices.EqualFunc(got.Succs, b.Succs, func(x Edge, y ir.Edge) bool { return x.To == y.To.Index && slices.Equal(x.Args, y.Args) }) ||
			!slices.EqualFunc(got.Instrs, b.Instrs, func(x Instr, y *ir.Instr) bool {
				return x.Op == y.Op && x.Index == y.Index && x.Mode == y.Mode && slices.Equal(x.Args, y.Args) && slices.Equal(x.Dsts, y.Dsts)
			}) {
			t.Errorf("%s: block %d became %+v", fn.Name, i, got)
		}
	}
}

func TestTableCostsLittleMoreThanItsNumbers(t *testing.T) {
	const entries = 5000
	var src strings.Builder
	for i := range entries {
		fmt.Fprintf(&src, "{%d, %d},\n", 7*i, 7*i+3)
	}
	prog := lowertest.Source(t, "package p\nvar table = []struct{ lo, hi int }{\n"+src.String()+"}")
	fact := Export(prog, Merge(nil))
	if size := fact.Units[0].size(); size > entries {
		t.Errorf("%d entries take %d bytes", entries, size)
	}
	if unit := fact.Open("p"); len(unit.Body(unit.Init).Regs) > 10 {
		t.Errorf("the initialiser has %d registers", len(unit.Body(unit.Init).Regs))
	}
	whole := Encode(prog)
	requireSameCode(t, whole.Body(whole.Init), whole.Sources[whole.Init])
}

func TestFactIgnoresCommentsAndTests(t *testing.T) {
	changed, err := lowertest.Lower("amd64", lowertest.File{Name: "p.go", Text: "// Package p has moved.\n\n" + sample},
		lowertest.File{Name: "p_test.go", Text: "package p\n\ntype fake struct{}\n\nfunc helper() fake { return fake{} }"})
	if err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(Export(changed, Merge(nil)), Export(lowertest.Source(t, sample), Merge(nil))) {
		t.Error("the facts differ")
	}
}

func TestFactHoldsIndirectImports(t *testing.T) {
	loader, fact := lowertest.NewLoader("amd64", importer.Default()), Merge(nil)
	for _, src := range []string{
		`package c; func F() {}`, `package b; import "c"; func F() { c.F() }`, `package a; import "b"; func F() { b.F() }`,
	} {
		prog, err := loader.Lower(lowertest.File{Name: "p.go", Text: src})
		if err != nil {
			t.Fatal(err)
		}
		fact = transmit(t, Export(prog, Merge([]*Fact{fact})))
	}
	for distance, path := range []string{"a", "b", "c"} {
		if u := fact.Open(path); u == nil || u.Path != path || !u.HasBodies() || fact.Units[distance].Distance != distance {
			t.Errorf("%s is %+v in %v", path, u, fact)
		}
	}
}

func TestResidentPackageHasNoBodies(t *testing.T) {
	u := Export(lowertest.Source(t, "package syscall; func Open() {}; func hidden() {}"), Merge(nil)).Open("syscall")
	if u.HasBodies() || len(u.Funcs) != 2 || u.Funcs[1].Name != "Open" {
		t.Errorf("the unit is %+v", u)
	}
}

func packed(path string, distance, decls, bodies int) Packed {
	return Packed{path, distance, inMemory(make([]byte, decls)), inMemory(make([]byte, bodies))}
}

func outline(f *Fact) (units []string) {
	for _, u := range f.Units {
		units = append(units, fmt.Sprint(u.Path, " ", u.Distance, " ", u.bodies.size > 0))
	}
	return units
}

func TestMergeKeepsBodiesAndLeastDistance(t *testing.T) {
	near, far := &Fact{[]Packed{packed("a", 1, 1, 0)}}, &Fact{[]Packed{packed("a", 5, 1, 1), packed("b", 0, 1, 1)}}
	for _, imports := range [][]*Fact{{near, far}, {far, near}} {
		if got, want := outline(Merge(imports)), []string{"a 2 true", "b 1 true"}; !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestExportDropsWhatIsFarAndLarge(t *testing.T) {
	imported := &Fact{[]Packed{
		packed("bodiless", 3, maxDecls/3, maxBodies/2), packed("dropped", 9, maxDecls/2, maxBodies/2),
		packed("near", 1, maxDecls/3, maxBodies/2), packed("small", 9, 100, 100),
	}}
	got := outline(Export(lowertest.Source(t, sample), imported))
	if want := []string{"bodiless 3 false", "near 1 true", "p 0 true", "small 9 true"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if imported.Units[0].bodies.size == 0 {
		t.Error("the imported fact has changed")
	}
}
