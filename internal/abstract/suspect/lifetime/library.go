package lifetime

import (
	"go/types"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
)

// A primitive is a function whose meaning is built in.
type primitive uint8

const (
	notPrimitive primitive = iota
	builtinClose           // as the callee of go or defer
	mutexLock
	mutexUnlock
	mutexReadLock
	mutexReadUnlock
	mutexTryLock
	mutexTryReadLock
	poolGet
	poolPut
	onceDo
	closerClose
)

// primitiveOf classifies a callee, which may be nil, by its object.
func primitiveOf(callee *ir.Func, object *types.Func) primitive {
	if callee != nil && callee.Synthetic && callee.Short == "close" {
		return builtinClose
	}
	if object == nil || object.Signature().Recv() == nil {
		return notPrimitive
	}
	if object.Name() == "Close" {
		// Another library's Close may leave its receiver usable, so only its summary counts.
		if object.Signature().Params().Len() == 0 && (callee == nil || len(callee.Blocks) == 0 && inStd(object)) {
			return closerClose
		}
		return notPrimitive
	}
	if callee == nil && object.Name() == "Put" && object.Signature().Params().Len() == 1 {
		// An interface such as httputil.BufferPool.
		if named, ok := object.Signature().Recv().Type().(*types.Named); ok && strings.HasSuffix(named.Obj().Name(), "BufferPool") {
			return poolPut
		}
	}
	return primitives[model.Traits(object)]
}

var primitives = map[model.Trait]primitive{
	model.Locks: mutexLock, model.Locks | model.Shares: mutexReadLock,
	model.Locks | model.Tries: mutexTryLock, model.Locks | model.Shares | model.Tries: mutexTryReadLock,
	model.Unlocks: mutexUnlock, model.Unlocks | model.Shares: mutexReadUnlock,
	model.Takes | model.Pools: poolGet, model.Puts | model.Pools: poolPut, model.RunsOnce: onceDo,
}

// inStd reports whether fn is in one of the trees of the standard library that deal with input and output.
func inStd(fn *types.Func) bool {
	if fn == nil || fn.Pkg() == nil {
		return false
	}
	tree, _, _ := strings.Cut(fn.Pkg().Path(), "/")
	return slices.Contains([]string{
		"archive", "bufio", "bytes", "compress", "crypto", "database", "encoding", "io", "log", "mime", "net", "os", "text",
	}, tree)
}

func declaredIn(fn *types.Func, path string) bool {
	return fn != nil && fn.Pkg() != nil && fn.Pkg().Path() == path
}

func isNamed(t types.Type, path, name string) bool {
	named, ok := types.Unalias(t).(*types.Named)
	return ok && named.Obj().Name() == name && named.Obj().Pkg() != nil && named.Obj().Pkg().Path() == path
}

func errorRole(t types.Type) role {
	if ir.IsError(t) {
		return failure
	}
	return plain
}

func hasMethod(t types.Type, name string) bool {
	if t == nil {
		return false
	}
	object, _, _ := types.LookupFieldOrMethod(t, true, nil, name)
	_, ok := object.(*types.Func)
	return ok
}

// primitive runs a call whose meaning is built in.
func (x *walker) primitive(s *state, c call, op primitive, out []*state) []*state {
	do := func(s *state, a action, arg int) {
		e := x.event(s, a, c.regs[arg], c.args[arg])
		if e.Async = c.async; x.happen(s, e) {
			out = append(out, s)
		}
	}
	for _, d := range c.dsts {
		s.regs[d] = x.fresh(term{Kind: opaque, Role: errorRole(x.fn.Regs[d].Type)})
	}
	s.regs[ir.NoReg] = 0
	switch op {
	case builtinClose:
		do(s, closeChan, 0)
	case closerClose:
		if x.at(c.args[0]).Kind == wrapper && c.callee == nil {
			return append(out, s) // an encoder, which Close only flushes
		}
		do(s, closeFile, 0)
	case mutexLock, mutexUnlock, mutexReadLock, mutexReadUnlock:
		do(s, lock+action(op-mutexLock), 0)
	case mutexTryLock, mutexTryReadLock:
		refused := s.fork()
		x.answer(refused, c, x.truth(false))
		do(refused, lockRefused, 0)
		x.answer(s, c, x.truth(true))
		do(s, [...]action{lock, readLock}[op-mutexTryLock], 0)
	case poolGet:
		x.answer(s, c, x.fresh(term{Kind: opaque, Role: lent}))
		return append(out, s)
	case poolPut:
		x.put(s, c.regs[1], c.args[1])
		return append(out, s)
	case onceDo:
		return x.once(s, c, out)
	}
	return out
}

