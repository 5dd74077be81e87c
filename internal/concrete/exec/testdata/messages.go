// The text of each kind of run-time panic.
package main

type celsius int

func (c celsius) show() {}

type shower interface{ show() }

func try(f func()) {
	defer func() {
		if err, ok := recover().(error); ok {
			println(err.Error())
		}
	}()
	f()
}

var sink []int

func main() {
	slice, array, text := make([]int, 2, 3), new([3]int), "abc"
	bounds := []int{-1, 0, 2, 4}
	for _, i := range bounds {
		try(func() { _ = slice[i] })
		try(func() { _ = slice[uint(i)] })
		try(func() { _ = slice[i:] })
		try(func() { _ = slice[:uint64(i)] })
		try(func() { _ = make(chan int, i) })
		for _, j := range bounds {
			try(func() { _ = slice[i:j] })
			try(func() { _ = text[i:j] })
			try(func() { sink = make([]int, i, j) })
			for _, k := range bounds {
				try(func() { _ = array[i:j:k] })
			}
		}
	}
	var none *celsius
	for _, x := range []any{nil, 1, celsius(1), none} {
		type celsius int
		try(func() { _ = x.(celsius) })
		try(func() { x.(shower).show() })
	}
}
