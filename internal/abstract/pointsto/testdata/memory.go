package p

type pair struct {
	a, b *int
	n    int
}

type outer struct {
	first pair
	rest  [2]pair
}

func fields(i int) {
	x, y := new(int), new(int)
	o := &outer{first: pair{a: x, b: y}}
	print("alias", o.first.a, x)
	print("apart", o.first.a, y)
	print("apart", &o.first.n, &o.rest[i].n)
	print("alias", &o.rest[0].n, &o.rest[i].n)
	print("alias", o, &o.first.n)
	print("alias", o.rest[:], &o.rest[1].b)
	print("apart", o.rest[:], &o.first)
}

func swapped(p pair) pair { return pair{a: p.b, b: p.a} }

func structValues() {
	x, y := new(int), new(int)
	p := &pair{a: x, b: y}
	q := new(pair)
	*q = swapped(*p)
	print("alias", q.a, y)
	print("apart", q.a, x)
	print("apart", p.a, y)
}

func slices() {
	x, y, z := new(int), new(int), new(int)
	s := []*int{x}
	t := append(s, y)
	u := make([]*int, 1)
	copy(u, t[1:])
	print("alias", s, t)
	print("apart", u, t)
	print("alias", u[0], y)
	print("alias", t[0], x)
	print("apart", u[0], z)
	print("alias", (*[1]*int)(u), u)
	print("alias", [1]*int(u)[0], y)
}

func maps() {
	k, v := new(int), new(int)
	m := map[*int]pair{k: {b: v}}
	print("alias", m[k].b, v)
	print("apart", m[k].b, k)
	for key, elem := range m {
		print("alias", key, k)
		print("apart", key, v)
		print("alias", elem.b, v)
	}
}

func channels() {
	x, y := new(int), new(int)
	c, d := make(chan *int, 1), make(chan *int, 1)
	c <- x
	select {
	case d <- y:
	case p := <-c:
		print("alias", p, x)
		print("apart", p, y)
	case p := <-d:
		print("alias", p, y)
	}
}

func conversions(s string) {
	b, c := []byte(s), []byte(s)
	_ = string(b)
	print("apart", b, c)
	print("private", b)
}

type list struct{ next *list }

func cycles(n int) {
	a, b, c := new(list), new(list), new(list)
	p, q := a, b
	for range n {
		p, q = q, p
		p.next = q
		q = q.next
	}
	print("alias", p, b)
	print("alias", a.next, b)
	print("apart", p, c)
}
