// Conversions, and the spare capacity that they leave.
package main

import "unsafe"

func half[T complex64 | complex128]() T { return T(0.5) }
func four[T complex64 | int8]() T       { return T(4) }

var (
	log   string
	bytes []byte
	runes []rune
)

func main() {
	println(half[complex64](), half[complex128](), four[complex64](), four[int8]())
	for range 12 {
		log += "abc" + log[:len(log)/2]
		bytes, runes = []byte(log), []rune(log)
		println(len(log), cap(bytes), cap(runes))
	}
	bytes = []byte("abc")
	println(cap(bytes))

	f := 1.5
	bits := (*uint64)(unsafe.Pointer(&f))
	*bits |= 1 << 63
	println(f, *bits, unsafe.StringData("") == nil)
	println([]int(nil), error(nil), map[int]int(nil))
}
