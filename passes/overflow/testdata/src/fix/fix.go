package fix

const (
	kilo        = 1000
	page uint32 = 4096
)

func Area(w, h uint32) uint64 {
	return uint64(w * h) // want `may overflow`
}

func Mixed(n, extra uint32) uint64 {
	return uint64(kilo*n + extra*page) // want `may overflow`
}

func Shifted(megabytes uint32) int64 {
	return int64(megabytes << 20) // want `may overflow`
}

func Divisor(total int, a, b uint8) int {
	return total / int(a*(b+1)) // want `may overflow`
}
