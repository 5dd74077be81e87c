package proofs

import (
	"errors"
	"sync"
)

type Node struct {
	Next  *Node
	Items []int
	Count int
}

func (n *Node) bump()  { n.Count++ }
func (n *Node) reset() { n.Next, n.Items = nil, nil }

func AcrossCalls(n *Node, unknown func()) int {
	if n == nil || n.Next == nil || len(n.Items) == 0 {
		return 0
	}
	n.bump()
	sum := n.Next.Count + n.Items[0] // is proved
	unknown()
	return sum + n.Next.Count // is unproven
}

func AfterReset(n *Node) int {
	if n == nil || n.Next == nil {
		return 0
	}
	n.reset()
	return n.Next.Count // is sure
}

func Aliased(a, b *Node) int {
	if a == nil || b == nil || a.Next == nil {
		return 0
	}
	b.Next = nil
	return a.Next.Count // is possible
}

func Locked(n *Node, mu *sync.Mutex) int {
	if n == nil || n.Next == nil || mu == nil {
		return 0
	}
	mu.Lock()
	return n.Next.Count // is unproven
}

func Captured(unknown func()) int {
	n := &Node{}
	get := func() int { return n.Count } // is proved
	if unknown != nil {
		unknown()
	}
	return get() + n.Count // is proved
}

var (
	primes    = []int{2, 3, 5}
	errClosed = errors.New("closed")
	Exported  = []int{2, 3, 5}
)

func Globals() int {
	_ = errClosed.Error() // is unproven
	_ = Exported[2]       // is unproven
	return primes[2]      // is proved
}

type Scanner struct {
	data []byte
	pos  int
}

func (s *Scanner) Next() byte {
	if s == nil || s.pos >= len(s.data) {
		return 0
	}
	c := s.data[s.pos] // is proved
	s.pos++
	return c
}

type shape interface{ sides() int }
type square struct{}
type triangle struct{}

func (square) sides() int   { return 4 }
func (triangle) sides() int { return 3 }

func Dynamic(four bool) int {
	var s shape = triangle{}
	if four {
		s = square{}
	}
	return 360 / s.sides() // is proved
}

var (
	widths  = [4]uint8{1, 2, 3}
	offsets = []struct{ low, high int }{{0, 1}, {2, 3}}
)

func Tables(b byte) (names [4]string) {
	_ = names[widths[b&3]] // is proved
	for i := range offsets {
		_ = names[offsets[i].high] // is proved
	}
	return names
}
