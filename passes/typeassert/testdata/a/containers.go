package a

import (
	"bytes"
	"container/heap"
	"container/list"
	"context"
	"sync"
	"sync/atomic"
)

var buffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

func Buffer() *bytes.Buffer  { return buffers.Get().(*bytes.Buffer) } // fails, and is only possible
func Release(b bytes.Buffer) { buffers.Put(b) }

var noNew sync.Pool

func Empty() *int { return noNew.Get().(*int) } // fails, and is only possible

func Checked() *int {
	if v := noNew.Get(); v != nil {
		return v.(*int)
	}
	return nil
}

func Recycle(p *int) { noNew.Put(p) }

// Each instance has a type of its own.
type arena struct{ pool sync.Pool }

var (
	ints    = &arena{sync.Pool{New: func() any { return new(int) }}}
	strings = &arena{sync.Pool{New: func() any { return new(string) }}}
)

func Instances() (*int, *string) { return ints.pool.Get().(*int), strings.pool.Get().(*string) }

// A tree is a recursive type that holds itself in an any.
type tree map[string]any

func Subtree() map[string]any {
	t := tree{"name": "root", "left": tree{"name": "leaf"}}
	_ = t["name"].(string)
	_ = t["left"].(tree)["name"].(string)
	return t["left"].(map[string]any) // want `has type tree`
}

func Normalised(m map[string]any) int {
	m["port"] = "80"
	m["port"] = 80
	return m["port"].(int)
}

type Server struct {
	config   atomic.Value
	sessions sync.Map
	mixed    sync.Map
	order    *list.List
}

type config struct{ debug bool }

func (s *Server) Reload()     { s.config.Store(config{}) }
func (s *Server) Debug() bool { return s.config.Load().(*config).debug } // want `is nil`

type session[T any] struct{ value T }

func (*session[T]) age() int64 { return 0 }

func Open[T any](s *Server, id int) { s.sessions.Store(id, &session[T]{}) }

func (s *Server) Sweep() {
	s.sessions.Range(func(k, v any) bool {
		_ = v.(interface{ age() int64 })
		_ = v.(interface{ age() int }) // fails, and is only possible
		return true
	})
}

func (s *Server) IDs() {
	s.sessions.Range(func(k, _ any) bool { return k.(string) != "" }) // fails, and is only possible
}

// Computed keys may keep the types apart.
func (s *Server) Mixed(name string) int {
	s.mixed.Store("n:"+name, 1)
	s.mixed.Store("s:"+name, "")
	v, _ := s.mixed.Load("n:" + name)
	return v.(int)
}

func NewServer() *Server { return &Server{order: list.New()} }

func (s *Server) Touch(c config) { s.order.PushFront(&c) }
func (s *Server) Oldest() config { return s.order.Back().Value.(config) } // fails, and is only possible

type queue []*config

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return false }
func (q queue) Swap(i, j int)      {}
func (q *queue) Push(x any)        { *q = append(*q, x.(*config)) }
func (q *queue) Pop() any          { return (*q)[0] }

func Heap(q *queue) config {
	heap.Push(q, &config{})
	heap.Push(q, config{})      // fails, and is missed
	return heap.Pop(q).(config) // fails, and is missed
}

type key int

const (
	userKey key = iota
	traceKey
)

func With(ctx context.Context) context.Context {
	return context.WithValue(context.WithValue(ctx, userKey, "root"), traceKey, int64(1))
}

func User(ctx context.Context) string { return ctx.Value(userKey).(string) }
func Trace(ctx context.Context) int   { return ctx.Value(traceKey).(int) } // fails, and is only possible

func Sum() (n int) {
	for _, v := range []any{1, 2.5} {
		n += v.(int) // want `has type float64`
	}
	return n
}

type Worker struct {
	inbox, replies chan any
	attrs          map[string]any
	conns          sync.Map
}

func (w *Worker) Submit(c *config) { w.inbox <- c }
func (w *Worker) Stop()            { w.inbox <- "stop" }

func (w *Worker) Run() {
	for m := range w.inbox {
		_ = m.(*config) // fails, and is missed
	}
}

func (w *Worker) Reply() { w.replies <- "header"; w.replies <- 1 }

func (w *Worker) Protocol() (string, int) { return (<-w.replies).(string), (<-w.replies).(int) }

func (w *Worker) set(key string, v any) { w.attrs[key] = v }

func (w *Worker) get(key string) (any, bool) {
	v, ok := w.attrs[key]
	return v, ok
}

func (w *Worker) Configure(name string, retries int64) {
	w.set("name", name)
	w.set("retries", retries)
}

func (w *Worker) Reset() { w.set("retries", 0) }

func (w *Worker) Attributes() (name string, retries int64) {
	if v, ok := w.get("name"); ok {
		name = v.(string)
	}
	if v, ok := w.get("retries"); ok {
		retries = v.(int64) // fails, and is missed
	}
	return name, retries
}

func (w *Worker) Connect(id string, c *config) { w.conns.Store(id, c) }
func (w *Worker) Reserve(id string)            { w.conns.Store(id, true) }

func (w *Worker) Conn(id string) *config {
	if v, ok := w.conns.Load(id); ok {
		return v.(*config) // fails, and is only possible
	}
	return nil
}
