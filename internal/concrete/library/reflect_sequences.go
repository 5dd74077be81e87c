package library

import (
	"reflect"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
)

// addSequences adds reflection on slices, arrays and strings.
func (l *Library) addSequences() {
	l.valueMethods(map[string]func(reflection, reflected){
		"Len":    func(r reflection, v reflected) { r.Return(r.length(v)) },
		"Cap":    reflection.capacity,
		"Index":  reflection.index,
		"Slice":  reflection.slice,
		"Slice3": reflection.slice,
		"Bytes": func(r reflection, v reflected) {
			if r.must(v, reflect.Slice, reflect.Array); v.t.Elem.Kind != reflect.Uint8 {
				r.PanicText("reflect.Value.Bytes of non-byte " + v.t.Kind.String())
			}
			r.Return(r.asSlice(v, "reflect.Value.Bytes of unaddressable byte array"))
		},
		"SetLen": func(r reflection, v reflected) {
			r.mustBeSettable(v, reflect.Slice)
			s := v.load()
			r.within("reflect: slice length out of range in SetLen", r.Args[1], exec.Int(s.Cap()))
			r.Set(v.data, r.Reslice(s, 0, exec.Value{}, r.Args[1], int64(s.Cap())))
		},
		"SetCap": func(r reflection, v reflected) {
			r.mustBeSettable(v, reflect.Slice)
			s := v.load()
			r.within("reflect: slice capacity out of range in SetCap", s.Length(), r.Args[1], exec.Int(s.Cap()))
			r.Set(v.data, r.Reslice(s, 0, exec.Value{}, s.Length(), r.Args[1].N))
		},
		"Grow": reflection.grow,
		"Clear": func(r reflection, v reflected) {
			if r.must(v, reflect.Slice, reflect.Map); v.t.Kind == reflect.Slice {
				r.Move(v.load(), exec.Value{}, int32(v.load().Len())*v.t.Elem.Size())
				return
			}
			for key := range r.Entries(v.load()) {
				r.Delete(v.load(), key)
			}
		},
	})
	l.reflectFuncs(map[string]func(reflection){
		"MakeSlice":   reflection.makeSlice,
		"Append":      reflection.appendValues,
		"AppendSlice": reflection.appendSlice,
		"Copy":        reflection.copyElements,
		"Swapper": func(r reflection) {
			v := r.dynamic(r.Args[0])
			r.must(v, reflect.Slice)
			r.Return(r.closure("reflect.Swapper$1", r.Func.Sig.Out[0], reflection.swap, v.data, exec.Int(int(v.t.Elem.ID))))
		},
	})
}

func (r reflection) length(v reflected) exec.Value {
	if v.t != nil && arrayIn(v.t) != nil {
		return exec.Value{N: arrayIn(v.t).Len}
	}
	switch r.must(v, reflect.Slice, reflect.String, reflect.Map, reflect.Chan); v.t.Kind {
	case reflect.Map:
		return r.MapLen(v.load())
	case reflect.Chan:
		n, _ := exec.ChanLen(v.load())
		return exec.Int(n)
	}
	return v.load().Length()
}

func (r reflection) capacity(v reflected) {
	switch v.kind() {
	case reflect.Slice:
		r.Return(exec.Int(v.load().Cap()))
	case reflect.Chan:
		_, n := exec.ChanLen(v.load())
		r.Return(exec.Int(n))
	default:
		r.must(v, reflect.Array, reflect.Pointer)
		r.Return(r.length(v))
	}
}

// checkIndex panics unless 0 <= i < length.
func (r reflection) checkIndex(i, length exec.Value, of reflect.Kind) {
	if i.Sym > 0 || length.Sym > 0 || uint64(i.N) >= uint64(length.N) {
		text := "reflect: " + of.String() + " index out of range"
		r.within(text, i)
		r.Require(r.Compute(term.Less, i, length), text)
	}
}

func (r reflection) index(v reflected) {
	r.must(v, reflect.Slice, reflect.Array, reflect.String)
	r.checkIndex(r.Args[1], r.length(v), v.t.Kind)
	switch i := int(r.Args[1].N); v.t.Kind {
	case reflect.Slice:
		r.giveValue(v.at(v.t.Elem, v.load().Element(v.t.Elem, i)))
	case reflect.Array:
		r.giveValue(v.part(v.t.Elem, int32(i)*v.t.Elem.Size()))
	default:
		r.giveValue(v.derived(r.Basic(reflect.Uint8), r.Get(r.NewBytes(r.TextOf(r.Cut(v.load(), i, i+1))))))
	}
}

// asSlice returns a slice itself, or one of all of an array.
func (r reflection) asSlice(v reflected, unaddressable string) exec.Value {
	if v.t.Kind != reflect.Array {
		return v.load()
	}
	if !v.addressable() {
		r.PanicText(unaddressable)
	}
	return r.Reslice(v.data, 0, exec.Value{}, exec.Value{N: v.t.Len}, v.t.Len)
}

