package likely

import (
	"strconv"

	"likely/codec"
	"likely/terms"
)

func Port(text string) uint16 {
	n, _ := strconv.Atoi(text)
	return uint16(n) // want `n may be out of range in uint16\(n\) \(overflow\)`
}

func OnlyUpperBound(text string) uint16 {
	n, err := strconv.Atoi(text)
	if err != nil || n > 65535 {
		return 0
	}
	return uint16(n) // want `n may be negative`
}

func OffByOne(text string) uint8 {
	n, err := strconv.Atoi(text)
	if err != nil || n < 0 || n > 256 {
		return 0
	}
	return uint8(n) // want `n may be 256, which does not fit`
}

func Checked(text string) uint8 {
	n, err := strconv.Atoi(text)
	if err != nil || n < 0 || n > 255 {
		return 0
	}
	return uint8(n)
}

func Sized(text string) int32 {
	n, _ := strconv.ParseInt(text, 10, 32)
	return int32(n)
}

func Scaled(text string) int32 {
	seconds, _ := strconv.ParseInt(text, 10, 32)
	return int32(seconds * 1000) // want `seconds \* 1000 may be out of range`
}

func RoundTrip(text string) (int16, bool) {
	n, _ := strconv.Atoi(text)
	return int16(n), int(int16(n)) == n
}

func Packed(text string) [2]byte {
	n, _ := strconv.Atoi(text)
	return [2]byte{byte(n >> 8), byte(n)}
}

func TwoDigits(text string, i int) byte {
	n, _ := strconv.ParseUint(text[i:i+2], 16, 64)
	return byte(n)
}

func BelowVariable(text string, limit int) uint8 {
	if n, _ := strconv.Atoi(text); n >= 0 && n < limit {
		return uint8(n)
	}
	return 0
}

func TopBit(text string) (int64, int32) {
	size, _ := strconv.ParseUint(text, 10, 64)
	pattern, _ := strconv.ParseUint(text, 16, 32)
	return int64(size), int32(pattern) // want `^size may be out of range`
}

func InTable(text string, known map[int]bool) uint8 {
	if n, _ := strconv.Atoi(text); known[n] {
		return uint8(n)
	}
	return 0
}

func ShortText(text string) uint8 {
	if len(text) != 2 {
		return 0
	}
	n, _ := strconv.ParseUint(text, 16, 64)
	return uint8(n)
}

func Variable(data []byte) int32 {
	var n int64
	codec.Unmarshal(data, &n)
	return int32(n) // want `n may be out of range`
}

func Element(data []byte) (sum int32) {
	var list struct{ Sizes []int64 }
	codec.Unmarshal(data, &list)
	for _, size := range list.Sizes {
		sum += int32(size) // want `size may be out of range`
	}
	return sum
}

func Unknown(n int) uint8 { return uint8(n) }

func ThroughPackage(text string) int8 {
	n, _ := terms.Number(text)
	return int8(n) // want `n may be out of range`
}

func ThroughParameter(text string) int8 {
	n, _ := strconv.Atoi(text)
	return shrink(n)
}

func shrink(level int) int8 {
	return int8(level) // want `level may be out of range`
}

type Server struct{ backlog int }

func (s *Server) Set(text string) { s.backlog, _ = strconv.Atoi(text) }

func (s *Server) Backlog() int16 {
	return int16(s.backlog) // want `s.backlog may be out of range`
}

type config struct{ Retries, Workers int }

func (c *config) valid() bool { return 0 < c.Workers && c.Workers < 100 }

func Decoded(data []byte) (uint8, uint8) {
	var c config
	if codec.Unmarshal(data, &c) != nil || !c.valid() {
		return 0, 0
	}
	return uint8(c.Retries), uint8(c.Workers) // want `c.Retries may be out of range`
}

func DecodedAndChecked(data []byte) int32 {
	t, _ := terms.Read(data)
	if t.Limits.Groups < 0 {
		return 0
	}
	if t.Limits.Groups > 1<<31-1 {
		return 1<<31 - 1
	}
	return int32(t.Limits.Groups)
}

func DecodedElsewhere(data []byte) int32 {
	t, _ := terms.Read(data)
	return int32(t.Limits.Users) // want `t.Limits.Users may be out of range`
}
