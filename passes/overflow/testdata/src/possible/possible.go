package possible

func Offset(index uint32) int64 {
	return int64(index * 8) // want `index \* 8 may overflow uint32`
}

type Span struct{ Start, End uint32 }

func (s *Span) Len() int {
	return int(s.End - s.Start) // want `s.End - s.Start may go below zero`
}

func Unknown(n int) uint8 { return uint8(n) }
