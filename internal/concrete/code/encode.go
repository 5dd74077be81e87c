package code

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/wire"
)

// An Encoded is a unit in the process that made it, where its functions are known by their IR too.
type Encoded struct {
	*Unit
	Sources []*ir.Func // by FuncID

	funcs map[*ir.Func]FuncID
}

// ID returns the entry of fn, or 0 if it is a test's or nothing mentions it.
func (e *Encoded) ID(fn *ir.Func) FuncID { return e.funcs[fn] }

type encoder struct {
	Encoded
	prog       *ir.Program
	withBodies bool
	withTables bool
	declared   map[*types.Func]*ir.Func
	globals    map[*ir.Global]GlobalID
	types      map[types.Type]TypeID
	interned   map[string]TypeID
	decls      map[*types.Named]int
	generic    []*ir.Func // those that have type parameters
	undefined  []*types.Named
	scratch    []byte
	data       []byte // the bodies so far
	body       Body   // the latest, whose room the next one takes
	instrs     []Instr
	edges      []Edge
}

// Encode returns the unit of a package, with every instruction and register of its IR.
func Encode(prog *ir.Program) *Encoded { return encode(prog, true, false) }

// Compact is Encode, except that the literals of the package initialiser become tables, as they do in a fact.
func Compact(prog *ir.Program) *Encoded { return encode(prog, true, true) }

func encode(prog *ir.Program, withBodies, withTables bool) *Encoded {
	e := &encoder{
		prog: prog, withBodies: withBodies, withTables: withTables, declared: map[*types.Func]*ir.Func{}, globals: map[*ir.Global]GlobalID{},
		types: map[types.Type]TypeID{}, interned: map[string]TypeID{}, decls: map[*types.Named]int{},
	}
	e.Unit = &Unit{Path: prog.Pkg.Path(), Name: prog.Pkg.Name(), Types: make([]Type, 1), Funcs: make([]Func, 1), Globals: make([]Global, 1)}
	e.Sources, e.funcs = make([]*ir.Func, 1), map[*ir.Func]FuncID{}
	e.addMembers()
	for next := 1; next < len(e.Funcs) || len(e.undefined) > 0; {
		if len(e.undefined) > 0 {
			t := e.undefined[0]
			e.undefined = e.undefined[1:]
			e.define(t)
		} else {
			e.addBody(FuncID(next))
			next++
		}
	}
	if data := e.data; len(data) > 0 {
		e.bodies = func() []byte { return data }
	}
	return new(e.Encoded)
}

// addMembers enters what the package declares. Without bodies, nothing can mention what is not exported.
func (e *encoder) addMembers() {
	pkg := e.prog.Pkg
	e.generic = slices.DeleteFunc(slices.Clone(e.prog.Funcs), func(fn *ir.Func) bool {
		return fn.Object == nil || fn.Sig.RecvTypeParams().Len()+fn.Sig.TypeParams().Len() == 0
	})
	for _, fn := range e.prog.Funcs {
		switch obj := fn.Object; {
		case fn.Test:
		case obj == nil && fn.Init && len(fn.Blocks) > 0 && e.withBodies:
			e.Init = e.funcOf(fn)
		case obj != nil && obj.Pkg() == pkg:
			e.declared[obj], e.Registers = fn, e.Registers || fn.Init
			if e.withBodies || obj.Exported() && fn.Sig.Recv() == nil {
				e.funcOf(fn)
			}
		}
	}
	for _, g := range e.prog.Globals {
		if g.Object.Pkg() == pkg && !e.inTest(g.Pos) && (e.withBodies || g.Object.Exported()) {
			e.globalOf(g)
		}
	}
	for _, name := range pkg.Scope().Names() {
		if obj, ok := pkg.Scope().Lookup(name).(*types.TypeName); ok && !obj.IsAlias() && !e.inTest(obj.Pos()) {
			if t, ok := obj.Type().(*types.Named); ok {
				e.declare(t)
			}
		}
	}
}

func (e *encoder) inTest(pos token.Pos) bool {
	file := e.prog.Fset.File(pos)
	return file != nil && strings.HasSuffix(file.Name(), "_test.go")
}

func (e *encoder) funcOf(fn *ir.Func) FuncID {
	id, ok := e.funcs[fn]
	if ok || fn == nil {
		return id
	}
	id = FuncID(len(e.Funcs))
	e.funcs[fn], e.Sources, e.Funcs = id, append(e.Sources, fn), append(e.Funcs, Func{})
	_, isLoop := fn.Syntax.(*ast.RangeStmt)
	f := Func{Name: fn.Short + "$", Sig: e.typeOf(fn.Sig), Wrapper: fn.Synthetic, LoopBody: isLoop}
	if obj := fn.Object; obj != nil {
		f.Name, f.Declared, f.Params = obj.Name(), true, e.params(fn.Sig.RecvTypeParams(), fn.Sig.TypeParams())
		if recv := fn.Sig.Recv(); recv != nil {
			f.Recv, f.Name = e.typeOf(recv.Type()), receiverName(recv.Type())+"."+f.Name
		}
		if obj.Pkg() != e.prog.Pkg && obj.Pkg() != nil {
			f.Pkg = obj.Pkg().Path()
		}
	}
	if fn.Init && fn.Object == nil && len(fn.Blocks) == 0 {
		f.Pkg = strings.TrimSuffix(fn.Name, ".init")
	}
	e.Funcs[id] = f
	return id
}

func receiverName(t types.Type) string {
	if p, ok := types.Unalias(t).(*types.Pointer); ok {
		t = p.Elem()
	}
	if named, ok := types.Unalias(t).(*types.Named); ok {
		return named.Obj().Name()
	}
	return ""
}

