package likely

func input() int
func step() error
func pair() (int, error)
func use(...any)

func halve() int {
	var x, y, z int
	x = input()
	for x > 1 {
		y = x / 2
		if y > 3 {
			x = x - y
		}
		z = x - 4
		if z > 0 {
			x = x / 2
		}
		z = z - 1 // want `the value assigned to z is never read \(deadstore\)`
	}
	return x
}

func lostError() error {
	err := step() // want `assigned to err`
	err = step()
	return err
}

func lostResult() int {
	a, err := pair()
	use(err)
	b, err := pair() // want `assigned to err`
	return a + b
}

func skipAhead(s []int) {
	for i, v := range s {
		use(i, v)
		i += v // want `assigned to i`
	}
}

func parameter(n int) {
	use(n)
	n = 0 // want `assigned to n`
}

func overwrittenResult() (err error) {
	err = step() // want `assigned to err`
	return nil
}

func beforePanic() {
	x := input()
	if x < 0 {
		x = -x // want `assigned to x`
		panic("negative")
	}
	use(x)
}

func unsupported() { panic("not in this build") }

func beforeStub() {
	x := input()
	unsupported()
	use(x)
}

var literal = func() int {
	x := input() // want `assigned to x`
	x = input()
	return x
}

func generic[T any](a, b T) T {
	c := a // want `assigned to c`
	c = b
	return c
}

func bareReturn() (n int) {
	n = 1
	return
}

func recovered() (n int) {
	defer func() { recover() }()
	n = 1
	use()
	return 2
}

func shared() {
	x, y := 1, 1
	p, get := &x, func() int { return y }
	x, y = 2, 2
	use(*p, get())
}

func nextIteration() {
	previous := -1
	for {
		use(previous)
		previous = input()
	}
}

func idioms(buf []byte, p *int) int {
	n := 0
	n = int(buf[0])
	buf = buf[1:]
	n += int(buf[0])
	buf = buf[1:]
	use(p)
	p = nil
	return n
}
