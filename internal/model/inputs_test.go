package model

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"container/list"
	"context"
	"encoding/base32"
	"encoding/base64"
	"encoding/csv"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"math"
	randv1 "math/rand"
	"math/rand/v2"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"reflect"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// inputs makes the arguments of one function.
type inputs struct {
	t      *testing.T
	rng    *rand.Rand
	key    key
	server *httptest.Server
}

func oneOf[T any](in *inputs, choices ...T) T { return choices[in.rng.IntN(len(choices))] }

// newServer starts the only peer that the tests talk to.
func newServer(t *testing.T) *httptest.Server {
	s := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/loop" {
			http.Redirect(w, r, "/loop", http.StatusFound)
		}
	}))
	t.Cleanup(s.Close)
	return s
}

// args returns arguments for a function of type fn. A variadic one gets its slice.
func (in *inputs) args(fn reflect.Type) []reflect.Value {
	args := make([]reflect.Value, fn.NumIn())
	for i := range args {
		args[i] = reflect.New(fn.In(i)).Elem()
		if v := in.special(i, fn.In(i)); v != nil {
			args[i].Set(reflect.ValueOf(v).Convert(fn.In(i)))
		} else {
			in.fill(args[i])
		}
	}
	return args
}

// special returns argument i where a random one would not do, and otherwise nil.
// Every name of a file or a host comes from here, so that none is random.
func (in *inputs) special(i int, t reflect.Type) any {
	k, isString := in.key, t.Kind() == reflect.String
	switch {
	case (k.path == "os" || k.name == "Glob") && isString:
		return oneOf(in, "file", ".", "no/such")
	case k.name == "OpenFile" && i > 0:
		return oneOf(in, 0, os.O_RDWR)
	case k.name == "Cookie" && isString:
		return oneOf(in, "a", "b")
	case k.name == "NewRequest" && i == 0, k.name == "NewRequestWithContext" && i == 1:
		return "GET"
	case k.path == "net/http" && isString:
		return oneOf(in, in.server.URL, in.server.URL+"/loop", "::")
	case k.path == "net" && isString && !strings.HasPrefix(k.name, "Parse"):
		return in.endpoint(i)
	case k.name == "DialTimeout":
		return time.Minute
	case k.name == "GOMAXPROCS":
		return 0
	case k.name == "Lookup":
		return oneOf(in, "test.v", "")
	case k.name == "As" && i == 1:
		return new(*fs.PathError)
	case k.name == "SubexpIndex" && i == 1:
		return oneOf(in, "x", "y", "")
	case strings.HasPrefix(k.name, "Parse") && i == 1: // the base
		return oneOf(in, 10, 10, 0, 16, 1)
	case strings.HasPrefix(k.name, "Parse") && i == 2: // the size in bits
		return oneOf(in, 8, 16, 32, 64, 0, -1, 65, 1, 7, 31, 33, 63)
	case k.path == "math/bits" && t.Kind() != reflect.Int:
		return in.rng.Uint64() >> in.rng.IntN(70)
	}
	return nil
}

// endpoint returns the network, for argument 0, or the address of a call in package net.
func (in *inputs) endpoint(i int) string {
	switch name := in.key.name; {
	case i == 0 && (name == "ListenPacket" || name == "ResolveUDPAddr"):
		return oneOf(in, "udp", "none")
	case i == 0:
		return oneOf(in, "tcp", "none")
	case strings.HasPrefix(name, "Dial"):
		return in.server.Listener.Addr().String()
	}
	return "127.0.0.1:0"
}

// text returns a string that is short, so that searches hit, or well formed for some parser.
func (in *inputs) text() string {
	if in.rng.IntN(3) == 0 {
		return oneOf(in, "127", "128", "-129", "256", "-32769", "65536", "2147483648", "-2147483649", "4294967296",
			"9223372036854775807", "-9223372036854775809", "18446744073709551615", "1", "true", `""`, `"a"`, "-3s",
			"00ff", "YWI=", "ME======", "\r\n", "10.0.0.1", "::1", "10.0.0.0/8", "UTC", "/a/b.c", "(", "%", "a,b\n",
			"\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff", "\x80\x80\x80\x80\x80\x80\x80\x80\x80\x01",
			string(pem.EncodeToMemory(&pem.Block{Type: "A"})))
	}
	var s string
	for range in.rng.IntN(1 + in.rng.IntN(7)) {
		s += oneOf(in, "a", "a", "b", " ", "\n", "/", ".", "é", "Ⱥ", "\xff", "\U0001F600")
	}
	return s
}