func (e *encoder) mention(fn *ir.Func, instance *ir.Instance) Mention {
	m := Mention{Func: e.funcOf(fn)}
	if instance != nil {
		for _, t := range instance.TypeArgs {
			m.TypeArgs = append(m.TypeArgs, e.typeOf(t))
		}
	}
	return m
}

func (e *encoder) globalOf(g *ir.Global) GlobalID {
	id, ok := e.globals[g]
	if !ok {
		out := Global{Name: g.Object.Name(), Type: e.typeOf(g.Type), Linked: g.Linked}
		if pkg := g.Object.Pkg(); pkg != e.prog.Pkg {
			out.Pkg = pkg.Path()
		}
		id = GlobalID(len(e.Globals))
		e.globals[g], e.Globals = id, append(e.Globals, out)
	}
	return id
}

func (e *encoder) addBody(id FuncID) {
	fn := e.Sources[id]
	if !e.withBodies || len(fn.Blocks) == 0 || fn.Test {
		return
	}
	body := &e.body
	*body = Body{Params: fn.Params, Free: fn.Free, Regs: body.Regs[:0], Blocks: slices.Grow(body.Blocks[:0], len(fn.Blocks))}
	if fn.Recover != nil {
		body.Recover = fn.Recover.Index
	}
	var tables *folder
	if e.instrs, e.edges = e.instrs[:0], e.edges[:0]; id == e.Init && e.withTables {
		tables = newFolder(fn)
	}
	for _, b := range fn.Blocks {
		out, instrs, edges := Block{Params: b.Params}, len(e.instrs), len(e.edges)
		list := b.Instrs
		if tables != nil {
			list = stretch(b)
		}
		for i := 0; i < len(list); i++ {
			in := list[i]
			if id == e.Init && e.initialisesTests(in) {
				continue
			}
			if e.instrs = append(e.instrs, e.instr(fn, in)); tables != nil && in.Op == ir.OpAlloc {
				table, n := tables.table(in.Dst(), list[i+1:])
				e.instrs[len(e.instrs)-1].Name, i = string(table), i+n
			}
		}
		for _, edge := range b.Succs {
			out.Cond, e.edges = edge.Cond, append(e.edges, Edge{edge.To.Index, edge.Args})
		}
		out.Instrs, out.Succs = e.instrs[instrs:], e.edges[edges:]
		body.Blocks = append(body.Blocks, out)
	}
	body.Regs = append(body.Regs, Reg{})
	if tables != nil {
		for _, r := range renumber(body, len(fn.Regs))[1:] {
			body.Regs = append(body.Regs, e.reg(&fn.Regs[r]))
		}
	} else {
		for r := 1; r < len(fn.Regs); r++ {
			body.Regs = append(body.Regs, e.reg(&fn.Regs[r]))
		}
	}
	c := bodyCoder{Coder: wire.Coder{Data: e.data}}
	c.body(body)
	e.Funcs[id].from, e.Funcs[id].to, e.data = len(e.data), len(c.Data), c.Data
}

// initialisesTests reports whether an instruction of the package initialiser is there for a test file.
func (e *encoder) initialisesTests(in *ir.Instr) bool {
	if in.Callee != nil && in.Callee.Init {
		return in.Callee.Test
	}
	return in.Op != ir.OpReturn && e.inTest(in.Pos)
}

func (e *encoder) reg(info *ir.RegInfo) Reg {
	r := Reg{Kind: info.Kind, Type: e.typeOf(info.Type)}
	switch info.Kind {
	case ir.RegConst:
		r.Const = constOf(info.Const)
	case ir.RegGlobal:
		r.Global = e.globalOf(info.Global)
	case ir.RegFunc:
		r.Func = e.mention(info.Func, info.Instance)
	}
	return r
}

func constOf(v constant.Value) (c Const) {
	switch {
	case v == nil:
	case v.Kind() == constant.String:
		c.Text = constant.StringVal(v)
	case v.Kind() == constant.Bool:
		if constant.BoolVal(v) {
			c.Int = 1
		}
	default:
		c.Real, _ = constant.Float64Val(constant.Real(v))
		c.Imag, _ = constant.Float64Val(constant.Imag(v))
		if n := constant.ToInt(v); n.Kind() == constant.Int {
			var exact bool
			if c.Int, exact = constant.Int64Val(n); !exact {
				u, _ := constant.Uint64Val(n)
				c.Int = int64(u)
			}
		}
	}
	return c
}

func (e *encoder) instr(fn *ir.Func, in *ir.Instr) Instr {
	out := Instr{Op: in.Op, Index: in.Index, Mode: in.Mode, Dsts: in.Dsts, Args: in.Args}
	for _, r := range in.Args {
		// The linker may set any string, but one that its package sets is not waiting for that.
		if g := fn.Regs[r].Global; g != nil && g.Linked && in.Op != ir.OpLoad && types.Identical(g.Type, types.Typ[types.String]) {
			id := e.globalOf(g)
			e.Globals[id].Linked = false
		}
	}
	switch in.Op {
	case ir.OpUnary, ir.OpBinary:
		out.N = int32(in.Token)
	case ir.OpField, ir.OpFieldAddr:
		out.N = in.FieldNum
	case ir.OpCheck:
		out.N, out.Kind = int32(in.Cond), fn.Ops[in.Operation].Kind
	case ir.OpSelect:
		if in.Blocking {
			out.N = 1
		}
	case ir.OpUnbox:
		out.Type = e.typeOf(in.Type)
	case ir.OpUnknown:
		out.Name = in.Name
	case ir.OpCall, ir.OpClosure:
		if out.Callee = e.mention(in.Callee, in.Instance); in.Method != nil {
			out.Name = MethodID(member(in.Method))
		}
	}
	return out
}
