package main

import (
	"errors"
	"iter"
	"slices"
)

type point struct{ x, y int }

func (p point) sum() int    { return p.x + p.y }
func (p *point) move(n int) { p.x += n }

type shape struct {
	*point
	name string
	grid [3]int8
}

type summer interface{ sum() int }

type list[T any] struct{ items []T }

func (l *list[T]) push(x T) { l.items = append(l.items, x) }

func (l *list[T]) all() iter.Seq[T] {
	return func(yield func(T) bool) {
		for _, x := range l.items {
			if !yield(x) {
				return
			}
		}
	}
}

func total[T ~int | ~float64](xs ...T) (t T) {
	for _, x := range xs {
		t += x
	}
	return t
}

var table = map[string]int{"a": 1, "b": 2}

var errOdd = errors.New("odd")

func try(f func()) (text string) {
	defer func() {
		if err, ok := recover().(error); ok {
			text = err.Error()
		}
	}()
	f()
	return "fine"
}

func loopDefers() {
	l := new(list[string])
	l.push("x")
	l.push("y")
	for s := range l.all() {
		defer println("deferred", s)
	}
	println("after the loop")
}

func main() {
	s := shape{point: &point{1, 2}, name: "s"}
	t := s
	t.grid[1] = -128
	t.grid[1]--
	s.move(3)
	var i summer = s
	println(i.sum(), s.grid[1], t.grid[1], s == t, total(1, 2), total(1.5, 2) == 3.5)
	table["c"]++
	println(len(table), table["c"], errOdd.Error())
	println(try(func() { _ = []int{1}[table["b"]] }))
	println(try(func() { i = shape{}; i.sum() }))
	loopDefers()

	results, done := make(chan int), make(chan struct{})
	go func() {
		for n := range results {
			println("got", n)
		}
		close(done)
	}()
	for n := range 3 {
		select {
		case results <- n:
		case <-done:
		}
	}
	close(results)
	<-done
	println(try(func() { close(done) }))

	words := []string{"pear", "äpfel", "fig"}
	slices.Sort(words)
	for at, r := range words[2][:3] + words[0] {
		println(at, r, string(r))
	}
	var b []byte
	for range 70 {
		b = append(b, "abc"...)
	}
	println(len(b), cap(b), string(b[4:8]), uint8(len(b))<<1>>2)
}
