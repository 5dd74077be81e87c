package proofs

import (
	"sort"
	"strings"
	"unicode/utf8"
)

func Reverse(s []int) {
	for i, j := 0, len(s)-1; i < j; i, j = i+1, j-1 {
		s[i], s[j] = s[j], s[i] // is proved
	}
}

func Backwards(s []int) (sum int) {
	for i := len(s) - 1; i >= 0; i-- {
		sum += s[i] // is proved
	}
	return sum
}

func Pairs(s []int) (sum int) {
	for i := 0; i+1 < len(s); i += 2 {
		sum += s[i] * s[i+1] // is proved
	}
	return sum
}

func Triangle(s []int) (sum int) {
	for i := range s {
		for j := i + 1; j < len(s); j++ {
			sum += s[i] * s[j] // is proved
		}
	}
	return sum
}

func Bisect(s []int, x int) int {
	lo, hi := 0, len(s)
	for lo < hi {
		if mid := (lo + hi) / 2; s[mid] < x { // is proved
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}

func BisectByOffset(s []int, x int) int {
	lo, hi := 0, len(s)-1
	for lo <= hi {
		if mid := lo + (hi-lo)/2; s[mid] < x { // is proved
			lo = mid + 1
		} else {
			hi = mid - 1
		}
	}
	return lo
}

func Ring(s []int, i uint, table [256]int, n int) int {
	if len(s) == 0 {
		return table[n&0xff] + table[uint32(n)>>24] // is proved
	}
	return s[i%uint(len(s))] + s[len(s)/2] // is proved
}

func Clamp(s []int, n int) []int {
	return s[:max(0, min(n, len(s)))] // is proved
}

func Unsigned(s []int, i int) int {
	if uint(i) < uint(len(s)) {
		return s[i] // is proved
	}
	return s[i] // is sure
}

func Window(s []byte, i int) byte {
	w := s[i : i+4]    // is unproven
	return w[0] + w[3] // is proved
}

func Parallel(s []int) []int {
	out := make([]int, len(s)) // is proved
	for i, x := range s {
		out[i] = x // is proved
	}
	out = append(out, 1)
	out[len(s)]++             // is proved
	return out[copy(out, s):] // is proved
}

func Halves(s []uint16, b []byte) {
	for i := 0; i < len(b)/2; i++ {
		_ = b[2*i+1] // is proved
		_ = s[i]     // is unproven
	}
}

func Rest(s string, from int) string {
	if from < 0 || from > len(s) {
		return ""
	}
	if i := strings.IndexByte(s[from:], ':'); i >= 0 { // is proved
		return s[from+i+1:] // is proved
	}
	return ""
}

func Runes(s string) (n int) {
	for i := range s {
		n += int(s[i]) // is proved
	}
	for len(s) > 0 {
		_, size := utf8.DecodeRuneInString(s)
		s = s[size:] // is proved
	}
	return n
}

func Find(s []int, x int) bool {
	i := sort.SearchInts(s, x)
	return i < len(s) && s[i] == x // is proved
}

func Overflows(s []int, i int) int {
	if i >= 0 && i+1 < len(s) {
		return s[i+1] // is unproven
	}
	return 0
}
