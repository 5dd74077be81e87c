package parallel

import "sync"

// A Memo remembers the results of a function that many goroutines call. Its zero value is ready.
type Memo[K comparable, V any] struct{ results sync.Map }

// Get returns the value for key. Several goroutines may compute it, and all then get the same one of their results.
func (m *Memo[K, V]) Get(key K, compute func() V) V {
	v, ok := m.results.Load(key)
	if !ok {
		v, _ = m.results.LoadOrStore(key, compute())
	}
	return v.(V)
}
