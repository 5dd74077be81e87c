package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
)

type (
	point struct {
		X, y int
		Name string
	}
	celsius float64
	word    string
	level   int
	broken  struct{ n *int }
	angry   struct{}
	custom  struct{}
	spelled struct{}
	raw     []byte
	nested  struct {
		L      level
		l      level
		E      error
		A      any
		P      *point
		F      func()
		M      map[string]int
		S, Nil []byte
		point
	}
	box[T any] struct{ V T }
)

func (l level) String() string   { return "level" + fmt.Sprint(int(l)) }
func (b *broken) Error() string  { return fmt.Sprint(*b.n) }
func (angry) String() string     { panic("no") }
func (spelled) GoString() string { return "spelled!" }

func (custom) Format(s fmt.State, verb rune) {
	w, ok := s.Width()
	fmt.Fprint(s, w, ok, s.Flag('+'), s.Flag('#'), s.Flag('-'))
	io.WriteString(s, fmt.FormatString(s, verb))
}

func main() {
	values := []any{
		nil, true, -42, uint8(200), uint64(math.MaxUint64), 'x', 1.5, float32(0.1), 1e21, math.Inf(1), 2 + 3i, "héllo\n", word("w"), celsius(36.6),
		level(3), []byte("ab"), raw("cd"), [2]byte{1, 2}, []byte(nil), []int{1, 2}, []string{"a", "b"}, [0]int{}, []any{1, nil, "s", level(1)},
		map[string]int{"b": 2, "a": 1}, map[point]bool{{X: 2}: true, {X: 1}: false}, map[int]int(nil), point{1, 2, "p"}, &point{1, 2, "p"}, (*point)(nil),
		nested{L: 1, l: 2, A: 2.5, S: []byte{7}}, (*broken)(nil), angry{}, custom{}, spelled{}, []spelled{{}}, box[level]{4}, struct{ A int }{1},
		(func())(nil), (chan int)(nil), []error{nil}, &[]int{1},
	}
	for _, format := range strings.Split("%v|%+v|%#v|%T|%d|%s|%q|%x|%# X|%8v|%-8v|%08.3v|%+d|%6.2f|%e|%t|%c|%U|%#o|%b|%+z|%w|%.1s|%#q|% d", "|") {
		for _, v := range values {
			fmt.Printf(format+"|", v)
		}
		fmt.Println()
	}
	for _, format := range strings.Split("|%|%!|%%|%5%|%d|%d %d %d %d|%[2]d %[1]d|%[5]d|%[x]d|%[|%[]|%[]d|%*d|%-*d|%.*d|%[2]*[1]d|%[1]2d|%.d|%3.|%5-|%99999999999d|%é|%[3]*d|%[1].2d", "|") {
		fmt.Println(fmt.Sprintf(format, 4, -6, "s"))
	}
	fmt.Print(1, 2, "a", "b", 3, nil, word("w"), 4, "\n")
	fmt.Println(&broken{}, fmt.Sprintf("%p %p", 1, (*int)(nil)), string(fmt.Appendf([]byte("x"), "%d", 1)), fmt.Sprintln())
	fmt.Fprintf(os.Stderr, "%5s|%-5s|%05s\n", "a", "b", "c")

	var target *broken
	base, other := errors.New("base"), &broken{new(int)}
	for _, err := range []error{
		fmt.Errorf("plain"), fmt.Errorf("a: %w", base), fmt.Errorf("%w %w", other, base), fmt.Errorf("%w", 1), fmt.Errorf("%w", nil),
		fmt.Errorf("%[1]w %[1]w", base), errors.Join(nil, fmt.Errorf("b: %w", other)),
	} {
		fmt.Printf("%T %q %v %v %v\n", err, err, errors.Unwrap(err), errors.Is(err, base), errors.As(err, &target))
	}
}
