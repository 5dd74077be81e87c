package interp

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/state"
	"github.com/absvet/absvet/internal/summary"
)

// A fieldUse is what the package as a whole does with a field. It is evidence
// about operands of which a path knows nothing.
type fieldUse struct {
	test    *ir.Instr // a comparison of it with nil, or of its length with a constant
	tester  *ir.Func
	stored  bool
	varies  bool      // some store gives it a value that is not made on the spot, or it is a map
	omitted *ir.Instr // a struct literal that leaves it out
}

type fieldUses map[*types.Var]*fieldUse

func (u fieldUses) of(field *types.Var) *fieldUse {
	if field = field.Origin(); u[field] == nil {
		u[field] = new(fieldUse)
	}
	return u[field]
}

func findFieldUses(prog *ir.Program) fieldUses {
	u := fieldUses{}
	for _, fn := range prog.Funcs {
		if fn.Test {
			continue
		}
		f := &function{Func: fn}
		for in := range fn.Instructions() {
			switch in.Op {
			case ir.OpStore:
				if addr := fn.Regs[in.Args[0]].Def; addr != nil && addr.Op == ir.OpFieldAddr {
					use, value := u.of(addr.Field), &fn.Regs[in.Args[1]]
					use.stored = true
					use.varies = use.varies || value.Shape.Class == ir.Map || value.Def == nil || value.Def.Op != ir.OpMakeSlice && value.Def.Op != ir.OpSlice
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
	if in.Token.Precedence() != token.EQL.Precedence() {
		return
	}
	for i, r := range in.Args {
		if read := f.fieldOf(r); read != nil && f.isZero(in.Args[1-i]) {
			if use := u.of(read.Field); use.test == nil {
				use.test, use.tester = in, f.Func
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

// suspect fills in a finding from the role of the operand alone, and reports whether there is one.
func (se *searcher) suspect(s *state.State, o obligation, f *Finding) bool {
	operand := o.operand()
	if operand == ir.NoReg {
		return false
	}
	if o.cond == ir.NonZero && s.Bounds(o.x).Lo == 0 && se.fn.isLength(operand) {
		f.Kind = summary.Length
		if read := se.fn.fieldOf(operand); read != nil && !read.Field.Exported() && !se.fieldUses.of(read.Field).varies || se.fn.ofGlobal(operand) ||
			se.fn.ofParameter(operand) && !se.fn.ranges() {
			f.Doubt = weakKinds[f.Kind]
		}
		return true
	}
	if source := se.fn.decodedFrom(o.in.Args[0], 6); o.cond == ir.LessEq && o.need == nil && source != nil && o.y.Var != 0 {
		f.Kind, f.Witness, f.Doubt = summary.Decoded, source, weakKinds[summary.Decoded]
		return true
	}
	read, element := se.fn.fieldOf(operand), false
	if def := se.fn.Regs[operand].Def; read == nil && o.cond == ir.NonNil && def != nil && def.Op == ir.OpLoad {
		if addr := se.fn.Regs[def.Args[0]].Def; addr != nil && addr.Op == ir.OpIndexAddr {
			read, element = se.fn.fieldOf(addr.Args[0]), true
		}
	}
	if read == nil || o.cond == ir.LessEq && o.x.Var != 0 {
		return false
	}
	use, decoder := se.fieldUses.of(read.Field), se.Decoded[read.Field]
	switch {
	case decoder != nil:
		f.Kind, f.Witness = summary.Decoded, decoder
		// Only a field that nothing here fills in or validates is surely at the input's mercy.
		if o.cond == ir.NonNil && !element && use.test == nil && !use.stored && read.Field.Pkg() == se.Program.Pkg && tagged(se.fn.Regs[read.Args[0]].Type) &&
			(o.need == nil || !o.guessed && !o.need.Conditional) {
			return true
		}
	case read.Field.Exported() && (tagged(se.fn.Regs[read.Args[0]].Type) || element && tagged(se.fn.Regs[operand].Type)):
		f.Kind, f.Witness = summary.Decoded, read
	case element:
		return false
	case use.test != nil && use.tester != se.fn.Func:
		f.Kind, f.Witness = summary.Elsewhere, use.test
	case use.omitted != nil && o.cond == ir.NonNil:
		f.Kind, f.Witness = summary.Unset, use.omitted
	case read.Field.Exported() && !use.stored && read.Field.Pkg() == se.Program.Pkg:
		f.Kind, f.Witness = summary.Unset, read
	default:
		return false
	}
	f.Doubt = weakKinds[f.Kind]
	return true
}

// operand returns the register that an obligation is about, or NoReg.
func (o obligation) operand() ir.Reg {
	if o.need != nil && (o.need.Field != "" || o.need.Cond == ir.LessEq) {
		return ir.NoReg
	}
	return o.subject()
}

// subject is operand, but also gives the argument of which a precondition bounds some part.
func (o obligation) subject() ir.Reg {
	switch {
	case o.need == nil:
		return o.in.Args[len(o.in.Args)-1]
	case o.in.Callee != nil:
		return o.in.Args[o.need.Arg]
	}
	return ir.NoReg
}

// kind says how the operation behind an obligation fails.
func (o obligation) kind(f *function) ir.OpKind {
	if o.need != nil {
		return o.need.Kind
	}
	return f.Ops[o.in.Operation].Kind
}

func (f *function) isLength(r ir.Reg) bool {
	def := f.Regs[r].Def
	return def != nil && (def.Op == ir.OpLen || (def.Op == ir.OpConvert || def.Op == ir.OpCopy) && f.isLength(def.Args[0]))
}

// ofParameter reports whether r is the length of a parameter, which is the caller's business.
func (f *function) ofParameter(r ir.Reg) bool {
	def := f.Regs[r].Def
	return f.Regs[r].Kind == ir.RegParam || def != nil && (def.Op == ir.OpLen || def.Op == ir.OpConvert || def.Op == ir.OpCopy) && f.ofParameter(def.Args[0])
}

// ranges reports whether f has a range loop, which shows that it takes any number of elements.
func (f *function) ranges() bool {
	return slices.ContainsFunc(f.Blocks, func(b *ir.Block) bool { return b.Comment == "rangeindex.loop" || b.Comment == "rangeiter.loop" })
}

// ofGlobal reports whether r is computed from just a package-level variable.
func (f *function) ofGlobal(r ir.Reg) bool {
	def := f.Regs[r].Def
	return f.Regs[r].Kind == ir.RegGlobal || def != nil && len(def.Args) == 1 && def.Op != ir.OpCall && f.ofGlobal(def.Args[0])
}

// decodedFrom returns the read of input bytes that the integer r is computed from, or nil.
func (f *function) decodedFrom(r ir.Reg, depth int) *ir.Instr {
	def := f.Regs[r].Def
	if def == nil || depth == 0 || f.Regs[r].Shape.Class != ir.Int {
		return nil
	}
	switch def.Op {
	case ir.OpLoad:
		if addr := f.Regs[def.Args[0]].Def; addr != nil && addr.Op == ir.OpIndexAddr && holdsBytes(f.Regs[addr.Args[0]].Type) {
			return addr
		}
	case ir.OpCall:
		for _, arg := range def.Args {
			if holdsBytes(f.Regs[arg].Type) && (def.Callee == nil || len(def.Callee.Blocks) > 0 && len(def.Dsts) > 1 || strings.Contains(def.Callee.Name, "encoding/binary")) {
				return def
			}
		}
	case ir.OpConvert, ir.OpCopy, ir.OpBinary:
		for _, arg := range def.Args {
			if source := f.decodedFrom(arg, depth-1); source != nil {
				return source
			}
		}
	}
	return nil
}
