package lifetime

import (
	goconstant "go/constant"

	"github.com/absvet/absvet/internal/ir"
)

// writeIndex says which functions may write a variable or field of a given name,
// themselves or through the functions that they call or create.
type writeIndex struct {
	writers map[string][]*ir.Func
	callers [][]*ir.Func // by Func.Index
	reach   map[string][]bool
	emptied map[string]bool // the slices and maps that some function empties for reuse
}

// anyName stands for all names.
const anyName = "*"

func indexWrites(prog *ir.Program) *writeIndex {
	w := &writeIndex{
		writers: make(map[string][]*ir.Func), callers: make([][]*ir.Func, len(prog.Funcs)),
		reach: make(map[string][]bool), emptied: make(map[string]bool),
	}
	add := func(list []*ir.Func, fn *ir.Func) []*ir.Func {
		if len(list) > 0 && list[len(list)-1] == fn {
			return list
		}
		return append(list, fn)
	}
	for _, fn := range prog.Funcs {
		for in := range fn.Instructions() {
			if in.Callee != nil && in.Callee.Index < len(w.callers) {
				w.callers[in.Callee.Index] = add(w.callers[in.Callee.Index], fn)
			}
			if name := emptied(fn, in); name != "" {
				w.emptied[name] = true
			}
			if name := written(fn, in); name != "" {
				w.writers[name] = add(w.writers[name], fn)
				w.writers[anyName] = add(w.writers[anyName], fn)
			}
		}
	}
	return w
}

// written returns the name of what in changes for the callers of fn, or "".
func written(fn *ir.Func, in *ir.Instr) string {
	switch in.Op {
	case ir.OpUpdate, ir.OpDelete, ir.OpClear:
		return addressName(fn, loadedFrom(fn, in.Args[0]))
	case ir.OpStore:
		// After b.buf = b.buf[:0] or an append, the field refers to the same memory.
		value := in.Args[1]
		for def := fn.Regs[value].Def; def != nil && (def.Op == ir.OpSlice || def.Op == ir.OpAppend); def = fn.Regs[value].Def {
			value = def.Args[0]
		}
		if name := addressName(fn, in.Args[0]); value == in.Args[1] || name != addressName(fn, loadedFrom(fn, value)) {
			return name
		}
	}
	return ""
}

// emptied returns the name of f if in is clear(f) or f[:0], and else "".
func emptied(fn *ir.Func, in *ir.Instr) string {
	if in.Op == ir.OpClear || in.Op == ir.OpSlice && fn.Regs[in.Args[2]].Const != nil && goconstant.Sign(fn.Regs[in.Args[2]].Const) == 0 {
		return addressName(fn, loadedFrom(fn, in.Args[0]))
	}
	return ""
}

// loadedFrom returns the address that r is loaded from, or NoReg.
func loadedFrom(fn *ir.Func, r ir.Reg) ir.Reg {
	if def := fn.Regs[r].Def; def != nil && def.Op == ir.OpLoad {
		return def.Args[0]
	}
	return ir.NoReg
}

// addressName returns the Name that a term for addr has, or "" if addr is in a variable that fn makes.
func addressName(fn *ir.Func, addr ir.Reg) string {
	switch info := &fn.Regs[addr]; {
	case info.Kind == ir.RegGlobal:
		return info.Global.Name
	case info.Kind == ir.RegFree:
		return variableName(info)
	case info.Def == nil:
	case info.Def.Op == ir.OpIndexAddr:
		return addressName(fn, loadedFrom(fn, info.Def.Args[0]))
	case info.Def.Op == ir.OpFieldAddr:
		if owner := fn.Regs[info.Def.Args[0]].Def; owner == nil || owner.Op != ir.OpAlloc {
			return info.Def.Field.Name()
		}
	}
	return ""
}

// variableName keeps a local variable apart from a field of the same name.
func variableName(info *ir.RegInfo) string {
	if info.Name == "" {
		return ""
	}
	return "&" + info.Name
}

func (w *writeIndex) may(fn *ir.Func, name string) bool {
	writers := w.writers[name]
	if len(writers) == 0 || fn.Index >= len(w.callers) {
		return false
	}
	reach := w.reach[name]
	if reach == nil {
		reach = make([]bool, len(w.callers))
		for work := append([]*ir.Func(nil), writers...); len(work) > 0; {
			last := work[len(work)-1]
			if work = work[:len(work)-1]; !reach[last.Index] {
				reach[last.Index] = true
				work = append(work, w.callers[last.Index]...)
			}
		}
		w.reach[name] = reach
	}
	return reach[fn.Index]
}
