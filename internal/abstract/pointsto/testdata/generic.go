package p

type pair struct{ a, b *int }

type box[T any] struct {
	value T
	tag   *int
}

func identity[T any](x T) T { return x }

func (b *box[T]) setTag(p *int) { b.tag = p }

func first[S ~[]E, E any](s S) E { return s[0] }

func literal[S ~[]*int](p *int) S { return S{p} }

func build[T ~struct{ a, b *int }](p *int) T { return T{b: p} }

func toAny[T any](x T) any { return x }

func cast[T any](v any) T { return v.(T) }

func ground[T any](p *int) *int { return p }

func Instances() {
	x := new(int)
	print("alias", identity(pair{b: x}).b, x)

	y := new(int)
	b := new(box[pair])
	b.setTag(y)
	print("alias", b.tag, y)

	z, u, v, w := new(int), new(int), new(int), new(int)
	print("alias", first([]*int{z}), z)
	print("alias", literal[[]*int](u)[0], u)
	print("alias", build[pair](v).b, v)
	print("alias", cast[pair](pair{a: w}).a, w)
	print("types ?", toAny(1))

	// What has no type parameter in its type keeps its precision.
	g := new(int)
	print("apart", ground[string](g), x)
	print("private", g)
}

type runner interface{ run() }

type task struct{}

func (task) run() { print("escapes") }

func runAll[R runner](r R) {
	r.run()
	print("calls ?")
}

func Run() { runAll(task{}) }

func wrap[T any](p *int) any { return &box[T]{tag: p} }

func Unwrap() {
	x := new(int)
	print("alias", wrap[pair](x).(*box[pair]).tag, x)
}
