package likely

func Bytes(megabytes int32) int64 {
	return int64(megabytes * 1024 * 1024) // want `megabytes \* 1024 \* 1024 may overflow int32 before it is widened to int64`
}

func Bounded(megabytes int32) int64 {
	if megabytes < 0 || megabytes > 2000 {
		return 0
	}
	return int64(megabytes * 1024 * 1024)
}

func Inside(offset, size uint32, limit uint64) bool {
	return uint64(offset+size) <= limit // want `offset ?\+ ?size may overflow uint32`
}

func Mean(a, b uint8) uint8 {
	return (a + b) / 2 // want `a \+ b may overflow uint8 before it is divided`
}

func Hash(data []byte) uint64 {
	h := uint32(2166136261)
	for _, b := range data {
		h = (h ^ uint32(b)) * 16777619
	}
	return uint64(h * 2654435761)
}

func Checksum(data []byte) (sum uint8) {
	for _, b := range data {
		sum += b
	}
	return sum
}

func Nibble(b byte) int { return int(b << 4) }

type Pool struct{ limit uint32 }

func (p *Pool) Growth(limit uint32) int64 {
	return int64(limit - p.limit) // want `limit - p.limit may go below zero, and wrap around in uint32`
}

func (p *Pool) Shrinkage(limit uint32) int64 {
	if limit > p.limit {
		return 0
	}
	return int64(p.limit - limit)
}

func Remaining(quota, used uint64) uint64 {
	left := quota - used // want `quota - used may go below zero`
	if left < 0 {
		return 0
	}
	return left
}

func Clamped(quota, used uint) uint {
	return max(quota-used, 0) // want `may go below zero`
}

func Payload(size uint32) uint32 {
	if size < 4 {
		return 0
	}
	return size - 8 // want `size - 8 may go below zero`
}

func Swapped(a, b uint32) uint32 {
	if a < b {
		return a - b // want `a - b may go below zero`
	}
	return 0
}

func Last(s []int, visit func(uint)) {
	for i := uint(0); i < uint(len(s))-1; i++ { // want `uint\(len\(s\)\) ?- ?1 may go below zero`
		visit(i)
	}
}

func IsDigit(c byte) bool { return c-'0' <= 9 }

func Before(a, b uint32) bool { return int32(a-b) < 0 }

func AllBytes(visit func(byte)) {
	for b := byte(0); b <= 255; b++ { // want `the counter b may wrap around in byte before the loop ends`
		visit(b)
	}
}

func Ports(first, last uint16, visit func(uint16)) {
	for port := first; port <= last; port++ { // want `the counter port may wrap`
		visit(port)
	}
}

func Numbered(names []string, visit func(uint8)) {
	for i := uint8(0); int(i) < len(names); i++ { // want `the counter i may wrap`
		visit(i)
	}
}

func Down(n uint, visit func(uint)) {
	for i := n; i >= 0; i-- { // want `the counter i may wrap`
		visit(i)
	}
}

func Below(n uint8, visit func(uint8)) {
	for i := uint8(0); i < n; i++ {
		visit(i)
	}
	for i := n - 1; i < n; i-- {
		visit(i)
	}
}
