package proved

import "sync"

var closed = sync.Pool{New: func() any { return new(int) }}

func Get() *int  { return closed.Get().(*int) }
func Put(p *int) { closed.Put(p) }

var pointed = &sync.Pool{New: func() any { return new(int) }}

func Cycle() { pointed.Put(pointed.Get().(*int)) }

var (
	Exported = sync.Pool{New: func() any { return new(int) }}
	leaked   = sync.Pool{New: func() any { return new(int) }}
	anything = sync.Pool{New: func() any { return new(int) }}
	late     sync.Pool
)

func Leak() *sync.Pool  { return &leaked }
func PutAnything(v any) { anything.Put(v) }
func Setup()            { late.New = func() any { return new(int) } }

func Others() {
	_ = Exported.Get().(*int) // want `typeassert`
	_ = leaked.Get().(*int)   // want `typeassert`
	_ = anything.Get().(*int) // want `typeassert`
	_ = late.Get().(*int)     // want `typeassert`
}

var names = map[int]any{}

func Set(k int, name string) { names[k] = name }

func Name(k int) string {
	if v := names[k]; v != nil {
		return v.(string)
	}
	return ""
}

func Missing(k int) string { return names[k].(string) } // want `typeassert`

func Unknown(v any) int {
	if v == nil {
		return 0
	}
	return v.(int) // want `typeassert`
}
