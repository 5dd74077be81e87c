package exec

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"
)

// convertUnsafe covers the uses of unsafe.Pointer that do not depend on the layout of memory.
func (m *Machine) convertUnsafe(from, to *Type, v Value) Value {
	switch {
	case v.Nil():
		return Value{}
	case from.Kind == reflect.Pointer:
		v.N = int64(from.Elem.ID)
		return v
	case to.Integer():
		return Value{N: to.Shape.Wrap(int64(v.Address()))}
	case to.Kind != reflect.Pointer || v.Obj == nil:
		m.Stop(Unsupported, "unsafe")
	}
	was := m.types[v.N]
	switch v.N = 0; {
	case was == nil:
	case was.Under == to.Elem.Under, was.Kind == reflect.Pointer && to.Elem.Kind == reflect.Pointer, wide(was) && wide(to.Elem):
		return v
	case was.Bytes() && to.Elem.Kind == reflect.String, was.Kind == reflect.String && to.Elem.Bytes():
		return m.Record(m.Convert(was, to.Elem, m.Get(v)))
	}
	m.Stop(Unsupported, "unsafe")
	return Value{}
}

// wide reports whether t is a number whose cell holds just its 64 bits.
func wide(t *Type) bool { return t.Kind == reflect.Float64 || t.Integer() && t.Shape.Spare == 0 }

// builtin runs an ir.OpUnknown whose operands have the given types.
func (m *Machine) builtin(name string, result *Type, types []*Type, args []Value) Value {
	switch name {
	case "print", "println":
		m.print(name == "println", types, args)
		return Value{}
	case "real":
		return Float(real(m.Complex(args[0])))
	case "imag":
		return Float(imag(m.Complex(args[0])))
	case "complex":
		return m.complexOf(result, complex(args[0].Float(), args[1].Float()))
	case "elementaddr":
		base := args[0]
		if len(args) == 3 && types[1].Kind != reflect.Array {
			base = args[1]
		}
		return base.Element(result.Elem, int(args[len(args)-1].N))
	case "arraybase":
		if types[0].Kind == reflect.Pointer {
			return args[0]
		}
		return m.Record()
	case "toarray":
		return m.Convert(types[0], result, args[0])
	case "Sizeof":
		size, _ := m.Sizeof(types[0])
		return Value{N: size}
	case "Alignof":
		_, align := m.Sizeof(types[0])
		return Value{N: align}
	case "SliceData":
		return args[0].At(0)
	case "StringData":
		if args[0].Obj == nil {
			return Value{}
		}
		return m.NewBytes(m.TextOf(args[0])).At(0)
	case "String":
		return m.NewString(m.TextOf(m.unsafeSlice(args[0], 1, args[1])))
	case "Slice":
		return m.unsafeSlice(args[0], result.Elem.Size(), args[1])
	}
	m.Stop(Unsupported, "unsafe")
	return Value{}
}

func (m *Machine) unsafeSlice(p Value, stride int32, n Value) Value {
	if n.N != 0 && (p.Obj == nil || uint64(n.N) >= maxLength || int64(p.Off)+n.N*int64(stride) > int64(p.Obj.size)) {
		m.Stop(Unsupported, "unsafe")
	}
	return Value{Obj: p.Obj, Off: p.Off, N: n.N | n.N<<32, Sym: n.Sym}
}

func (m *Machine) print(line bool, types []*Type, args []Value) {
	if m.config.Print == nil {
		return
	}
	parts := make([]string, len(args))
	for i, v := range args {
		switch t := types[i]; {
		case t.Kind == reflect.String:
			parts[i] = v.Text()
		case t.Kind == reflect.Bool:
			parts[i] = strconv.FormatBool(v.N != 0)
		case t.Integer() && t.Shape.Signed:
			parts[i] = strconv.FormatInt(v.N, 10)
		case t.Integer():
			parts[i] = strconv.FormatUint(uint64(v.N), 10)
		case t.Floating():
			size, _ := m.Sizeof(t)
			parts[i] = strconv.FormatFloat(v.Float(), 'g', -1, 8*int(size))
		case t.complex():
			size, _ := m.Sizeof(t)
			parts[i] = strconv.FormatComplex(m.Complex(v), 'g', -1, 8*int(size))
		case t.Kind == reflect.Slice:
			parts[i] = fmt.Sprintf("[%d/%d]%#x", v.Len(), v.Cap(), v.Address())
		case t.Kind == reflect.Interface:
			parts[i] = fmt.Sprintf("(%#x,%#x)", v.N, v.Address())
		default:
			parts[i] = fmt.Sprintf("%#x", v.Address())
		}
		m.Reserve(int64(len(parts[i])))
	}
	if line {
		m.config.Print(strings.Join(parts, " ") + "\n")
	} else {
		m.config.Print(strings.Join(parts, ""))
	}
}
