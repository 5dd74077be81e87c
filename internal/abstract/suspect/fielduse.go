package suspect

import (
	"go/types"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
)

// A fieldUse is what the package as a whole does with a field. It is evidence
// about operands of which a path knows nothing.
type fieldUse struct {
	test    *ir.Instr // a comparison of it with nil, or of its length with a constant
	tester  *ir.Func
	stored  bool
	varies  bool      // it is a map, or some store gives it a value from outside the package
	omitted *ir.Instr // a struct literal that leaves it out
}

type fieldUses map[*types.Var]*fieldUse

func (u fieldUses) of(field *types.Var) *fieldUse {
	if field = field.Origin(); u[field] == nil {
		u[field] = new(fieldUse)
	}
	return u[field]
}

// get is of for readers.
func (u fieldUses) get(field *types.Var) fieldUse {
	if use := u[field.Origin()]; use != nil {
		return *use
	}
	return fieldUse{}
}

func findFieldUses(prog *ir.Program) fieldUses {
	u := fieldUses{}
	for _, fn := range prog.Funcs {
		if fn.Test {
			continue
		}
		f := &function{Func: &machine.Func{Func: fn}}
		for in := range fn.Instructions() {
			switch in.Op {
			case ir.OpStore:
				if addr := fn.Regs[in.Args[0]].Def; addr != nil && addr.Op == ir.OpFieldAddr {
					use, value := u.of(addr.Field), &fn.Regs[in.Args[1]]
					use.stored = true
					use.varies = use.varies || value.Shape.Class == ir.Map || f.fromOutside(in.Args[1]) || f.callOf(in.Args[1], model.SplitsWords) != nil
				}
			case ir.OpBinary:
				u.noteTest(f, in)
			}
		}
		eachOmission(fn, func(alloc *ir.Instr, field *types.Var, _ int) {
			if alloc.Name == "complit" && alloc.Pos.IsValid() && field.Pkg() == prog.Pkg {
				u.of(field).omitted = alloc
			}
		})
	}
	return u
}

func (u fieldUses) noteTest(f *function, in *ir.Instr) {
	if !in.Compares() {
		return
	}
	for i, r := range in.Args {
		if read := f.fieldOf(r); read != nil && f.isZero(in.Args[1-i]) {
			if use := u.of(read.Field); use.test == nil {
				use.test, use.tester = in, f.Func.Func
			}
		}
	}
}

// formats are the encodings whose decoders leave alone what the data omits.
var formats = [...]string{"json", "yaml", "xml", "toml"}

// tagged reports whether t, or what it points to, is a struct that is meant for a decoder.
func tagged(t types.Type) bool {
	if p, ok := ir.Core(t).(*types.Pointer); ok {
		t = p.Elem()
	}
	st, ok := ir.Core(t).(*types.Struct)
	for i := 0; ok && i < st.NumFields(); i++ {
		if slices.ContainsFunc(formats[:], func(format string) bool { return strings.Contains(st.Tag(i), format+`:"`) }) {
			return true
		}
	}
	return false
}

// eachOmission calls f with each field that fn leaves unset in a struct that it allocates.
func eachOmission(fn *ir.Func, f func(alloc *ir.Instr, field *types.Var, index int)) {
	type slot struct {
		base  ir.Reg
		field int32 // -1 for the whole
	}
	var set map[slot]bool
	for in := range fn.Instructions() {
		if in.Op != ir.OpStore {
			continue
		}
		at := slot{in.Args[0], -1}
		if def := fn.Regs[at.base].Def; def != nil && def.Op == ir.OpFieldAddr {
			at = slot{def.Args[0], def.FieldNum}
		}
		if def := fn.Regs[at.base].Def; def != nil && def.Op == ir.OpAlloc {
			if set == nil {
				set = map[slot]bool{}
			}
			set[at] = true
		}
	}
	for in := range fn.Instructions() {
		if in.Op == ir.OpAlloc && !set[slot{in.Dst(), -1}] {
			eachField(fn.Regs[in.Dst()].Type, func(v *types.Var, i int) {
				if !set[slot{in.Dst(), int32(i)}] {
					f(in, v, i)
				}
			})
		}
	}
}

// eachField calls f with the fields of the struct that the pointer type t points to, if it is one.
func eachField(t types.Type, f func(v *types.Var, index int)) {
	if p, ok := ir.Core(t).(*types.Pointer); ok {
		if st, ok := ir.Core(p.Elem()).(*types.Struct); ok {
			for i := range st.NumFields() {
				f(st.Field(i), i)
			}
		}
	}
}
