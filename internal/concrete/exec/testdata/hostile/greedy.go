// Each exported function would run, wait, recurse or allocate without end, or nearly so.
package p

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"reflect"
	"regexp"
	"sort"
	"strings"
	"sync"
	"time"
)

func Loop() {
	for {
	}
}

func RecoveringLoop() {
	for {
		func() {
			defer func() { recover() }()
			Loop()
		}()
	}
}

func Deadlock() {
	var mu sync.Mutex
	mu.Lock()
	go mu.Lock()
	select {}
}

func Ticker() {
	for range time.Tick(time.Hour) {
	}
}

func Timers() {
	time.AfterFunc(0, Timers)
	time.AfterFunc(time.Second, Timers)
	select {}
}

func GoroutineBomb() {
	go GoroutineBomb()
	go GoroutineBomb()
	select {}
}

func GoroutineLoop() {
	for {
		go Loop()
	}
}

func DeepGoroutines() {
	var descend func(n int)
	descend = func(n int) {
		if n == 0 {
			select {}
		}
		defer descend(0)
		descend(n - 1)
	}
	for range 200 {
		go descend(150)
	}
	select {}
}

func Coroutines() {
	var endless iter.Seq[int]
	endless = func(func(int) bool) {
		next, _ := iter.Pull(endless)
		next()
	}
	endless(nil)
}

func Recursion()      { Recursion() }
func DeferRecursion() { defer DeferRecursion() }

func PanicRecursion() {
	defer PanicRecursion()
	panic("again")
}

func WideRecursion() { fork(60) }

func fork(n int) {
	if n > 0 {
		fork(n - 1)
		fork(n - 1)
	}
}

func OnceRecursion() { new(sync.Once).Do(OnceRecursion) }
func SortRecursion() { sort.Slice([]int{2, 1}, func(int, int) bool { SortRecursion(); return true }) }

type echo struct{ fmt.Stringer }

func WrapperRecursion() {
	e := new(echo)
	e.Stringer = e
	_ = e.Stringer.String()
}

type mirror struct{}

func (m mirror) Error() string { return fmt.Sprint(m) }
func (m mirror) Unwrap() error { return m }

func FormatRecursion() { _ = mirror{}.Error() }
func UnwrapLoop()      { errors.Is(mirror{}, errors.ErrUnsupported) }

func nested(depth int) (x any) {
	for range depth {
		x = [1]any{x}
	}
	return x
}

// shared returns a value of a few cells that unfolds into 2^60.
func shared() (x any) {
	for range 60 {
		x = [2]any{x, x}
	}
	return x
}

var sink any

func DeepEquality()    { sink = nested(50_000) == nested(50_000) }
func DeepKey()         { sink = map[any]bool{nested(50_000): true} }
func DeepFormat()      { sink = fmt.Sprint(nested(50_000)) }
func DeepReflection()  { sink = reflect.DeepEqual(nested(50_000), nested(50_000)) }
func SharedEquality()  { sink = shared() == shared() }
func SharedKey()       { sink = map[any]bool{shared(): true} }
func SharedFormat()    { sink = fmt.Sprint(shared()) }
func SharedDeepEqual() { sink = reflect.DeepEqual(shared(), shared()) }

func CyclicFormat() {
	s := []any{nil}
	s[0] = s
	sink = fmt.Sprint(s)
}

func CyclicMapFormat() {
	m := map[int]any{}
	m[0] = m
	sink = fmt.Sprintf("%#v", m)
}

