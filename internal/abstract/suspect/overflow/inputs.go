package overflow

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/abstract/decoded"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/abstract/suspect"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
)

// An origin is where a number enters the program.
type origin struct {
	fn   *ir.Func // nil for a decoded field
	call *ir.Instr
	// field is set if the number comes by way of that field.
	field *types.Var
	// binary says that the number was read from a fixed number of bytes, and not parsed.
	binary bool
}

// inputs follows numbers from outside through a package: within a function by
// its registers, and beyond it through results, parameters and fields.
type inputs struct {
	pkg     *suspect.Package
	parsers map[*ir.Func][]bool // by result
	held    map[holder]*origin
	fields  map[*types.Var]*origin
	// tested holds the fields that some function of the package compares in size, or masks.
	tested map[*types.Var]bool
}

// A holder is a parameter, or the address of a local variable.
type holder struct {
	fn  *ir.Func
	reg ir.Reg
}

func newInputs(pkg *suspect.Package) *inputs {
	in := &inputs{pkg: pkg, parsers: map[*ir.Func][]bool{}, held: map[holder]*origin{}, fields: map[*types.Var]*origin{}, tested: map[*types.Var]bool{}}
	for _, component := range slices.Backward(pkg.Effects.Order) { // callers first
		for _, fn := range component {
			if !fn.Test {
				in.scan(fn)
			}
		}
	}
	return in
}

// scan notes the numbers that fn hands on without having compared them.
func (in *inputs) scan(fn *ir.Func) {
	var compared []ir.Reg
	for instr := range fn.Instructions() {
		if isOrder(instr) || is(instr, token.AND) {
			for _, r := range instr.Args {
				r = fn.Unconverted(r)
				compared = append(compared, r)
				if field := fieldOf(fn, r); field != nil {
					in.tested[field] = true
				}
			}
		}
	}
	unchecked := func(r ir.Reg) *origin {
		if fn.Regs[r].Shape.Class != ir.Int || fn.Regs[r].Kind.Static() {
			return nil
		}
		o, chain := in.trace(fn, r)
		if o == nil || in.tested[o.field] || slices.ContainsFunc(chain, func(r ir.Reg) bool { return slices.Contains(compared, r) }) {
			return nil
		}
		return o
	}
	var boxed []ir.Reg // the variables whose address the next call may be given
	for instr := range fn.Instructions() {
		if instr.Op == ir.OpCall {
			if len(boxed) > 0 && fillsArguments(instr) {
				for _, r := range boxed {
					in.held[holder{fn, r}] = &origin{fn: fn, call: instr}
				}
			}
			boxed = boxed[:0]
		}
		switch {
		case instr.Op == ir.OpBox:
			if def := fn.Regs[instr.Args[0]].Def; def != nil && def.Op == ir.OpAlloc {
				boxed = append(boxed, instr.Args[0])
			}
		case instr.Op == ir.OpStore:
			if addr := fn.Regs[instr.Args[0]].Def; addr != nil && addr.Op == ir.OpFieldAddr && in.fields[addr.Field] == nil {
				if o := unchecked(instr.Args[1]); o != nil {
					in.fields[addr.Field] = &origin{o.fn, o.call, addr.Field, o.binary}
				}
			}
		case instr.Op == ir.OpCall && instr.Callee != nil:
			for i, param := range instr.Callee.Params {
				if key := (holder{instr.Callee, param}); in.held[key] == nil {
					if o := unchecked(instr.Args[i]); o != nil {
						in.held[key] = o
					}
				}
			}
		}
	}
}

// fillsArguments reports whether call is one of a decoder, or of fmt.Sscan or its like.
func fillsArguments(call *ir.Instr) bool {
	if call.Callee == nil || call.Callee.Object == nil {
		return call.Method != nil && decoded.IsDecoder(call.Method)
	}
	name := call.Callee.Name
	return decoded.IsDecoder(call.Callee.Object) || strings.HasPrefix(name, "fmt.") && strings.Contains(strings.ToLower(name), "scan")
}

