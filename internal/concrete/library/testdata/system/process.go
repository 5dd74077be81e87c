package main

import (
	crand "crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"log/slog"
	"maps"
	"math/rand"
	rand2 "math/rand/v2"
	"os"
	"runtime"
	"slices"
	"sort"
	"strings"
	"syscall"
	"unique"
)

func try(f func()) {
	defer func() { fmt.Println("recovered:", recover()) }()
	f()
}

type service struct{}

func (*service) where() {
	pc, file, _, ok := runtime.Caller(0)
	fmt.Println(runtime.FuncForPC(pc).Name(), strings.HasSuffix(file, "/main.go"), ok)
	pcs := make([]uintptr, 2)
	frame, more := runtime.CallersFrames(pcs[:runtime.Callers(1, pcs)]).Next()
	fmt.Println(frame.Function, more)
}

func main() {
	new(service).where()
	_, found := os.LookupEnv("NO_SUCH_VARIABLE")
	fmt.Println(len(os.Args), found, os.Stdout.Name(), os.Stderr.Fd(), os.Getpid() > 0)
	io.Copy(os.Stdout, io.LimitReader(strings.NewReader("copied\n"), 10))
	fmt.Println(os.Stdin.Close(), os.Stdin.Close(), (*os.File)(nil).Close())
	fmt.Println(errors.Is(syscall.ENOENT, fs.ErrNotExist), os.IsTimeout(os.ErrDeadlineExceeded), syscall.EPIPE)

	r := rand.New(rand.NewSource(42))
	fmt.Println(r.Intn(1000), r.Float64(), r.Perm(5), rand.Intn(1), rand2.N(1), rand2.New(rand2.NewPCG(1, 2)).Uint64())
	try(func() { rand.Intn(0) })
	fmt.Println(io.ReadFull(crand.Reader, make([]byte, 9)))

	var text strings.Builder
	log.New(&text, "p: ", 0).Printf("%d", 1)
	noTime := func(_ []string, a slog.Attr) slog.Attr {
		if a.Key == slog.TimeKey {
			return slog.Attr{}
		}
		return a
	}
	slog.New(slog.NewTextHandler(&text, &slog.HandlerOptions{ReplaceAttr: noTime})).With("a", 1).Info("m", "s", "t u", slog.Group("g", "b", true))
	fmt.Print(text.String())
	try(func() { log.New(io.Discard, "", 0).Panicf("%d", 2) })

	list := []struct{ a, b int }{{3, 1}, {1, 2}, {2, 3}}
	sort.Slice(list, func(i, j int) bool { return list[i].a < list[j].a })
	numbers := append(make([]int, 0, 9), 1, 2, 3)
	fmt.Println(list, slices.Insert(numbers, 1, numbers[1:]...), maps.Clone(map[int]int{1: 2}))
	fmt.Println(unique.Make("a") == unique.Make("a"), unique.Make("a") == unique.Make("b"), unique.Make(list[0]).Value())
}
