package typeflow

import (
	"go/types"

	"github.com/absvet/absvet/internal/ir"
)

// What the standard library does with interface values.

const (
	contextPrefix = "context " // starts the name of a context key's place

	listValue = "container/list.Element.Value"
	poolNew   = "sync.Pool.New"
	poolGet   = "(*sync.Pool).Get"
	poolPut   = "(*sync.Pool).Put"
)

func isContainer(t types.Type) bool {
	named, ok := types.Unalias(t).(*types.Named)
	if !ok || named.Obj().Pkg() == nil {
		return false
	}
	switch name := named.Obj().Name(); named.Obj().Pkg().Path() {
	case "sync":
		return name == "Pool" || name == "Map"
	case "sync/atomic":
		return name == "Value"
	case "container/list":
		return true
	}
	return false
}

// calleeName returns the full name of the function or interface method that in calls, or "".
func calleeName(in *ir.Instr) string {
	switch {
	case in == nil || in.Op != ir.OpCall:
		return ""
	case in.Callee != nil:
		return in.Callee.Name
	case in.Method != nil:
		return in.Method.FullName()
	}
	return ""
}

// A containerOp is a method of a container, which is argument 0.
type containerOp struct {
	known  bool
	key    int  // the argument that is a key, or 0
	value  int  // the argument that it stores, or 0
	reads  bool // its first result is an element
	cursor bool // its result stands for the container
}

func containerOpOf(in *ir.Instr) (op containerOp) {
	if in.Callee == nil {
		return op
	}
	switch in.Callee.Name {
	case poolGet, "(*sync/atomic.Value).Load", "(*container/list.List).Remove":
		op.reads = true
	case poolPut, "(*sync/atomic.Value).Store":
		op.value = 1
	case "(*sync/atomic.Value).Swap":
		op.value, op.reads = 1, true
	case "(*sync/atomic.Value).CompareAndSwap":
		op.value = 2
	case "(*sync.Map).Load", "(*sync.Map).LoadAndDelete":
		op.key, op.reads = 1, true
	case "(*sync.Map).Store":
		op.key, op.value = 1, 2
	case "(*sync.Map).LoadOrStore", "(*sync.Map).Swap":
		op.key, op.value, op.reads = 1, 2, true
	case "(*sync.Map).CompareAndSwap":
		op.key, op.value = 1, 3
	case "(*container/list.List).PushBack", "(*container/list.List).PushFront",
		"(*container/list.List).InsertAfter", "(*container/list.List).InsertBefore":
		op.value, op.cursor = 1, true
	case "(*container/list.List).Front", "(*container/list.List).Back", "(*container/list.List).Init",
		"(*container/list.Element).Next", "(*container/list.Element).Prev":
		op.cursor = true
	case "container/list.New", "(*container/list.List).Len", "(*container/list.List).MoveToFront", "(*container/list.List).MoveToBack",
		"(*sync.Map).Delete", "(*sync.Map).CompareAndDelete", "(*sync.Map).Clear", "(*sync.Map).Range":
	default:
		return op
	}
	op.known = true
	return op
}

func (op containerOp) selector(fn *ir.Func, in *ir.Instr) selector {
	if op.key == 0 {
		return selector{kind: every}
	}
	return at(fn, in.Args[op.key])
}

// contextPlace returns the place of the values that contexts hold under the key r.
func contextPlace(fn *ir.Func, r ir.Reg) (place, bool) {
	key := keyOf(fn, r)
	return place{name: contextPrefix + key}, key != ""
}

// decodes reports whether in fills its last argument from JSON.
func decodes(in *ir.Instr) bool {
	name := calleeName(in)
	return name == "encoding/json.Unmarshal" || name == "(*encoding/json.Decoder).Decode"
}

func modelled(name, id string, methods ...string) Type {
	return Type{Name: name, ID: id, Methods: methods}
}

// jsonTypes lists what encoding/json puts in an interface value.
func jsonTypes() []Type {
	return []Type{
		nilType(), modelled("float64", "float64"), modelled("string", "string"), modelled("bool", "bool"),
		modelled("[]any", "[]any"), modelled("map[string]any", "map[string]any"),
		modelled("json.Number", "encoding/json.Number", "Float64", "Int64", "String"),
	}
}

// panicTypes lists what any function may be expected to panic with.
func panicTypes() []Type {
	return []Type{modelled("string", "string"), modelled("a runtime.Error", "runtime.errorString", "Error", "RuntimeError")}
}

// documentedResult returns the types that an interface result of a function is
// documented to have, whatever its arguments. An unknown Type stands for others.
func documentedResult(function string, isError bool) []Type {
	if isError {
		switch function {
		case "errors.New":
			return []Type{modelled("*errors.errorString", "*errors.errorString", "Error")}
		case "fmt.Errorf":
			return []Type{modelled("an error made by fmt.Errorf", "*fmt.wrapError", "Error", "Unwrap")}
		case "errors.Join":
			return []Type{modelled("an error made by errors.Join", "*errors.joinError", "Error", "Unwrap")}
		case "(*os/exec.Cmd).Run", "(*os/exec.Cmd).Output", "(*os/exec.Cmd).CombinedOutput":
			return []Type{modelled("*exec.Error", "*os/exec.Error", "Error", "Unwrap"), {}}
		}
		return nil
	}
	switch function {
	case "crypto/x509.ParsePKIXPublicKey":
		return keyTypes("PublicKey")
	case "crypto/x509.ParsePKCS8PrivateKey":
		return keyTypes("PrivateKey")
	}
	return nil
}

// keyTypes lists two of the kinds of key that package x509 parses. Their methods are left unknown.
func keyTypes(name string) []Type {
	return []Type{
		{Name: "*rsa." + name, ID: "*crypto/rsa." + name, Unlisted: true},
		{Name: "*ecdsa." + name, ID: "*crypto/ecdsa." + name, Unlisted: true},
		{},
	}
}
