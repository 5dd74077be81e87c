package robustness

import (
	"fmt"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"
)

// A shape is a package that grows by repetition. Each part between « and » is
// repeated, with # for its number and @ for the next. Elsewhere # is the count.
type shape struct {
	name string
	size int
	text string
}

var shapes = []shape{
	{"branches", 5000, "func F(s []int, p *T, x int) (n int) {\n«if x > # && p != nil { n += s[x-#] } else { p = p.next }\n»return }"},
	{"else-if", 5000, "func F(s []int, x int) (n int) {\n«if x == # { n = s[#] } else »{ n = 1 }\nreturn 1 / n }"},
	{"switch", 5000, "func F(s []int, x int) (n int) { for range s { switch x {\n«case #: x, n = @, s[n]\n»} }; return }"},
	{"returns", 5000, "func f(x int) (*T, bool) {\n«if x == # { return &T{n: #}, true }\n»return nil, false }\nfunc F(x int) int { p, _ := f(x); return p.n }"},
	{"gotos", 5000, "func F(s []int, x int) {\n«L#: if x++; s[x] > 0 { goto L@ }; if x > # { goto L# }\n»L#: if x > 9 { goto L0 } }"},
	{"loops", 5000, "func F(s []int) (n int) {\n«for i := range s { n += s[i] }\n»return }"},
	{"variables", 5000, "func F(s []int, x int) (n int) {\n«v# := s[#]; if v# > x { x++ }\n»«n += v#\n»return }"},
	{"closures", 5000, "func F(p *T) {\n«defer func() { p = p.next }()\n»}"},
	{"findings", 5000, "func F(s []int, m map[int]*T) (n int) {\n«if len(s) >= # { n += s[#] + m[#].n }\n»return }"},
	{"fields", 5000, "type S struct {\n«f# *T\n»}\nfunc F(a, b *S) {\n«a.f# = b.f#.next\n»}"},

	{"numbers", 100_000, "var table = []int{\n«#,\n»}\nfunc F(i uint8) int { return table[i] }"},
	{"structs", 100_000, "var table = [...]*T{\n«{n: #},\n»}\nfunc F(i uint8) int { return table[i].n }"},
	{"map", 100_000, "var table = map[string][]int{\n«\"#\": {#},\n»}\nfunc F(k string) int { return table[k][0] }"},
	{"calls", 100_000, "func f(n int) *T { return &T{n: n} }\nfunc F(p *T) []any { return []any{\n«f(p.n + #),\n»} }"},

	{"functions", 10_000, "«func F#(s []int, i int) int { if i < len(s) { return s[i] }; return # }\n»"},
	{"chain", 10_000, "func F(s []int) int { return f0(s, 0) }\n«func f#(s []int, i int) int { return s[i] + f@(s, i+1) }\n»func f#([]int, int) int { return 0 }"},
	{"cycle", 10_000, "«func f#(p *T, i int) *T { if i == 0 { return p.next }; return f@(p, i-1) }\n»func f#(p *T, i int) *T { return f0(&T{next: p}, i) }\nfunc F() int { return f0(new(T), 9).n }"},
	{"fan-in", 10_000, "func get(p *T, s []int) int { return s[p.n] }\n«func F#(s []int) int { return get(&T{n: #}, s) }\n»"},
	{"methods", 10_000, "type I interface{ m(*T) int }\nvar all []I\n«type t# struct{ next I }\nfunc (t t#) m(p *T) int { return t.next.m(p.next) }\nfunc F#(i int) { all = append(all, t#{all[i]}) }\n»"},
	{"globals", 10_000, "«var g# = &T{n: #}\nfunc F#() int { return g#.n }\n»"},
}

func (s shape) load(t testing.TB, size int) []*packages.Package {
	var src strings.Builder
	src.WriteString("package p\ntype T struct { n int; next *T }\n")
	for i, part := range strings.Split(strings.ReplaceAll(s.text, "»", "«"), "«") {
		from, to := size, size+1
		if i%2 == 1 {
			from, to = 0, size
		}
		for n := from; n < to; n++ {
			src.WriteString(strings.ReplaceAll(strings.ReplaceAll(part, "#", strconv.Itoa(n)), "@", strconv.Itoa(n+1)))
		}
	}
	pkg, err := typeCheck("amd64", "p.go", src.String())
	if err != nil {
		t.Fatal(err)
	}
	return []*packages.Package{pkg}
}

// BenchmarkScale runs all checks on each shape at full size and at a tenth of it.
func BenchmarkScale(b *testing.B) {
	for _, s := range shapes {
		for _, size := range []int{s.size / 10, s.size} {
			b.Run(fmt.Sprintf("%s/%d", s.name, size), func(b *testing.B) {
				pkgs := s.load(b, size)
				b.ReportAllocs()
				for b.Loop() {
					analyze(b, pkgs, &checker.Options{Sequential: true})
				}
			})
		}
	}
}

// TestScale makes sure that four times the code allocates far less than sixteen times the memory.
func TestScale(t *testing.T) {
	for _, s := range shapes {
		allocated := func(size int) uint64 {
			pkgs := s.load(t, size)
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			graph := analyze(t, pkgs, &checker.Options{Sequential: true})
			runtime.ReadMemStats(&after)
			requireNoFault(t, graph)
			return after.TotalAlloc - before.TotalAlloc
		}
		if small, large := allocated(250), allocated(1000); large > 7*small {
			t.Errorf("%s: %d bytes at size 250, but %d at size 1000", s.name, small, large)
		}
	}
}
