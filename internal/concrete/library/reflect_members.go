package library

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/absvet/absvet/internal/concrete/code"
	"github.com/absvet/absvet/internal/concrete/exec"
)

// addTypeMembers adds what describes the fields and methods of a type.
func (l *Library) addTypeMembers() {
	findField := func(r reflection, t *exec.Type) {
		if path := r.findField(r.ofKind(t, reflect.Struct), r.fieldMatcher()); path != nil {
			r.Return(r.describeField(t, path), exec.Bool(true))
		}
	}
	l.typeMethods(map[string]func(reflection, *exec.Type){
		"NumField": func(r reflection, t *exec.Type) { r.Return(exec.Int(len(r.ofKind(t, reflect.Struct).Fields))) },
		"Field": func(r reflection, t *exec.Type) {
			r.Return(r.describeField(r.ofKind(t, reflect.Struct), []int{int(r.Args[1].N)}))
		},
		"FieldByIndex": func(r reflection, t *exec.Type) {
			path := r.integers(r.Args[1])
			if r.ofKind(t, reflect.Struct); path == nil {
				r.Return(newStructure(r.Machine, r.Func.Sig.Out[0]).set("Type", r.boxType(t)).p)
				return
			}
			r.Return(r.describeField(r.holder(t, path), path[len(path)-1:]))
		},
		"FieldByName":     findField,
		"FieldByNameFunc": findField,
		"NumMethod":       func(r reflection, t *exec.Type) { r.Return(exec.Int(len(r.methodsOf(t)))) },
		"Method": func(r reflection, t *exec.Type) {
			if i := r.Args[1].N; uint64(i) < uint64(len(r.methodsOf(t))) {
				r.Return(r.describeMethod(t, int(i)))
			} else if t.Kind != reflect.Interface {
				r.PanicText("reflect: Method index out of range")
			}
		},
		"MethodByName": func(r reflection, t *exec.Type) {
			if i := r.methodNamed(t, r.Args[1]); i >= 0 {
				r.Return(r.describeMethod(t, i), exec.Bool(true))
			}
		},
	})
	for name, getter := range map[string]string{"Fields": "Field", "Methods": "Method", "Ins": "In", "Outs": "Out"} {
		l.typeMethods(map[string]func(reflection, *exec.Type){name: func(r reflection, t *exec.Type) {
			r.Return(r.closure(r.Func.Name+"$1", r.Func.Sig.Out[0].Under, func(r reflection) {
				boxed := r.Get(r.Bound)
				for i := range r.Invoke(boxed, "Num"+getter)[0].N {
					if !r.Test(r.CallValue(r.Args[0], r.Invoke(boxed, getter, exec.Value{N: i})[0])[0], 0) {
						break
					}
				}
			}, r.boxType(t)))
		}})
	}
	isExported := func(r reflection) { r.giveBool(structure{r.Machine, r.Func.Recv, r.Args[0]}.get("PkgPath").Len() == 0) }
	lookup := func(r reflection) {
		r.Spend(r.Args[0].Len() / 16)
		value, found := reflect.StructTag(r.Args[0].Text()).Lookup(r.Args[1].Text())
		r.Return([]exec.Value{r.String(value), exec.Bool(found)}[:len(r.Func.Sig.Out)]...)
	}
	l.reflectFuncs(map[string]func(reflection){
		"StructField.IsExported": isExported,
		"Method.IsExported":      isExported,
		"StructTag.Get":          lookup,
		"StructTag.Lookup":       lookup,
		"VisibleFields":          reflection.visibleFields,
	})
}

func (r reflection) integers(slice exec.Value) (list []int) {
	for _, v := range r.Elements(slice, r.Basic(reflect.Int)) {
		list = append(list, int(v.N))
	}
	return list
}

// pointee returns what t points to, or else t.
func pointee(t *exec.Type) *exec.Type {
	if t.Kind == reflect.Pointer {
		return t.Elem
	}
	return t
}

// holder returns the struct that has the field at the end of a path.
func (r reflection) holder(t *exec.Type, path []int) *exec.Type {
	for n, i := range path {
		if uint(i) >= uint(len(r.ofKind(t, reflect.Struct).Fields)) {
			r.PanicText("reflect: Field index out of bounds")
		}
		if n < len(path)-1 {
			t = pointee(t.Fields[i].Type)
		}
	}
	return t
}

