package pointsto

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// A native is the model of a function whose body, if it has one, does not show
// what it does. It is applied anew at each call, so calls stay apart.
type native func(callee *frame, args, results []operand)

// nativeOf returns the model of fn in a whole program, or nil if its body will do.
func nativeOf(fn *ir.Func) native {
	if fn.Object != nil && !fn.Synthetic {
		switch fn.Object.FullName() {
		case "sync/atomic.LoadPointer", "(*sync/atomic.Value).Load",
			"sync/atomic.StorePointer", "(*sync/atomic.Value).Store", "(*sync.Pool).Put",
			"sync/atomic.SwapPointer", "(*sync/atomic.Value).Swap",
			"sync/atomic.CompareAndSwapPointer", "(*sync/atomic.Value).CompareAndSwap":
			return (*frame).swap
		case "(*sync.Pool).Get":
			return (*frame).poolGet
		case "errors.As":
			return (*frame).errorsAs
		case "runtime.SetFinalizer":
			return (*frame).setFinalizer
		case "runtime.AddCleanup":
			return (*frame).runtimeCall
		case "reflect.ValueOf", "reflect.TypeOf":
			return (*frame).reflectOn
		case "(reflect.Value).Interface", "reflect.TypeAssert":
			return (*frame).reflectBack
		case "(reflect.Value).Call", "(reflect.Value).CallSlice":
			return (*frame).reflectCall
		case "(reflect.Value).Method", "(*reflect.rtype).Method":
			return (*frame).reflectMethod
		}
	}
	if len(fn.Blocks) == 0 {
		return (*frame).runtimeCall
	}
	return nil
}

// through analyses f's body as well, for the calls that it makes with these arguments.
func (f *frame) through(args []operand, results []operand) {
	if f.reach(); f.reached {
		f.bind(0, args, results)
	}
}

// swap treats the first argument as the address of a cell: it stores the last
// argument there, and returns what the cell holds. The cell of a struct as a
// whole holds nothing else.
func (f *frame) swap(args, results []operand) {
	f.through(args[:1], nil)
	if len(args) > 1 {
		f.storeCell(args[0].value, args[len(args)-1].value)
	}
	if len(results) > 0 {
		f.flow(results[0].node, f.loadCell(args[0].value))
	}
}

func (f *frame) poolGet(args, results []operand) {
	f.swap(args, results)
	pool := elem(args[0].typ)
	if field, index, _ := types.LookupFieldOrMethod(pool, true, nil, "New"); field != nil {
		fn := f.loadCell(f.field(args[0].value, pool, int32(index[0])))
		f.apply(&site{results: results}, operand{fn, field.Type()})
	}
}

// errorsAs stores in the target each error of the chain that has its type.
func (f *frame) errorsAs(args, results []operand) {
	f.through(args, results)
	chain := f.newValue()
	f.flow(chain.node, args[0].value)
	f.each(chain, func(l loc) {
		t := f.mem.object(l).boxed
		if t == nil {
			return
		}
		obj, _, _ := types.LookupFieldOrMethod(t, false, nil, "Unwrap")
		if m, ok := obj.(*types.Func); ok && m.Signature().Results().Len() == 1 {
			if unwrap := f.method(t, m); unwrap != nil && unwrap.enter() {
				next := unwrap.results[0]
				if elem(m.Signature().Results().At(0).Type()) != nil {
					next = f.loadCell(next)
				}
				f.flow(chain.node, next)
			}
		}
	})
	f.eachBox(args[1].value, func(target operand) {
		if t := elem(target.typ); t != nil {
			found := f.newValue()
			f.unbox(found.node, chain, t)
			f.store(target.value, found, t)
		}
	})
}

func (f *frame) setFinalizer(args, _ []operand) {
	f.through(nil, nil)
	f.eachBox(args[1].value, func(fn operand) {
		if sig, ok := fn.typ.Underlying().(*types.Signature); ok && sig.Params().Len() == 1 {
			obj := operand{f.newValue(), sig.Params().At(0).Type()}
			f.unbox(obj.node, args[0].value, obj.typ)
			f.callBack(fn, []operand{obj})
		}
	})
}

// runtimeCall guesses from the types what a function of the runtime does. It
// calls the functions that it is given, with those of its other arguments that
// fit. It returns an argument that fits, or else new memory.
func (f *frame) runtimeCall(args, results []operand) {
	f.through(nil, nil)
	fitting := func(t types.Type) (operand, bool) {
		if i := slices.IndexFunc(args, func(arg operand) bool { return types.Identical(arg.typ, t) }); i >= 0 {
			return args[i], true
		}
		return operand{typ: t}, false
	}
	for _, arg := range args {
		if sig, ok := arg.typ.Underlying().(*types.Signature); ok {
			passed := make([]operand, sig.Params().Len())
			for i := range passed {
				passed[i], _ = fitting(sig.Params().At(i).Type())
			}
			f.callBack(arg, passed)
		}
	}
	for _, r := range results {
		if r.node == 0 {
			continue
		}
		if arg, ok := fitting(r.typ); ok {
			f.flow(r.node, arg.value)
		} else if t := elem(r.typ); t != nil {
			f.flow(r.node, f.mem.add(object{fn: f.fn, layout: f.types.layout(t)}))
		} else {
			f.flow(r.node, unknown())
		}
	}
}

// callBack adds a call of fn by f that no instruction shows.
func (f *frame) callBack(fn operand, args []operand) {
	s := &site{args: args}
	f.callbacks = append(f.callbacks, s)
	f.apply(s, fn)
}
