// The literals of package-level variables, which the executor gets as tables.
package main

import "fmt"

type row struct {
	n    int8
	u    uint64
	f    float32
	c    complex128
	s    string
	ok   bool
	pair [2]int
	next *row
	any  any
}

func seven() int { return 7 }

var (
	bytes    = [...]byte{3, 0, 255, 1}
	sparse   = []int{90: 1, 4: -2, -3, 70: 1 << 62}
	rows     = []row{{n: -128, u: 1<<64 - 1, f: 0.1, c: 2i, s: "é", ok: true}, {}, {pair: [2]int{1: 5}, n: 1, next: nil}}
	nested   = [2][2][2]int{{{1, 2}, {3}}, {1: {1: 8}}}
	mixed    = [][3]int{{1, 2, 3}, {4, seven(), 6}, {7, 8, 9}}
	boxed    = []row{{n: 1, any: 2, s: "after"}, {n: 3, next: &row{n: 4}}, {n: 5}}
	pointers = []*[2]int{{1, 2}, nil, {3, 4}}
	keyed    = map[[2]int]row{{1, 2}: {s: "x"}}
)

func main() {
	fmt.Println(bytes, sparse, rows, nested, mixed, keyed)
	fmt.Println(boxed[0], boxed[1].n, *boxed[1].next, boxed[2], *pointers[0], pointers[1] == nil, *pointers[2])
}
