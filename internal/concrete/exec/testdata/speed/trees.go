// Trees builds expressions and evaluates them through an interface.
package main

type vector struct{ x, y int }

func (v vector) plus(w vector) vector { return vector{v.x + w.x, v.y + w.y} }

type node interface {
	eval(scale func(int) int) vector
}

type leaf struct{ value vector }

func (l leaf) eval(scale func(int) int) vector { return vector{scale(l.value.x), l.value.y} }

type sum struct{ left, right node }

func (s *sum) eval(scale func(int) int) vector { return s.left.eval(scale).plus(s.right.eval(scale)) }

func build(depth int) node {
	if depth == 0 {
		return leaf{vector{1, 2}}
	}
	return &sum{build(depth - 1), build(depth - 1)}
}

func main() {
	total := 0
	for i := range 100 {
		total += build(7).eval(func(n int) int { return n * i }).x
	}
	if total == 0 {
		panic("nothing was added")
	}
}
