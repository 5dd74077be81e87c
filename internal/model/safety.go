package model

import (
	_ "embed"
	"fmt"
	"go/types"
	"maps"

	"sync"
)

//go:embed safety.txt
var safetyText string

var safety = sync.OnceValue(func() map[key]string { return maps.Collect(split(safetyText)) })

// Safe returns a contract whose requirements are enough for fn not to panic, or nil if
// none is listed. It serves where the code of fn is assembly, or too hard to prove.
func Safe(fn *types.Func) *Contract {
	if fn == nil || fn.Pkg() == nil || !Standard(fn.Pkg().Path()) {
		return nil
	}
	entry, ok := safety()[keyOf(fn)]
	if !ok {
		return nil
	}
	c, err := parse(entry)
	if err != nil {
		panic(fmt.Sprintf("safety of %s: %v", keyOf(fn), err))
	}
	return c
}
