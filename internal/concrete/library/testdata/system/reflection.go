package main

import (
	"errors"
	"fmt"
	"io"
	. "reflect"
	"strings"
	"time"
)

type (
	inner struct{ Deep, Name int }
	Other struct{ Far string }
	item  struct {
		Name string `json:"name,omitempty" db:"n"`
		inner
		*Other
		Size   uint8
		List   []int
		Table  map[string]any
		Err    error
		Array  [3]byte
		secret float32
	}
	ring       struct{ next *ring }
	box[T any] struct{ V T }
	names      []string
)

func (i item) Describe(prefix string, more ...int) string { return fmt.Sprint(prefix, i.Name, more) }
func (i *item) Rename(name string)                        { i.Name = name }

func try(fs ...func()) {
	for _, f := range fs {
		func() {
			defer func() { fmt.Println("recovered:", recover()) }()
			f()
		}()
	}
}

func types() {
	t := TypeFor[item]()
	for f := range t.Fields() {
		fmt.Println(f.Name, f.PkgPath, f.Type, f.Type.Kind(), f.Tag.Get("db"), f.Offset, f.Index, f.Anonymous, f.IsExported())
	}
	for _, f := range VisibleFields(t) {
		fmt.Print(f.Name, f.Index)
	}
	far, ok := t.FieldByName("Far")
	fmt.Println(far.Index, ok, t.FieldByIndex([]int{1, 1}).Name, t.Size(), t.NumMethod(), PointerTo(t).Method(1).Type)
	all := []Type{
		t, TypeOf(1), TypeOf(""), TypeOf(1.5), TypeOf([]byte{}), TypeOf(names{}), TypeOf([]string{}), TypeOf([1]byte{}), TypeFor[error](), TypeFor[any](),
		TypeFor[io.ReadCloser](), TypeFor[box[io.Reader]](), TypeFor[<-chan int](), ChanOf(BothDir, TypeOf(1)), TypeOf(time.Second), TypeOf(errors.New("")),
		MapOf(TypeOf(""), t), FuncOf([]Type{SliceOf(t)}, nil, true), TypeOf(Other{}), StructOf([]StructField{{Name: "Far", Type: TypeOf(""), Tag: "x"}}),
	}
	for _, a := range all {
		fmt.Print(a, " ", a.Name(), " ", a.PkgPath(), a.Comparable(), a.NumMethod(), a.Implements(TypeFor[error]()), " ")
		for _, b := range all {
			fmt.Printf("%.1v%.1s", fmt.Sprint(a.AssignableTo(b)), fmt.Sprint(a.ConvertibleTo(b)))
		}
		fmt.Println()
	}
	fmt.Println(map[Type]int{t: 1}[TypeOf(item{})], TypeOf(nil) == nil, TypeOf(int8(0)).OverflowInt(128), all[12].ChanDir())
	try(func() { t.Elem() }, func() { t.Key() }, func() { t.Field(99) }, func() { all[1].NumField() })
}

func values() {
	x := &item{Name: "a", List: []int{1, 2, 3}, secret: 0.5}
	v := ValueOf(x).Elem()
	v.FieldByName("Deep").SetInt(4)
	v.FieldByName("Size").SetUint(257)
	v.FieldByName("Err").Set(ValueOf(io.EOF))
	list, table := v.FieldByName("List"), v.FieldByName("Table")
	list.Set(AppendSlice(Append(list.Slice3(1, 2, 2), ValueOf(9)), MakeSlice(list.Type(), 1, 1)))
	list.Grow(10)
	list.Index(2).SetInt(5)
	Swapper(x.List)(0, 1)
	table.Set(MakeMap(table.Type()))
	table.SetMapIndex(ValueOf("k"), ValueOf(2))
	table.SetMapIndex(ValueOf("gone"), Zero(table.Type().Elem()))
	table.SetMapIndex(ValueOf("gone"), Value{})
	for it := table.MapRange(); it.Next(); {
		fmt.Println(it.Key(), it.Value().Kind(), it.Value().Elem().Int(), table.MapKeys(), table.MapIndex(ValueOf("no")).IsValid())
	}
	fmt.Println(Copy(v.FieldByName("Array"), ValueOf("hi")), v.FieldByName("Array").Bytes(), ValueOf("hello").Slice(1, 3), ValueOf("hi").Index(1), list.Cap())
	for i := range v.NumField() {
		f := v.Field(i)
		fmt.Println(f, f.String(), f.CanSet(), f.CanInterface(), f.IsZero(), f.Comparable())
	}
	ValueOf(x).MethodByName("Rename").Call([]Value{ValueOf("b")})
	describe, _ := v.Type().MethodByName("Describe")
	fmt.Println(v.Method(0).Interface().(func(string, ...int) string)("p", 1), describe.Func.Call([]Value{v, ValueOf("q"), ValueOf(1), ValueOf(2)})[0])
	repeat := MakeFunc(TypeOf(strings.Repeat), func(in []Value) []Value { return in[:1] }).Interface().(func(string, int) string)
	fmt.Println(repeat("r", 2), ValueOf(65).Convert(TypeOf("")), ValueOf(2.9).Convert(TypeOf(time.Second)), Indirect(New(v.Type())).IsZero())
	fmt.Println(TypeAssert[error](v.FieldByName("Err")))
	fmt.Println(v.FieldByIndexErr([]int{2, 0}))
	secret := v.FieldByName("secret")
	NewAt(secret.Type(), secret.Addr().UnsafePointer()).Elem().SetFloat(0.1)
	fmt.Println(secret.Float(), v == Value{}, ValueOf(x) == ValueOf(x), ValueOf(1).Equal(ValueOf(1)), ValueOf(x).Pointer() == v.UnsafeAddr())

	ch := MakeChan(TypeFor[chan int](), 1)
	fmt.Println(ch.TrySend(ValueOf(1)), ch.TrySend(ValueOf(2)), ch.Len())
	fmt.Println(Select([]SelectCase{{Dir: SelectDefault}, {Dir: SelectRecv, Chan: ch}}))
	try(
		func() { ValueOf(nil).Type() }, func() { ValueOf(1).Len() }, func() { ValueOf(1).SetInt(2) }, func() { secret.Interface() },
		func() { secret.SetFloat(1) }, func() { list.Index(7) }, func() { list.Set(ValueOf(1)) }, func() { v.FieldByName("Far") },
		func() { v.IsNil() }, func() { v.Method(0).Call(nil) }, func() { Zero(table.Type()).SetMapIndex(ValueOf(""), v) },
		func() { MakeSlice(list.Type(), -1, 0) }, func() { v.Elem() }, func() { list.Slice(2, 1) }, func() { v.Convert(list.Type()) },
	)
}

func main() {
	types()
	values()
	a, b := new(ring), new(ring)
	a.next, b.next = a, b
	all := []any{nil, 1, int8(1), a, b, []int{}, []int(nil), []int{1}, []int{1}, map[int]any{1: "a"}, map[int]any{1: "a"}, item{}, item{secret: 1}, main}
	for _, x := range all {
		for _, y := range all {
			fmt.Printf("%.1s", fmt.Sprint(DeepEqual(x, y)))
		}
		fmt.Println()
	}
}
