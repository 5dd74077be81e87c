package whole

import (
	"cmp"
	"fmt"
	"go/token"
	"go/types"

	"github.com/absvet/absvet/internal/abstract/pointsto"
	"github.com/absvet/absvet/internal/ir"
)

// A site is one thing that an expression may point to.
type site struct {
	position
	Kind        string `json:"kind"`
	Description string `json:"description"`
	Field       string `json:"field,omitempty"`
	Function    string `json:"function,omitempty"` // that allocates it
	Escapes     bool   `json:"escapes,omitempty"`  // from that function
}

func (s site) line() string {
	line := fmt.Sprintf("%s: %s", s.position, s.Description)
	if s.Field != "" {
		line += ", field " + s.Field
	}
	if s.Escapes {
		line += " (escapes from " + s.Function + ")"
	}
	return line
}

// A describer puts targets into words, for a reader of one package.
type describer struct {
	*command
	fset  *token.FileSet
	pkg   *types.Package
	query token.Pos // stands in for what has no position
}

func (d describer) typeName(t types.Type) string {
	return types.TypeString(t, func(pkg *types.Package) string {
		if pkg == d.pkg {
			return ""
		}
		return pkg.Name()
	})
}

func (d describer) site(t pointsto.Target) site {
	s := site{Field: t.Path, Escapes: t.Escapes}
	var pos token.Pos
	switch {
	case t.Instr != nil:
		pos, s.Function = cmp.Or(t.Instr.Pos, t.Func.Pos), t.Func.Short
		s.Kind, s.Description = d.allocation(t.Instr, &t.Func.Regs[t.Instr.Dst()])
	case t.Global != nil:
		pos, s.Kind, s.Description = t.Global.Pos, "global", "variable "+t.Global.Object.Name()
	case t.Native:
		pos, s.Kind, s.Description = t.Func.Pos, "runtime", "result of "+t.Func.Short
	case t.Func != nil:
		pos, s.Kind, s.Description = t.Func.Pos, "function", "func "+t.Func.Short
	case t.Boxed != nil:
		s.Kind, s.Description = "value", "value of type "+d.typeName(t.Boxed)
		if named, ok := t.Boxed.(*types.Named); ok {
			pos = named.Obj().Pos()
		}
	default:
		s.Kind, s.Description = "unknown", "unknown: from a caller of the library, or from unsafe code"
	}
	s.position = d.position(d.fset, cmp.Or(pos, d.query))
	return s
}

func (d describer) allocation(in *ir.Instr, result *ir.RegInfo) (kind, description string) {
	switch in.Op {
	case ir.OpAlloc:
	case ir.OpAppend:
		return "append", "append to " + d.typeName(result.Type)
	case ir.OpConvert:
		return "conversion", "conversion to " + d.typeName(result.Type)
	default:
		return "make", "make(" + d.typeName(result.Type) + ")"
	}
	t := result.Type.Underlying().(*types.Pointer).Elem()
	array, isArray := t.(*types.Array)
	switch {
	case result.Name != "":
		return "variable", "variable " + result.Name
	case in.Name == "varargs" && isArray:
		return "literal", "arguments of type ..." + d.typeName(array.Elem())
	case in.Name == "slicelit" && isArray:
		return "literal", "[]" + d.typeName(array.Elem()) + "{...}"
	case in.Name == "complit":
		return "literal", d.typeName(t) + "{...}"
	}
	return "new", "new(" + d.typeName(t) + ")"
}