// fill sets v to a random value, which is now and then nil.
func (in *inputs) fill(v reflect.Value) {
	if v.CanInt() || v.CanUint() {
		n := oneOf(in, in.rng.IntN(8)-2, in.rng.IntN(8)-2, in.rng.IntN(40), 'a', 0xFFFD, 0x1F600)
		if k := v.Kind(); n > 'a' && k != reflect.Int32 && k != reflect.Uint8 {
			n = 1 // only a rune is large, since another number may be a size
		}
		v.Set(reflect.ValueOf(n).Convert(v.Type()))
		return
	}
	switch v.Kind() {
	case reflect.String:
		v.SetString(in.text())
	case reflect.Bool:
		v.SetBool(oneOf(in, false, true))
	case reflect.Float64:
		v.SetFloat(in.rng.NormFloat64())
	case reflect.Func:
		v.Set(in.callback(v.Type()))
	case reflect.Slice:
		in.fillSlice(v)
	default:
		if v.Kind() != reflect.Struct && in.rng.IntN(8) == 0 {
			return
		}
		if object := in.object(v); object != nil {
			v.Set(reflect.ValueOf(object))
		} else if v.Kind() == reflect.Pointer {
			v.Set(reflect.New(v.Type().Elem()))
		} else if v.Kind() == reflect.Map {
			v.Set(reflect.MakeMap(v.Type()))
		}
	}
}

func (in *inputs) fillSlice(v reflect.Value) {
	switch p := v.Addr().Interface().(type) {
	case *net.IP:
		*p = oneOf(in, nil, net.IP{1}, net.IP{10, 0, 0, 1}, net.IPv4zero, net.IPv6loopback)
	case *[]byte:
		*p = []byte(in.text())
	default:
		v.Grow(3)
		v.SetLen(in.rng.IntN(4))
		for i := range v.Len() {
			in.fill(v.Index(i))
		}
	}
}

// callback returns a function whose results are arbitrary. A contract must hold even so.
func (in *inputs) callback(fn reflect.Type) reflect.Value {
	return reflect.MakeFunc(fn, func([]reflect.Value) (results []reflect.Value) {
		for t := range fn.Outs() {
			results = append(results, reflect.New(t).Elem())
			in.fill(results[len(results)-1])
		}
		return results
	})
}

// object returns a value of v's type, or nil if a zeroed one will do.
func (in *inputs) object(v reflect.Value) any {
	switch v.Addr().Interface().(type) {
	case *any:
		return oneOf[any](in, 1, "a", new(int), math.NaN())
	case *error:
		return oneOf(in, io.EOF, fs.ErrExist, fs.ErrPermission, error(&fs.PathError{Err: fs.ErrNotExist}),
			fmt.Errorf("%w", io.EOF), errors.New(""))
	case *context.Context:
		return context.Background()
	case *io.Reader:
		return in.reader()
	case *io.Writer:
		return io.Discard
	case *reflect.Type:
		return reflect.TypeFor[[]int]()
	case *reflect.Value:
		return reflect.ValueOf(oneOf[any](in, []int{1}, struct{}{}))
	case *time.Time:
		return time.Unix(int64(in.rng.Uint64())>>in.rng.IntN(64), 0).UTC()
	case **time.Ticker:
		return time.NewTicker(time.Hour)
	case **regexp.Regexp:
		return regexp.MustCompile(oneOf(in, "a", "a*", "(?P<x>a)(b)?", "^$"))
	case **base64.Encoding:
		return oneOf(in, base64.StdEncoding, base64.RawURLEncoding)
	case **base32.Encoding:
		return oneOf(in, base32.StdEncoding, base32.HexEncoding.WithPadding(base32.NoPadding))
	case **randv1.Rand:
		return randv1.New(randv1.NewSource(in.rng.Int64()))
	case **rand.Rand:
		return in.rng
	case **log.Logger:
		return log.New(io.Discard, "", 0)
	}
	return in.container(v)
}

// container is object for the types that hold data.
func (in *inputs) container(v reflect.Value) any {
	switch v.Addr().Interface().(type) {
	case **bufio.Reader:
		return bufio.NewReader(in.reader())
	case **bufio.Scanner:
		s := bufio.NewScanner(in.reader())
		s.Scan()
		return s
	case **csv.Reader:
		return csv.NewReader(in.reader())
	case **bytes.Buffer:
		return bytes.NewBuffer(make([]byte, 100))
	case **list.List:
		return in.list(0)
	case **list.Element:
		l := in.list(1)
		return oneOf(in, l.Front(), l.Back())
	case **sync.Map:
		m := new(sync.Map)
		m.Store(1, 1)
		return m
	case **atomic.Value:
		v := new(atomic.Value)
		v.Store(1)
		return oneOf(in, v, nil, new(atomic.Value))
	case **atomic.Pointer[int]:
		p := new(atomic.Pointer[int])
		p.Store(oneOf(in, nil, new(int)))
		return p
	case **os.File:
		f, err := os.OpenFile("file", os.O_RDWR, 0)
		if err != nil {
			in.t.Fatal(err)
		}
		return f
	case **http.Request:
		req, _ := http.NewRequest("GET", in.server.URL+oneOf(in, "", "/loop"), nil)
		req.AddCookie(&http.Cookie{Name: "a"})
		req.URL.Scheme = oneOf(in, "http", "http", "none")
		return req
	}
	return nil
}

func (in *inputs) list(least int) *list.List {
	l := list.New()
	for range least + in.rng.IntN(3) {
		l.PushBack(0)
	}
	return l
}

func (in *inputs) reader() io.Reader {
	var packed bytes.Buffer
	switch in.key.path {
	case "compress/gzip":
		gzip.NewWriter(&packed).Close()
	case "compress/zlib":
		zlib.NewWriter(&packed).Close()
	}
	return strings.NewReader(oneOf(in, in.text(), packed.String()))
}
