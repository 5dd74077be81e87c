package evidence

import (
	"bytes"
	"encoding/binary"
	"os"
	"regexp"
	"strconv"
	"strings"
)

func Inclusive(s []int, i int) int {
	if i < 0 || i > len(s) {
		return 0
	}
	return s[i] // is likely: index i may be len(s)
}

func ShortHeader(b []byte) uint32 {
	if len(b) < 6 {
		return 0
	}
	return binary.BigEndian.Uint32(b[4:]) // is likely: may be 2
}

func Neighbours(s []int) (n int) {
	for i := range s {
		if s[i] == s[i+1] { // is likely: index i+1 may be len(s)
			n++
		}
	}
	return n
}

func Predecessor(s []int) (n int) {
	for i := 0; i < len(s); i++ {
		n += s[i-1] // is sure: is -1
	}
	return n
}

func Downwards(s []int) (n int) {
	for i := len(s); i >= 0; i-- {
		n += s[i] // is sure: index i is len(s)
	}
	return n
}

func Options(args []string) (name string) {
	for i := 0; i < len(args); i++ {
		if args[i] == "-name" {
			name = args[i+1] // is likely: may be len(args)
			i++
		}
	}
	return name
}

func Records(b []byte) (n int) {
	for len(b) > 0 {
		size := int(b[1]) // is likely: len(b) may be 1
		if size < 2 || size > len(b) {
			break
		}
		b = b[size:]
		n++
	}
	return n
}

func SkipBlanks(s string) byte {
	i := 0
	for i < len(s) && s[i] == ' ' {
		i++
	}
	return s[i] // is likely: may be len(s)
}

func TestAfterUse(s string, i int) bool {
	return s[0] == '#' && len(s) > 0 // is likely: only after this use
}

func WrongOperator(s string) bool {
	return len(s) > 0 && s[0] == '-' || s[0] == '+' // is likely: len(s) may be 0
}

func Quoted(s string) string {
	if strings.HasPrefix(s, `"`) && strings.HasSuffix(s, `"`) {
		return s[1 : len(s)-1] // is likely: may be above len(s)-1
	}
	return s
}

func Bracketed(s string) string {
	if strings.HasPrefix(s, "(") && strings.HasSuffix(s, ")") {
		return s[1 : len(s)-1]
	}
	if s != "" && s[0] == '[' && s[len(s)-1] == ']' {
		return s[1 : len(s)-1]
	}
	return s
}

func AfterPrefix(s string) byte {
	if strings.HasPrefix(s, "--") {
		return s[2] // is likely: len(s) may be 2
	}
	return 0
}

func Below(path, dir string) bool {
	return strings.HasPrefix(path, dir) && (path == dir || path[len(dir)] == '/')
}

func Trimmed(s string) byte {
	if s == "" {
		return 0
	}
	s = strings.TrimSpace(s)
	return s[0] // is likely: TrimSpace
}

func Value(s string) string {
	return strings.Split(s, "=")[1] // is likely: one part
}

func KnownSeparator(s string) string {
	if strings.Contains(s, "=") {
		return strings.Split(s, "=")[1]
	}
	if strings.HasPrefix(s, "lua:") {
		return strings.SplitN(s, ":", 2)[1] + s[:strings.IndexByte(s, ':')]
	}
	return ""
}

func WrongCount(s string) string {
	parts := strings.Split(s, "/")
	if len(parts) < 2 {
		return ""
	}
	return parts[2] // is likely: len(parts) may be 2
}

func FirstWord(s string) string {
	if s = strings.TrimSpace(s); s == "" {
		return ""
	}
	return strings.Fields(s)[0]
}

func BlankWord(s string) string {
	if s == "" {
		return ""
	}
	return strings.Fields(s)[0] // is likely: none if it is blank
}

func Between(b []byte) []byte {
	from, to := bytes.IndexByte(b, '('), bytes.IndexByte(b, ')')
	if from < 0 {
		return nil
	}
	return b[from+1 : to] // is likely: -1
}

var version = regexp.MustCompile(`v(\d+)`)

func Version(s string) string {
	return version.FindStringSubmatch(s)[1] // is likely: does not match
}

func MatchedVersion(s string) string {
	if m := version.FindStringSubmatch(s); len(m) > 0 {
		return m[1]
	}
	if m := version.FindStringSubmatch(s + "0"); m != nil {
		return m[1]
	}
	return ""
}

func NotFound(s []int, x int) int {
	at := -1
	if len(s) > 0 && s[0] == x {
		at = 0
	}
	return s[at] // is likely: at is -1
}

func MadeEmpty(s []int) []int {
	out := make([]int, 0, len(s))
	for i, x := range s {
		out[i] = x // is sure
	}
	return out
}

func Remove(s []int, x int) []int {
	for i, y := range s {
		if y == x {
			s = append(s[:i], s[i+1:]...) // is likely: range loop
		}
	}
	return s
}

func RemoveOne(s []int, x int) []int {
	for i, y := range s {
		if y == x {
			s = append(s[:i], s[i+1:]...) // is proved
			break
		}
	}
	return s
}

func Sized(s string) []byte {
	n, err := strconv.Atoi(s)
	if err != nil {
		return nil
	}
	return make([]byte, n) // is likely: negative
}

func Pad(s string, width int) string {
	if len(s) > width+1 {
		return s
	}
	return s + strings.Repeat(" ", width-len(s)) // is likely: -1
}

func Unknown(s []int, i int) int {
	return s[i] // is unproven
}

func Capitalise(s string) (out string) {
	for _, word := range strings.Split(s, "_") {
		out += strings.ToUpper(word[:1]) // is likely: empty part
	}
	return out
}

func Payload(b []byte) []byte {
	if len(b) < 2 {
		return nil
	}
	n := int(binary.BigEndian.Uint16(b))
	return b[2 : 2+n] // is likely: comes from the data
}

func Page(s []int, offset, limit int) []int {
	end := offset + limit
	if end > len(s) {
		end = len(s)
	}
	return s[offset:end] // is likely: the start is not
}

func Inside(s string) string {
	from, to := strings.Index(s, "("), strings.Index(s, ")")
	if from < 0 || to < 0 {
		return ""
	}
	return s[from+1 : to] // is likely: before the one
}

func AfterColon(s string) byte {
	if i := strings.IndexByte(s, ':'); i >= 0 {
		return s[i+1] // is likely: very end
	}
	return 0
}

func Subtype(s string) byte {
	const base = "application/json"
	if s == base || !strings.HasPrefix(s, base) {
		return 0
	}
	return s[len(base)]
}

func Argument() string {
	return os.Args[1] // is likely: no arguments
}

func FirstPositive(s []int) int {
	var positive []int
	for _, x := range s {
		if x > 0 {
			positive = append(positive, x)
		}
	}
	return positive[0] // is likely: positive is nil
}

func Chosen(names []string, s string) string {
	n, err := strconv.Atoi(s)
	if err != nil || n >= len(names) {
		return ""
	}
	return names[n] // is likely: negative
}

func Column(s string) string {
	return s + strings.Repeat(" ", 20-len(s)) // is likely: limits the length
}