// answer sets the only result of c, if it is wanted.
func (x *walker) answer(s *state, c call, value ref) {
	if len(c.dsts) > 0 && c.dsts[0] != ir.NoReg {
		s.regs[c.dsts[0]] = value
	}
}

// once runs sync.Once.Do, as a test and a store of a flag.
func (x *walker) once(s *state, c call, out []*state) []*state {
	flag, f := x.field(c.args[0], "done"), c.args[1]
	done := x.load(s, flag, plain)
	if again := s.fork(); x.assume(again, x.condition(done, true)) {
		out = append(out, again)
	}
	if !x.assume(s, x.condition(done, false)) {
		return out
	}
	if fn := x.at(f).fn; fn != nil {
		inner := call{Instr: c.Instr, callee: fn, args: x.captured(s, f), async: c.async}
		first := len(out)
		out = x.invoke(s, inner, out)
		for _, t := range out[first:] {
			x.set(t, flag, x.truth(true))
		}
		return out
	}
	x.set(s, flag, x.truth(true))
	return append(out, s)
}

// libraryResult returns result i of a call without a summary if something is known of it, and else 0.
func (x *walker) libraryResult(s *state, c call, i int) ref {
	if c.object == nil || c.callee != nil && len(c.callee.Blocks) > 0 {
		return 0
	}
	dst := &x.fn.Regs[c.dsts[i]]
	if arg := sharedArgument(c, dst); arg >= 0 && arg < len(c.args) {
		return x.viewOf(c.args[arg])
	}
	if i == 0 && inStd(c.object) && (strings.HasPrefix(c.object.Name(), "New") || declaredIn(c.object, "io") && dst.Shape.Class == ir.Interface && !ir.IsError(dst.Type)) {
		for j, r := range c.regs {
			if stream := x.fn.Regs[r].Type; isStream(stream) && x.at(c.args[j]).Kind != constant {
				t := term{Kind: wrapper, A: c.args[j]}
				if hasMethod(stream, "Write") {
					t.Role = writer
				}
				return x.fresh(t)
			}
		}
	}
	if ir.IsError(dst.Type) && neverNil(c.object, i) {
		return x.fresh(term{Kind: made, Role: failure})
	}
	return 0
}

// sharedArgument returns the argument whose memory result dst of c shares, or -1.
// Outside package bytes it goes by the conventions of Go's libraries.
func sharedArgument(c call, dst *ir.RegInfo) int {
	name, sig := c.object.Name(), c.object.Signature()
	if declaredIn(c.object, "bytes") {
		for _, prefix := range []string{"Trim", "Cut", "Split", "Fields", "NewReader", "NewBuffer", "Next", "Available"} {
			if strings.HasPrefix(name, prefix) && name != "NewBufferString" && dst.Shape.Class >= ir.Pointer {
				return 0
			}
		}
	}
	switch {
	case dst.Shape.Class != ir.Slice || roleOf(dst.Type) != buffer:
	case sig.Recv() != nil && (name == "Bytes" || name == "Peek" || name == "ReadSlice" || name == "ReadLine"):
		if !declaredIn(c.object, "math/big") {
			return 0
		}
	case strings.HasPrefix(name, "Append") && sig.Params().Len() > 0 && roleOf(sig.Params().At(0).Type()) == buffer:
		return len(c.regs) - sig.Params().Len()
	}
	return -1
}

// neverNil reports whether the contract of fn says that result i is not nil.
func neverNil(fn *types.Func, i int) bool {
	want := model.Cond{X: model.Operand{From: model.Result, Index: i}, Rel: model.NonNil}
	c := model.Lookup(fn)
	return c != nil && !slices.ContainsFunc(c.Cases, func(one model.Case) bool { return !slices.Contains(one.Conds, want) })
}
