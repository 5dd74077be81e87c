package lower

import (
	"go/constant"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// isStub reports whether the body of fn is not what runs when it is called, so
// that fn must be treated like a function in assembly.
func isStub(fn *ssa.Function) bool {
	// cgo's wrappers hand C the address of their whole frame, and C writes the results there.
	if slices.ContainsFunc([]string{"_Cfunc_", "_C2func_", "_Cmacro_", "_cgo_cmalloc"}, func(prefix string) bool { return strings.HasPrefix(fn.Name(), prefix) }) {
		return true
	}
	// The compiler replaces the calls of some functions in the standard library
	// by code of its own. Their bodies only panic, and say so.
	if len(fn.Blocks) != 1 || fn.Object() == nil || fn.Object().Pkg() == nil || !strings.Contains("/"+fn.Object().Pkg().Path(), "/internal/") {
		return false
	}
	instrs := fn.Blocks[0].Instrs
	if failure, ok := instrs[len(instrs)-1].(*ssa.Panic); ok {
		if box, ok := failure.X.(*ssa.MakeInterface); ok {
			text, ok := box.X.(*ssa.Const)
			return ok && text.Value != nil && text.Value.Kind() == constant.String && strings.Contains(constant.StringVal(text.Value), "intrinsic")
		}
	}
	return false
}
