package p

import "strings"

// Control-flow analysis: the textbook's program, in which f is inc, dec or ide.

func inc(i int) int { return i + 1 }
func dec(j int) int { return j - 1 }
func ide(k int) int { return k }
func not(k int) int { return -k }

func foo(n int, f func(int) int) int {
	if n == 0 {
		f = ide
	}
	r := f(n)
	print("calls dec ide inc")
	return r
}

func Main(x int) int {
	if not(x) < 0 {
		return foo(x, inc)
	}
	return foo(x, dec)
}

type getter interface{ get() *int }

type (
	cell     struct{ p *int }
	embedder struct{ *cell }
	unused   struct{}
)

func (c *cell) get() *int { print("stays"); return c.p }
func (unused) get() *int  { return nil }

func methods(b bool) {
	x := new(int)
	var g getter = &cell{x}
	p := g.get()
	print("calls cell.get")
	print("alias", p, x)

	y := new(int)
	var h getter = embedder{&cell{y}}
	bound := h.get
	print("alias", bound(), y)
	print("private", y)
}

func assertions(b bool) {
	x := new(int)
	var v any = x
	if b {
		v = &cell{}
	} else if x != nil {
		v = "text"
	}
	print("types *cell *int string", v)
	print("alias", v.(*int), x)
	print("types *cell", v.(getter))
}

func closures() {
	x := new(int)
	var kept *int
	set := func(p *int) { kept = p }
	run := func(f func(*int)) {
		defer f(x)
		print("calls closures.func1")
	}
	run(set)
	print("alias", kept, x)
	print("private", &kept)
}

func imported(b bool) {
	f := strings.ToUpper
	if b {
		f = func(s string) string { print("stays"); return s }
	}
	f("")
	print("calls imported.func1 strings.ToUpper")
}

func each(yield func(*int) bool) { yield(&target) }

var target int

func iterators() {
	for p := range each {
		print("alias", p, &target)
	}
}
