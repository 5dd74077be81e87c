package possible

func use(...any)

func idioms(buf []byte, p *int, a, b int) int {
	n := 0 // want `assigned to n`
	n = int(buf[0])
	buf = buf[1:]
	n += int(buf[0])
	buf = buf[1:] // want `assigned to buf`
	use(p)
	p = nil     // want `assigned to p`
	a, b = b, a // want `assigned to b`
	return n + a
}
