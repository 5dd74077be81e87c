package bufpool

import "sync"

var pool sync.Pool

type Buffer struct{ B []byte }

func Get() *Buffer { return pool.Get().(*Buffer) }

func (b *Buffer) Bytes() []byte { return b.B }

func (b *Buffer) Free() {
	b.B = b.B[:0]
	pool.Put(b)
}
