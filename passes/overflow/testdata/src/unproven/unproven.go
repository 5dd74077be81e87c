package unproven

func Narrow(n int) uint8 {
	return uint8(n) // want `uint8\(n\) is not proved to fit in uint8`
}

func Sum(total, n uint16) uint16 {
	total += n // want `total \+ n is not proved to fit in uint16`
	return total
}

func Gray(r, g, b uint8) uint8 { return uint8((299*int32(r) + 587*int32(g) + 114*int32(b)) / 1000) }

func Fields(word uint64) (uint16, uint32) { return uint16(word & 0xffff), uint32(word >> 32) }

func Distance(a, b uint64) uint64 {
	if a < b {
		return b - a
	}
	return a - b
}