// trace returns the origin of r, or nil, and the registers that hold the number on its way to r.
func (in *inputs) trace(fn *ir.Func, r ir.Reg) (o *origin, chain []ir.Reg) {
	const maxChain = 12
	chain = []ir.Reg{r}
	for i := 0; i < len(chain) && i < maxChain && o == nil; i++ {
		o = in.originOf(fn, chain[i])
		for _, from := range sources(fn, chain[i]) {
			if !fn.Regs[from].Kind.Static() && !slices.Contains(chain, from) {
				chain = append(chain, from)
			}
		}
	}
	return o, chain
}

// sources returns the registers whose size carries over to r.
func sources(fn *ir.Func, r ir.Reg) (from []ir.Reg) {
	info := &fn.Regs[r]
	switch def := info.Def; {
	case info.Kind == ir.RegPhi:
		i := slices.Index(info.Block.Params, r)
		for _, pred := range info.Block.Preds {
			for _, e := range pred.Succs {
				if e.To == info.Block {
					from = append(from, e.Args[i])
				}
			}
		}
	case keepsValue(fn, def) || scales(fn, def):
		return def.Args
	}
	return from
}

func (in *inputs) originOf(fn *ir.Func, r ir.Reg) *origin {
	if field := fieldOf(fn, r); field != nil {
		if call := in.pkg.Decoded[field.Origin()]; call != nil {
			return &origin{call: call, field: field}
		}
		return in.fields[field]
	}
	switch def := fn.Regs[r].Def; {
	case def == nil:
		return in.held[holder{fn, r}]
	case def.Op == ir.OpLoad:
		return in.held[holder{fn, def.Args[0]}]
	case def.Op != ir.OpCall || def.Callee == nil:
	case model.Has(def.Target(), model.ReadsNumber) && r == def.Dst():
		return &origin{fn: fn, call: def, binary: true}
	case in.parses(def.Callee)[ir.Place(def.Dsts, r)]:
		return &origin{fn: fn, call: def}
	}
	return nil
}

// parses reports, for each result of fn, whether its summary shows the range of a parsed number.
func (in *inputs) parses(fn *ir.Func) []bool {
	parsed, ok := in.parsers[fn]
	if ok {
		return parsed
	}
	parsed = make([]bool, fn.Sig.Results().Len())
	if sum := in.pkg.Summary(fn); sum != nil {
		for _, w := range sum.Witnesses {
			for i, result := range w.Roots[len(w.Roots)-len(parsed):] {
				r := w.Range(result)
				parsed[i] = parsed[i] || summary.KindOf(r.LoTag) == summary.Parsed || summary.KindOf(r.HiTag) == summary.Parsed
			}
		}
	}
	in.parsers[fn] = parsed
	return parsed
}

// fieldOf returns the field that r is read from, directly or through pointers and elements, or nil.
func fieldOf(fn *ir.Func, r ir.Reg) *types.Var {
	def := fn.Regs[r].Def
	for def != nil && (def.Op == ir.OpLoad || def.Op == ir.OpIndexAddr || def.Op == ir.OpIndex || def.Op == ir.OpLookup) {
		def = fn.Regs[def.Args[0]].Def
	}
	if def == nil || def.Op != ir.OpField && def.Op != ir.OpFieldAddr {
		return nil
	}
	return def.Field
}

// keepsValue reports whether in gives an integer another type that holds all its values.
func keepsValue(fn *ir.Func, in *ir.Instr) bool {
	if in == nil || in.Op != ir.OpConvert && in.Op != ir.OpCopy {
		return false
	}
	to, from := fn.Regs[in.Dst()].Shape, fn.Regs[in.Args[0]].Shape
	return from.Class == ir.Int && (to == from || to.Bits > from.Bits && (to.Signed || !from.Signed))
}

// scales reports whether in adds, subtracts or multiplies by a constant.
func scales(fn *ir.Func, in *ir.Instr) bool {
	return is(in, token.ADD, token.SUB, token.MUL) && (fn.Regs[in.Args[0]].Kind == ir.RegConst || fn.Regs[in.Args[1]].Kind == ir.RegConst)
}
