package proved

func Fresh() int {
	c := make(chan int, 1)
	c <- 1
	close(c)
	return <-c
}

func open() chan int { return make(chan int) }

func FromCallee() { close(open()) }

type worker struct{ jobs, done chan int }

var shared = worker{make(chan int), make(chan int)}

// Nothing closes jobs, and no other package can.
func Submit(n int) { shared.jobs <- n }

func Report(n int) { shared.done <- n } // want `typestate`

func Stop() { close(shared.done) } // want `typestate`

func Given(c chan int) { c <- 1 } // want `cannot prove that c is open`

func Returned() chan int {
	c := make(chan int)
	go func() {
		c <- 1 // want `cannot prove that c is open`
	}()
	return c
}

func Raced() {
	c := make(chan int)
	go shut(c)
	close(c) // want `typestate`
}

func shut(c chan int) { close(c) } // want `typestate`

func start(c chan int) { go shut(c) }

func RacedByCallee() {
	c := make(chan int, 1)
	start(c)
	c <- 1 // want `typestate`
}

func Aliased(first bool) {
	a, b := make(chan int, 1), make(chan int, 1)
	either := a
	if first {
		either = b
	}
	close(either)
	a <- 1 // want `typestate`
}

func Handed(take func(chan int)) {
	c := make(chan int)
	take(c)
	close(c) // want `typestate`
}

func Sent(to chan chan int) {
	c := make(chan int)
	to <- c  // want `typestate`
	close(c) // want `typestate`
}

func Later() {
	c := make(chan int, 1)
	defer put(c) // want `may be closed`
	close(c)
}

func put(c chan int) { c <- 1 } // want `cannot prove`
