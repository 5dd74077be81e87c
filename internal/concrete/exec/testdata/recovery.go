// Which calls of recover stop a panic.
package main

import "runtime"

func outcome(name string, f func()) {
	defer func() { println(name, "escaped:", recover() != nil) }()
	f()
}

type guard struct{}

func (guard) stop() { recover() }

func partial() (p struct{ x, y int }) {
	defer guard{}.stop()
	p.x = 1
	panic("before y")
}

func main() {
	outcome("deferred by a deferred call", func() {
		defer func() { defer recover() }()
		panic("a")
	})
	outcome("deferred in a loop", func() {
		defer func() {
			for range 2 {
				defer recover()
			}
		}()
		panic("b")
	})
	outcome("run by the panic", func() {
		defer recover()
		panic("c")
	})
	outcome("through a wrapper", func() {
		var g interface{ stop() } = &struct{ guard }{}
		defer g.stop()
		panic("d")
	})
	outcome("after another panic was stopped", func() {
		defer func() {
			defer recover()
			defer guard{}.stop()
			panic("e")
		}()
		panic("f")
	})
	println(partial().x)

	done := make(chan bool)
	go func() {
		defer close(done)
		outcome("during Goexit", func() {
			defer panic("g")
			runtime.Goexit()
		})
		println("the goroutine went on")
	}()
	<-done
}
