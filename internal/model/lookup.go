package model

import (
	"embed"
	"fmt"
	"go/types"
	"io/fs"
	"strings"
	"sync"
)

//go:embed std/*.txt
var files embed.FS

// table maps each function's key to the text of its entry.
var table = sync.OnceValue(func() map[key]string {
	entries := make(map[key]string, 1024)
	// Reading an embedded file cannot fail.
	names, _ := fs.Glob(files, "std/*.txt")
	for _, name := range names {
		text, _ := files.ReadFile(name)
		for k, entry := range split(string(text)) {
			entries[k] = entry
		}
	}
	return entries
})

// A key names a function, or a method of recv whether or not through a pointer.
type key struct{ path, recv, name string }

func (k key) String() string {
	if k.recv == "" {
		return k.path + "." + k.name
	}
	return k.path + "." + k.recv + "." + k.name
}

func keyOf(fn *types.Func) key {
	k := key{name: fn.Name()}
	if fn.Pkg() != nil {
		k.path = fn.Pkg().Path()
	}
	if recv := fn.Signature().Recv(); recv != nil {
		t := types.Unalias(recv.Type())
		if p, ok := t.(*types.Pointer); ok {
			t = types.Unalias(p.Elem())
		}
		k.recv = "interface" // one without a name
		if named, ok := t.(*types.Named); ok {
			k.recv = named.Obj().Name()
		}
	}
	return k
}

// Lookup returns the contract of a function, a method or an interface method,
// or nil if it has none. The result belongs to the caller.
func Lookup(fn *types.Func) *Contract {
	if fn == nil || fn.Pkg() == nil || strings.Contains(fn.Pkg().Path(), ".") {
		return nil // no standard package has a dot in its path
	}
	k := keyOf(fn)
	entry, ok := table()[k]
	if !ok {
		return nil
	}
	c, err := parse(entry)
	if err != nil {
		panic(fmt.Sprintf("contract of %s: %v", k, err))
	}
	if c.Effect == Pure && !onValues(fn.Signature()) {
		c.Effect = Reads
	}
	return c
}

// onValues reports whether sig takes and returns only numbers, booleans and
// strings. Anything else may refer to memory that changes between two calls,
// or that each call allocates anew.
func onValues(sig *types.Signature) bool {
	basic := func(v *types.Var) bool {
		_, ok := v.Type().Underlying().(*types.Basic)
		return ok
	}
	for _, tuple := range []*types.Tuple{sig.Params(), sig.Results()} {
		for v := range tuple.Variables() {
			if !basic(v) {
				return false
			}
		}
	}
	return sig.Recv() == nil || basic(sig.Recv())
}