// slice is Slice and Slice3.
func (r reflection) slice(v reflected) {
	bounds, lo, hi := r.Args[1:], r.Args[1], r.Args[2]
	if v.kind() == reflect.String && len(bounds) == 2 {
		r.within("reflect.Value.Slice: string slice index out of bounds", lo, hi, v.load().Length())
		part := r.Reslice(v.load(), 1, lo, hi, lo.N) // a string has no capacity
		r.giveValue(v.derived(v.t, part))
		return
	}
	r.must(v, reflect.Slice, reflect.Array)
	s, t := r.asSlice(v, r.Func.Name+": slice of unaddressable array"), v.t
	if t.Kind == reflect.Array {
		t = r.SliceOf(t.Elem)
	}
	bounds = append(bounds[:len(bounds):len(bounds)], exec.Int(s.Cap()))
	r.within(r.Func.Name+": slice index out of bounds", bounds...)
	r.giveValue(v.derived(t, r.Reslice(s, t.Elem.Size(), lo, hi, bounds[2].N)))
}

func (r reflection) grow(v reflected) {
	r.mustBeSettable(v, reflect.Slice)
	r.within("reflect.Value.Grow: negative len", r.Args[1])
	s, n := v.load(), int(r.Args[1].N)
	if n > s.Cap()-s.Len() {
		full := r.Reslice(s, 0, exec.Value{}, exec.Int(s.Cap()), int64(s.Cap()))
		n -= s.Cap() - s.Len()
		grown := r.Append(v.t.Elem, full, r.MakeSlice(v.t.Elem, n, n))
		r.Set(v.data, r.Reslice(grown, 0, exec.Value{}, s.Length(), int64(grown.Cap())))
	}
}

func (r reflection) makeSlice() {
	t, length, capacity := r.typeArg(0), r.Args[1], r.Args[2]
	if t.Kind != reflect.Slice {
		r.PanicText("reflect.MakeSlice of non-slice type")
	}
	r.within("reflect.MakeSlice: negative len", length)
	r.within("reflect.MakeSlice: negative cap", capacity)
	r.Require(r.ordered(length, capacity), "reflect.MakeSlice: len > cap")
	s := r.MakeSlice(t.Elem, int(length.N), int(capacity.N))
	s.Sym = length.Sym
	r.giveValue(r.plain(t, s))
}

func (r reflection) appendValues() {
	s := r.valueArg(0)
	r.must(s, reflect.Slice)
	more := r.Elements(r.Args[1], r.valueType())
	for i, cells := range more {
		more[i] = r.assigned(r.open(r.Machine, cells), s.t.Elem, "reflect.Set")
	}
	r.giveValue(s.derived(s.t, r.Append(s.t.Elem, s.load(), r.NewSlice(s.t.Elem, more...))))
}

func (r reflection) mustMatch(a, b *exec.Type) {
	if a != b {
		r.PanicText(r.Func.Name + ": " + typeString(a) + " != " + typeString(b))
	}
}

func (r reflection) appendSlice() {
	s, more := r.valueArg(0), r.valueArg(1)
	r.must(s, reflect.Slice)
	r.mustBeExported(more, reflect.Slice)
	r.mustMatch(s.t.Elem, more.t.Elem)
	r.giveValue(s.derived(s.t, r.Append(s.t.Elem, s.load(), more.load())))
}

func (r reflection) copyElements() {
	to, from := r.valueArg(0), r.valueArg(1)
	r.mustBeExported(to, reflect.Slice, reflect.Array)
	target := r.asSlice(to, "reflect: reflect.Copy using unaddressable value")
	if r.mustBeExported(from); from.t.Kind != reflect.String || to.t.Elem.Kind != reflect.Uint8 {
		r.must(from, reflect.Slice, reflect.Array)
		r.mustMatch(to.t.Elem, from.t.Elem)
	}
	source := from.load()
	if from.t.Kind == reflect.Array {
		source.N = from.t.Len
	}
	r.Return(r.Copy(to.t.Elem, target, source))
}

// swap is the function that Swapper returns.
func (r reflection) swap() {
	s, elem := r.Get(r.Bound), r.TypeByID(r.Get(r.Bound.At(1)).N)
	r.checkIndex(r.Args[0], s.Length(), reflect.Slice)
	r.checkIndex(r.Args[1], s.Length(), reflect.Slice)
	p, q := s.Element(elem, int(r.Args[0].N)), s.Element(elem, int(r.Args[1].N))
	saved := r.Load(p, elem)
	r.Move(p, q, elem.Size())
	r.Store(q, elem, saved)
}
