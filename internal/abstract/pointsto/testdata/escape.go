package p

import (
	"fmt"
	"sort"
	"sync"
	"unsafe"
)

var (
	Public  *int
	private *int
)

func Parameters(p, q *int, f func() *int, v any) {
	print("escapes")
	x, y := new(int), new(int)
	Public = x
	print("alias", p, q)
	print("alias", p, x)
	print("apart", p, y)
	print("shared", p)
	print("private", y)
	print("alias", f(), x)
	print("calls ?")
	print("types ?", v)
}

func Result() **int {
	x := new(int)
	print("shared", x)
	return &x
}

func Overwritten(p *int) {
	var x, y *int
	fmt.Sscan("", &x)
	print("alias", x, p)
	print("private", &y)
}

// Another goroutine may call into the package, so a global is shared, but the outside cannot point to it.
func Global(p *int) {
	x := new(int)
	private = x
	print("shared", x)
	print("apart", x, p)
}

type guarded struct {
	mu sync.Mutex
	n  int
	p  *int
}

func oneField() {
	g := new(guarded)
	g.mu.Lock()
	print("shared", g)
	print("shared", &g.mu)
	print("private", &g.n)
}

func structValue() {
	g := &struct{ p *int }{new(int)}
	fmt.Println(*g)
	print("shared", g.p)
	print("private", g)
}

func goroutines() {
	x, y, z := new(int), new(int), new(int)
	c := make(chan *int)
	go func() { <-c }()
	go func(*int) {}(y)
	c <- x
	print("shared", x)
	print("shared", y)
	print("private", z)
}

func callback(s []int) {
	n := 0
	sort.Slice(s, func(i, j int) bool { print("escapes"); return n > 0 })
	print("shared", &n)
}

func panics(q *int) {
	x := new(int)
	defer func() { print("alias", recover().(*int), x) }()
	panic(x)
}

func Unsafe(q *int) {
	g := new(guarded)
	p := (**int)(unsafe.Add(unsafe.Pointer(&g.n), 8))
	print("alias", p, &g.p)
	*p = q
	print("alias", g.p, q)
}

func uncalled(p, q *int, f func()) {
	print("stays")
	print("alias", p, q)
	f()
	print("calls ?")
}

func called(p, q *int) { print("apart", p, q) }
func Caller()          { called(new(int), new(int)) }