func HugeSlice()   { sink = make([]byte, 1<<40) }
func HugeChannel() { sink = make(chan int, 1<<40) }
func HugeArray()   { sink = new([1 << 20][1 << 20]byte) }
func HugeString()  { sink = string(make([]byte, 1<<29)) }
func HugeRunes()   { sink = string(make([]rune, 1<<29)) }
func HugeFormat()  { sink = fmt.Sprint(make([]int, 1<<29)) }
func HugeCompare() { sink = *new([1 << 29]byte) == *new([1 << 29]byte) }
func HugeRepeat()  { sink = strings.Repeat("abc", 1<<28) }
func HugeBytes()   { sink = bytes.Repeat([]byte("abc"), 1<<28) }
func HugeJoin()    { sink = strings.Join(make([]string, 1<<14), strings.Repeat("x", 1<<16)) }
func HugeReplace() { s := strings.Repeat("x", 1<<15); sink = strings.ReplaceAll(s, "x", s) }
func HugePadding() { sink = fmt.Sprintf(strings.Repeat("%999999[1]d", 1000), 1) }
func HugeRegexp()  { sink = regexp.MustCompile(strings.Repeat("[a-z]{1000}", 3000)) }
func HugeMatch()   { regexp.MustCompile("(a?){1000}b").MatchString(strings.Repeat("a", 1<<20)) }

func HugeGrow() {
	var b strings.Builder
	b.Grow(1 << 40)
}

var table [1 << 29]int

func FarGlobal() { table[len(table)-1] = 1 }

func Append() {
	for s := []int{1}; ; {
		s = append(s, s...)
	}
}

func AppendLarge() {
	for {
		var s [][30_000]byte
		sink = append(s, [30_000]byte{})
	}
}

func Concatenate() {
	for s := "x"; ; {
		s += s
	}
}

func Insert() {
	m := map[int]int{}
	for i := 0; ; i++ {
		m[i] = i
	}
}

func Churn() {
	m := map[int]int{1: 1, 2: 2, 3: 3, 4: 4, 5: 5, 6: 6, 7: 7, 8: 8, 9: 9}
	for {
		m[0] = 0
		delete(m, 0)
	}
}

func Send() {
	for c := make(chan int, 1<<29); ; {
		c <- 1
	}
}

func Defers() {
	for {
		defer Loop()
	}
}

func Print() {
	for s := strings.Repeat("x", 1<<20); ; {
		print(s)
	}
}

func Panics() {
	var descend func(n int)
	descend = func(n int) {
		if n > 0 {
			descend(n - 1)
		}
		for {
			func() {
				defer func() { recover() }()
				panic(n)
			}()
		}
	}
	descend(150)
}

// These make types whose size or name is exponential in that of the source.
type (
	two[T any]     struct{ a, b T }
	four[T any]    = two[two[T]]
	sixteen[T any] = four[four[T]]
	both[K any]    struct{}
)

func level0[T any]() any { return both[func(T, T, T, T)]{} }
func level1[T any]() any { return level0[func(T, T, T, T, T, T, T, T)]() }
func level2[T any]() any { return level1[func(T, T, T, T, T, T, T, T)]() }
func level3[T any]() any { return level2[func(T, T, T, T, T, T, T, T)]() }
func level4[T any]() any { return level3[func(T, T, T, T, T, T, T, T)]() }
func level5[T any]() any { return level4[func(T, T, T, T, T, T, T, T)]() }
func level6[T any]() any { return level5[func(T, T, T, T, T, T, T, T)]() }
func level7[T any]() any { return level6[func(T, T, T, T, T, T, T, T)]() }
func level8[T any]() any { return level7[func(T, T, T, T, T, T, T, T)]() }
func level9[T any]() any { return level8[func(T, T, T, T, T, T, T, T)]() }

func wide1[T any]() { sink = new(sixteen[T]) }
func wide2[T any]() { wide1[sixteen[sixteen[T]]]() }
func wide3[T any]() { wide2[sixteen[sixteen[T]]]() }
func wide4[T any]() { wide3[sixteen[sixteen[T]]]() }
func wide5[T any]() { wide4[sixteen[sixteen[T]]]() }

func HugeType() { wide5[sixteen[int]]() }

func HugeTypeName() {
	for {
		sink = fmt.Sprintf("%T", level9[int]())
	}
}
