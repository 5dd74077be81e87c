package pools

import (
	"bytes"
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"unsafe"
)

var pool sync.Pool

func get() *bytes.Buffer { return pool.Get().(*bytes.Buffer) }

func release(b *bytes.Buffer) {
	if b.Cap() > 1<<16 {
		return
	}
	b.Reset()
	pool.Put(b)
}

func used() string {
	b := pool.Get().(*bytes.Buffer)
	pool.Put(b)
	return b.String() // want `b is used after its memory is put back in the pool`
}

func returned() []byte {
	b := pool.Get().(*bytes.Buffer)
	defer pool.Put(b)
	return b.Bytes() // want `b.Bytes\(\) is returned after its memory is put back`
}

func callerOfReturned(w io.Writer) { w.Write(returned()) }

func throughHelpers() ([]byte, error) {
	b := get()
	defer release(b)
	return bytes.TrimSpace(b.Bytes()[1:]), nil // want `is returned after`
}

func inClosure() io.Reader {
	b := get()
	defer func() {
		b.Reset()
		pool.Put(b)
	}()
	return bytes.NewReader(b.Bytes()) // want `is returned after`
}

func asString() string {
	b := get()
	defer pool.Put(b)
	return unsafe.String(unsafe.SliceData(b.Bytes()), b.Len()) // want `is returned after`
}

func copied() (string, []byte, []byte, int) {
	b := get()
	defer release(b)
	return b.String(), bytes.Clone(b.Bytes()), append([]byte(nil), b.Bytes()...), b.Len()
}

func written(w io.Writer) {
	b := get()
	data := b.Bytes()
	release(b)
	w.Write(data) // want `data is used after`
}

func printed() {
	b := get()
	data := b.Bytes()
	pool.Put(b)
	fmt.Printf("%s", data) // want `data is used after`
}

func onlyItsLength() int {
	b := get()
	data := b.Bytes()
	pool.Put(b)
	return len(data)
}

type message struct {
	id   int
	body []byte
}

func inStruct() message {
	b := get()
	defer pool.Put(b)
	return message{body: b.Bytes()} // want `is returned after`
}

func inNewObject() *message {
	b := get()
	defer pool.Put(b)
	return &message{body: b.Bytes()} // want `is returned after`
}

func inList(n int) (all [][]byte) {
	for range n {
		b := get()
		all = append(all, b.Bytes())
		pool.Put(b)
	}
	return all // want `all is returned after`
}

func (m *message) stored() {
	b := get()
	m.body = b.Bytes() // want `is kept after`
	pool.Put(b)
}

func (m *message) storedForAWhile() {
	b := get()
	m.body = b.Bytes()
	fmt.Println(m)
	m.body = nil
	pool.Put(b)
}

func cached(cache map[string][]byte) {
	b := get()
	defer pool.Put(b)
	cache["key"] = b.Bytes() // want `is kept after`
}

func sent(out chan []byte) {
	b := get()
	out <- b.Bytes() // want `is kept after`
	pool.Put(b)
}

func sentAndAwaited(out chan []byte, done chan bool) {
	b := get()
	out <- b.Bytes()
	<-done
	pool.Put(b)
}

func inGoroutine(w io.Writer) {
	b := get()
	defer pool.Put(b) // want `b is put back in the pool while a goroutine may still use it`
	go func() { w.Write(b.Bytes()) }()
}

func handedToGoroutine(w io.Writer) {
	b := get()
	go func() {
		defer pool.Put(b)
		w.Write(b.Bytes())
	}()
}

func twice(fail bool) {
	b := get()
	defer pool.Put(b) // want `b is put back in the pool twice`
	if fail {
		pool.Put(b)
	}
}

func putOnlyOnError(r io.Reader) (b *bytes.Buffer, err error) {
	buf := get()
	defer func() {
		if err != nil {
			pool.Put(buf)
		}
	}()
	if _, err := buf.ReadFrom(r); err != nil {
		return nil, err
	}
	return buf, nil
}

func eachIteration(w io.Writer, n int) {
	for range n {
		b := get()
		w.Write(b.Bytes())
		pool.Put(b)
	}
}

func slice(r io.Reader) []byte {
	p := pool.Get().(*[]byte)
	defer pool.Put(p)
	n, _ := r.Read(*p)
	return (*p)[:n] // want `is returned after`
}

func appended(s string) []byte {
	buf := pool.Get().([]byte)
	buf = append(buf[:0], s...)
	pool.Put(buf)
	return buf // want `buf is returned after`
}

type encoder struct {
	buf  []byte
	dst  io.Writer
	refs atomic.Int32
}

func (e *encoder) bytes() []byte { return e.buf }

func field() []byte {
	e := pool.Get().(*encoder)
	defer pool.Put(e)
	e.buf = append(e.buf[:0], '{')
	return e.bytes() // want `e.bytes\(\) is returned after`
}

func detached() []byte {
	e := pool.Get().(*encoder)
	out := e.buf
	e.buf = nil
	pool.Put(e)
	return out
}

func borrowed(input []byte, w io.Writer) ([]byte, io.Writer) {
	e := pool.Get().(*encoder)
	e.buf, e.dst = input, w
	defer pool.Put(e)
	return input, e.dst
}

func (e *encoder) unref() {
	if e.refs.Add(-1) == 0 {
		pool.Put(e)
	}
}

func counted(e *encoder) int {
	e.unref()
	return len(e.buf)
}

type owner struct{ b *bytes.Buffer }

func (o *owner) close() { pool.Put(o.b) }

func (o *owner) late() {
	o.close()
	o.b.WriteByte(0) // want `o.b is used after`
}

type typed[T any] struct{ pool sync.Pool }

func (p *typed[T]) get() T  { return p.pool.Get().(T) }
func (p *typed[T]) put(v T) { p.pool.Put(v) }

func generic(p *typed[*bytes.Buffer]) []byte {
	b := p.get()
	defer p.put(b)
	return b.Bytes() // want `is returned after`
}

func body() io.ReadCloser {
	b := get()
	defer pool.Put(b)
	return io.NopCloser(b) // want `is returned after`
}

type sink struct {
	lines    chan []byte
	messages chan message
}

func (s *sink) enqueue(line []byte) { s.lines <- line }

func (s *sink) sentByCallee() {
	b := get()
	defer pool.Put(b)
	s.enqueue(b.Bytes()) // want `is kept after`
}

func (s *sink) sentInStruct() {
	b := get()
	defer pool.Put(b)
	s.messages <- message{body: b.Bytes()} // want `is kept after`
}

type parser struct {
	tokens []string // emptied for reuse
	result []int    // made anew for each use
	header message
}

func tokens() []string {
	p := pool.Get().(*parser)
	defer pool.Put(p)
	p.tokens = append(p.tokens[:0], "a")
	return p.tokens // want `p.tokens is returned after`
}

func result() ([]int, *parser) {
	p := pool.Get().(*parser)
	defer pool.Put(p)
	return p.result, &parser{header: p.header}
}