// describeField returns a reflect.StructField.
func (r reflection) describeField(t *exec.Type, path []int) exec.Value {
	fields := r.holder(t, path).Fields[:path[len(path)-1]+1]
	var offset, end int64
	for _, f := range fields {
		size, align := r.Sizeof(f.Type)
		offset = (end + align - 1) / align * align
		end = offset + size
	}
	index := r.MakeSlice(r.Basic(reflect.Int), len(path), len(path))
	for n, i := range path {
		r.Set(index.At(int32(n)), exec.Int(i))
	}
	f := fields[len(fields)-1]
	r.Spend(5 + len(fields)/4)
	return newStructure(r.Machine, r.Named("reflect", "StructField")).
		set("Name", r.String(f.Name)).set("PkgPath", r.String(f.Pkg)).set("Type", r.boxType(f.Type)).set("Tag", r.String(f.Tag)).
		set("Offset", exec.Value{N: offset}).set("Index", index).set("Anonymous", exec.Bool(f.Embedded)).p
}

// fieldMatcher returns the test that the argument of FieldByName or FieldByNameFunc is.
func (r reflection) fieldMatcher() func(string) bool {
	if r.Func.Sig.In[0].Kind == reflect.String {
		return func(name string) bool { return name == r.Args[1].Text() }
	}
	return func(name string) bool { return r.Test(r.CallValue(r.Args[1], r.String(name))[0], 0) }
}

// findField returns the path to the only field that matches among the least deeply embedded that do, or nil.
func (r reflection) findField(t *exec.Type, matches func(name string) bool) []int {
	type reached struct {
		t    *exec.Type
		path []int
	}
	seen := map[*exec.Type]bool{}
	for level := []reached{{t: t}}; level != nil; {
		var next []reached
		var found [][]int
		for _, s := range level {
			seen[s.t] = true
		}
		for _, s := range level {
			r.Spend(1 + len(s.t.Fields)/2)
			for i, f := range s.t.Fields {
				if inner := pointee(f.Type); matches(f.Name) {
					found = append(found, append(slices.Clip(s.path), i))
				} else if f.Embedded && inner.Kind == reflect.Struct && !seen[inner] {
					next = append(next, reached{inner, append(slices.Clip(s.path), i)})
				}
			}
		}
		if len(found) == 1 {
			return found[0]
		} else if found != nil {
			break
		}
		level = next
	}
	return nil
}

func (r reflection) visibleFields() {
	outer := r.typeArg(0)
	if outer.Kind != reflect.Struct {
		r.PanicText("reflect.VisibleFields of non-struct type")
	}
	var visible []exec.Value
	var walk func(enclosing []*exec.Type, path []int)
	walk = func(enclosing []*exec.Type, path []int) {
		for i, f := range enclosing[len(path)].Fields {
			path := append(slices.Clip(path), i)
			if slices.Equal(path, r.findField(outer, func(name string) bool { return name == f.Name })) {
				visible = append(visible, r.describeField(outer, path))
			}
			if inner := pointee(f.Type); f.Embedded && inner.Kind == reflect.Struct && !slices.Contains(enclosing, inner) {
				walk(append(slices.Clip(enclosing), inner), path)
			}
		}
	}
	walk([]*exec.Type{outer}, nil)
	r.Return(r.NewSlice(r.Func.Sig.Out[0].Elem, visible...))
}

// methodsOf returns the methods that reflect numbers: all those of an interface, and the exported ones of another type.
func (r reflection) methodsOf(t *exec.Type) []exec.Field {
	list, ok := r.methods[t]
	if ok {
		return list
	}
	if t.Kind == reflect.Interface {
		list = slices.SortedFunc(slices.Values(t.Fields), func(a, b exec.Field) int {
			return cmp.Or(cmp.Compare(min(len(a.Pkg), 1), min(len(b.Pkg), 1)), cmp.Compare(a.Name, b.Name))
		})
	} else {
		for _, name := range r.MethodNames(t) {
			list = append(list, exec.Field{Member: code.Member{Name: name}, Type: r.Method(t, name).Sig})
		}
	}
	r.methods[t] = list
	return list
}

func (r reflection) methodNamed(t *exec.Type, name exec.Value) int {
	return slices.IndexFunc(r.methodsOf(t), func(f exec.Field) bool { return f.Name == name.Text() })
}

// describeMethod returns a reflect.Method.
func (r reflection) describeMethod(t *exec.Type, i int) exec.Value {
	f := r.methodsOf(t)[i]
	method, sig := newStructure(r.Machine, r.Named("reflect", "Method")), f.Type
	if t.Kind != reflect.Interface {
		s := sig.Structure
		s.In = append([]*exec.Type{t}, s.In...)
		sig = r.Literal(s)
		method.set("Func", r.seal(r.plain(sig, r.Method(t, f.Name).Value())))
	}
	return method.set("Name", r.String(f.Name)).set("PkgPath", r.String(f.Pkg)).set("Type", r.boxType(sig)).set("Index", exec.Int(i)).p
}
