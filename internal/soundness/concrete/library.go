package concrete

import (
	"go/types"
	"slices"
	"strconv"
	"strings"

	"github.com/absvet/absvet/internal/ir"
)

// A reflected stands for a reflect.Value: a pointer, or the variable that it points to.
type reflected struct {
	variable *Value
	typ      types.Type // of the variable
}

// library runs a function of the standard library, as far as generated programs use it.
func (f *Frame) library(fn *ir.Func, args []Value) []Value {
	callback := func(fn Value, args ...Value) []Value {
		closure, _ := fn.(*Closure)
		return f.m.invoke(f, nil, &call{fn: closure, args: args})
	}
	switch fn.Name {
	case "strings.Index":
		return []Value{int64(strings.Index(args[0].(string), args[1].(string)))}
	case "strings.LastIndex":
		return []Value{int64(strings.LastIndex(args[0].(string), args[1].(string)))}
	case "strings.HasPrefix":
		return []Value{strings.HasPrefix(args[0].(string), args[1].(string))}
	case "strings.HasSuffix":
		return []Value{strings.HasSuffix(args[0].(string), args[1].(string))}
	case "strings.Contains":
		return []Value{strings.Contains(args[0].(string), args[1].(string))}
	case "strings.Split":
		var parts []Value
		for part := range strings.SplitSeq(args[0].(string), args[1].(string)) {
			parts = append(parts, part)
		}
		return []Value{slices.Clip(parts)}
	case "slices.IndexFunc":
		return []Value{int64(slices.IndexFunc(elements(args[0]), func(v Value) bool { return callback(args[1], v)[0].(bool) }))}

	case "encoding/json.Unmarshal": // of null into a pointer, slice or map, or of a number into an int
		target := args[1].(*Boxed).Value.(*Value)
		*target = nil
		if n, err := strconv.ParseInt(convert(args[0], ir.Shape{Class: ir.Slice}, ir.Shape{Class: ir.String}).(string), 10, 64); err == nil {
			*target = n
		}
		return []Value{nil}
	case "reflect.ValueOf":
		pointer := args[0].(*Boxed)
		return []Value{reflected{pointer.Value.(*Value), elem(pointer.Type)}}
	case "(reflect.Value).Elem":
		return args
	case "(reflect.Value).SetInt":
		*args[0].(reflected).variable = args[1]
	case "(reflect.Value).SetZero":
		store(args[0].(reflected).variable, f.types.zero(args[0].(reflected).typ))

	case "sync/atomic.StoreInt32":
		*args[0].(*Value) = args[1]
	case "(*sync.Once).Do":
		callback(args[1])
	case "(*sync.WaitGroup).Go":
		*counter(args[0]) = (*counter(args[0])).(int64) + 1
		f.m.spawn(func() {
			callback(args[1])
			*counter(args[0]) = (*counter(args[0])).(int64) - 1
		})
	case "(*sync.WaitGroup).Wait":
		f.m.await(func() bool { return *counter(args[0]) == int64(0) })
	case "(*sync.Mutex).Lock":
		f.m.await(func() bool { return *counter(args[0]) == int64(0) })
		*counter(args[0]) = int64(1)
	case "(*sync.Mutex).Unlock":
		*counter(args[0]) = int64(0)
	default:
		panic("unsupported function " + fn.Name)
	}
	return nil
}

// counter returns the first integer in the struct that p points to, which is where the machine keeps its state.
func counter(p Value) *Value {
	switch v := (*p.(*Value)).(type) {
	case int64:
		return p.(*Value)
	case Aggregate:
		for i := range v {
			if found := counter(&v[i]); found != nil {
				return found
			}
		}
	}
	return nil
}
