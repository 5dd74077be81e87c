package a

import "strings"

func Name(image string) string {
	i := strings.LastIndex(image, ":")
	return image[:i] // want `i = -1 is negative in image\[:i\] \(bounds\)`
}

func CheckedName(image string) string {
	i := strings.LastIndex(image, ":")
	if i < 0 {
		return image
	}
	return image[:i]
}

func OffByOne(s []int) (sum int) {
	for i := 0; i <= len(s); i++ {
		sum += s[i] // want `s\[i\]`
	}
	return sum
}

func StaleGuard(s string) (n int) {
	for i := 0; i < len(s); i++ {
		if s[i] == '\\' {
			i++
			n += int(s[i]) // want `s\[i\]`
		}
	}
	return n
}

func ToArray(b []byte) (short [4]byte, long [8]byte) {
	if len(b) < 4 {
		return
	}
	short = [4]byte(b)
	long = [8]byte(b) // want `\[8\]byte\(b\)`
	return
}

// An unknown argument is no evidence.
func Unknown(s []int, i int) int { return s[i] }
