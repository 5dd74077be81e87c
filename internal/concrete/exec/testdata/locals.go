// Variables that live in registers, and copies that are elided.
package main

type pair struct{ a, b int }

type nest struct {
	left, right pair
	name        string
	_           struct{}
}

func swapped(n nest) nest {
	n.left, n.right = n.right, n.left
	return n
}

func main() {
	var kept []nest
	var last *int
	heap := &nest{name: "heap"}
	for i := range 3 {
		var fresh nest
		fresh.left.a += i + 1
		fresh.right = fresh.left
		p := &fresh
		*p = *p
		fresh.right.b++
		before := fresh
		fresh.left.a = 9
		kept = append(kept, before, swapped(fresh))

		var escapes nest
		if last != nil {
			*last += 10
		}
		last, escapes.right = &escapes.right.b, fresh.right
		heap.left = escapes.right
		heap.right, heap.left.a = heap.left, heap.left.a+5
		println(*last, heap.left.a, heap.right.a)
	}
	for _, n := range kept {
		println(n.left.a, n.left.b, n.right.a, n.right.b)
	}

	squares := map[int]int{}
	for i := range 300 {
		squares[i%100<<20] += i
		delete(squares, i/2<<20)
	}
	sum := 0
	for k, v := range squares {
		sum += k ^ v + squares[k]
	}
	println(len(squares), sum)
}
