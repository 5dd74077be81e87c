package model

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"testing"
)

func TestNoReturn(t *testing.T) {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "die.go", `package die
		func Now() {}
		type Log struct{}
		func (*Log) Now() {}
		type Sink interface{ Now() }
		type Box[T any] struct{}
		func (Box[T]) Now() {}`, 0)
	if err != nil {
		t.Fatal(err)
	}
	pkg, err := new(types.Config).Check("example.com/die/v2", fset, []*ast.File{file}, nil)
	if err != nil {
		t.Fatal(err)
	}
	// Each pattern names the function Now of one receiver, and no other.
	for pattern, want := range map[string]string{
		"example.com/die/v2.Now":        "",
		"die.Now":                       "",
		"die.Log.Now":                   "Log",
		"(*example.com/die/v2.Log).Now": "Log",
		"(die.Sink).Now":                "Sink",
		"die.Box.Now":                   "Box",
		"other.Now":                     "none",
	} {
		never := NoReturn([]string{pattern})
		for _, recv := range []string{"", "Log", "Sink", "Box"} {
			if got := never(declared(t, pkg, key{recv: recv, name: "Now"})); got != (recv == want) {
				t.Errorf("pattern %s, receiver %q: got %t", pattern, recv, got)
			}
		}
	}
}

func TestNoReturnKnowsTheLibrary(t *testing.T) {
	for k, want := range map[key]bool{
		{"os", "", "Exit"}:         true,
		{"testing", "B", "Fatalf"}: true,
		{"testing", "TB", "Skip"}:  true,
		{"testing", "T", "Error"}:  false,
		{"os", "", "Open"}:         false,
	} {
		if got := NoReturn(nil)(stdFunc(t, k)); got != want {
			t.Errorf("%s: got %t", k, got)
		}
	}
}
