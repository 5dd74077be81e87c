// Parse scans records of names and numbers in a byte slice.
package main

type scanner struct {
	data []byte
	at   int
}

func (s *scanner) skip() {
	for s.at < len(s.data) && (s.data[s.at] == ' ' || s.data[s.at] == '\n') {
		s.at++
	}
}

func (s *scanner) name() []byte {
	start := s.at
	for s.at < len(s.data) && s.data[s.at] >= 'a' && s.data[s.at] <= 'z' {
		s.at++
	}
	return s.data[start:s.at]
}

func number(b []byte) (n, width int) {
	for ; width < len(b) && b[width]-'0' < 10; width++ {
		n = n*10 + int(b[width]-'0')
	}
	return n, width
}

func checksum(b []byte) (sum uint32) {
	for _, c := range b {
		sum = sum<<5 ^ sum>>27 ^ uint32(c)
	}
	return sum
}

func main() {
	var data []byte
	for range 50 {
		data = append(data, "width=1024; height=768;\n depth=24; frequency=60000; "...)
	}
	total := 0
	for range 40 {
		s := &scanner{data: data}
		for s.skip(); s.at < len(data); s.skip() {
			total += int(checksum(s.name()) & 7)
			n, width := number(data[s.at+1:])
			total, s.at = total+n, s.at+width+2
		}
	}
	if total == 0 {
		panic("nothing was read")
	}
}
