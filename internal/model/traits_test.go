package model

import (
	"go/importer"
	"go/token"
	"go/types"
	"testing"
)

func TestTraitsNameRealFunctions(t *testing.T) {
	from := importer.ForCompiler(token.NewFileSet(), "gc", nil)
	for k, want := range traitsByKey() {
		pkg, err := from.Import(k.path)
		if err != nil {
			t.Fatal(err)
		}
		obj := pkg.Scope().Lookup(k.name)
		if owner := pkg.Scope().Lookup(k.recv); owner != nil {
			obj, _, _ = types.LookupFieldOrMethod(owner.Type(), true, pkg, k.name)
		}
		if fn, _ := obj.(*types.Func); Traits(fn) != want {
			t.Errorf("%s has traits %b, want %b", k, Traits(fn), want)
		}
	}
}
