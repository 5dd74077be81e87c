// Package decoded finds the struct fields whose values come from outside the
// program, by way of JSON, XML, YAML and the like.
//
// It goes by types. A decoder is a function or method with Unmarshal or Decode
// in its name, whose last parameter is the empty interface; that covers the
// standard library and the libraries that imitate it. Every exported field that
// can be reached from a type passed there counts as decoded, in all values of
// the type. The result is evidence, and never part of a proof.
package decoded

import (
	"go/types"
	"strings"

	"github.com/absvet/absvet/internal/ir"
)

// Fields maps each decoded field to the first call that fills it.
type Fields map[*types.Var]*ir.Instr

// Find returns the fields that the non-test code of prog decodes. returns
// reports whether a function of another package returns decoded data.
func Find(prog *ir.Program, returns func(*ir.Func) bool) Fields {
	fields := Fields{}
	for _, fn := range prog.Funcs {
		if fn.Test {
			continue
		}
		for in := range fn.Instructions() {
			if in.Op != ir.OpCall {
				continue
			}
			callee := in.Method
			if in.Callee != nil {
				callee = in.Callee.Object
			}
			switch {
			case callee == nil:
			case IsDecoder(callee):
				if box := fn.Regs[in.Args[len(in.Args)-1]].Def; box != nil && box.Op == ir.OpBox {
					fields.add(fn.Regs[box.Args[0]].Type, in)
				}
			case callee.Pkg() != prog.Pkg && in.Callee != nil && returns(in.Callee):
				fields.add(callee.Signature().Results().At(0).Type(), in)
			}
		}
	}
	return fields
}

// IsDecoder reports whether fn fills what its last argument points to.
func IsDecoder(fn *types.Func) bool {
	params := fn.Signature().Params()
	if params.Len() == 0 || !strings.Contains(fn.Name(), "Unmarshal") && !strings.Contains(fn.Name(), "Decode") {
		return false
	}
	target, ok := types.Unalias(params.At(params.Len() - 1).Type()).(*types.Interface)
	return ok && target.Empty()
}

func (fields Fields) add(t types.Type, call *ir.Instr) {
	st := structIn(t)
	if st == nil {
		return
	}
	for i := range st.NumFields() {
		field := st.Field(i).Origin()
		if fields[field] == nil && (field.Exported() || field.Embedded()) && !strings.Contains(st.Tag(i), `:"-"`) {
			fields[field] = call
			fields.add(field.Type(), call)
		}
	}
}

// Returns reports whether the first result of fn is a decoded struct, or leads to one.
func (fields Fields) Returns(fn *types.Func) bool {
	results := fn.Signature().Results()
	if results.Len() == 0 || len(fields) == 0 {
		return false
	}
	if st := structIn(results.At(0).Type()); st != nil {
		for field := range st.Fields() {
			if fields[field.Origin()] != nil {
				return true
			}
		}
	}
	return false
}

// structIn returns the struct that t is, points to or has as elements, or nil.
func structIn(t types.Type) *types.Struct {
	const maxDepth = 4 // a type may be its own element
	for range maxDepth {
		switch u := t.Underlying().(type) {
		case *types.Struct:
			return u
		case interface{ Elem() types.Type }:
			t = u.Elem()
		}
	}
	return nil
}
