// This program has functions that only the runtime, unsafe code or reflection leads to.
package main

import (
	"container/heap"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"maps"
	"reflect"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

type report struct {
	Levels []level
	When   *stamp
}

type (
	level int
	stamp struct{}
)

func (level) String() string                { return "level" }
func (*stamp) UnmarshalJSON([]byte) error   { return nil }
func (*stamp) MarshalJSON() ([]byte, error) { return []byte("0"), nil }

func (report) Print() {}

type failure struct{ retry func() }

func (*failure) Error() string { return "failure" }

type queue []func()

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return i < j }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(x any)        { *q = append(*q, x.(func())) }
func (q *queue) Pop() any          { return (*q)[0] }

type key struct{}

func never() {}

func main() {
	fmt.Println(report{Levels: []level{1}})
	var r report
	json.Unmarshal([]byte(`{"When": 0}`), &r)
	json.Marshal(r)

	reflect.ValueOf(func(f func()) { f() }).Call([]reflect.Value{reflect.ValueOf(func() {})})
	reflect.ValueOf(r).MethodByName("Print").Call(nil)

	var f *failure
	if errors.As(errors.Join(fmt.Errorf("wrapped: %w", &failure{func() {}})), &f) {
		f.retry()
	}

	pool := sync.Pool{New: func() any { return func() {} }}
	pool.Get().(func())()
	pool.Put(func() {})
	pool.Get().(func())()

	// This pool is never read, and its function must not be confused with the other's.
	new(sync.Pool).Put(never)

	var table sync.Map
	table.Store(1, func() {})
	stored, _ := table.Load(1)
	stored.(func())()

	var value atomic.Value
	value.Store(func() {})
	value.Load().(func())()

	var pointer atomic.Pointer[failure]
	pointer.Store(&failure{func() {}})
	pointer.Load().retry()

	context.WithValue(context.Background(), key{}, func() {}).Value(key{}).(func())()
	maps.Clone(map[int]func(){0: func() {}})[0]()

	q := new(queue)
	heap.Push(q, func() {})
	heap.Pop(q).(func())()

	next, stop := iter.Pull(func(yield func(func()) bool) { yield(func() {}) })
	pulled, _ := next()
	pulled()
	stop()

	done := make(chan bool, 3)
	time.AfterFunc(0, func() { done <- true })
	runtime.SetFinalizer(&failure{func() { done <- true }}, func(f *failure) { f.retry() })
	runtime.AddCleanup(new([64]byte), func(f func()) { f() }, func() { done <- true })
	for len(done) < cap(done) {
		runtime.GC()
	}

	defer func() { recover().(func())() }()
	panic(func() {})
}
