// Package p has one comment on each line that can fail: the class of its witness, and a part of the call.
package p

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

func Frame(b []byte) (byte, error) {
	if len(b) < 6 || binary.BigEndian.Uint32(b) != 0xCAFEF00D {
		return 0, io.ErrUnexpectedEOF
	}
	return b[6], nil // data: Frame([]byte("\xca\xfe\xf0\r
}

func Count(b []byte) ([]int, error) {
	n, size := binary.Uvarint(b)
	if size <= 0 || int(n) > 100 {
		return nil, io.ErrUnexpectedEOF
	}
	return make([]int, int(n)), nil // data: \x01"))
}

func Port(line string) (int, error) {
	key, value, ok := strings.Cut(line, "=")
	if !ok || key != "port" {
		return 0, errors.New("no port")
	}
	n, err := strconv.Atoi(value)
	if err != nil {
		return 0, err
	}
	return 100 / (n - 8080), nil // data: Port("port=8080")
}

func Rows(r io.Reader) (last string) {
	for s := bufio.NewScanner(r); s.Scan(); {
		if fields := strings.Fields(s.Text()); len(fields) > 1 && fields[0] == "row" {
			last = fields[2] // data: strings.NewReader("row
		}
	}
	return last
}

func Owner(text []byte) (string, error) {
	var doc struct {
		Items []*struct {
			Name string `json:"name"`
		} `json:"items"`
	}
	if err := json.Unmarshal(text, &doc); err != nil || len(doc.Items) == 0 {
		return "", err
	}
	return doc.Items[0].Name, nil // data: {"items":[null]}
}

func Version(dir string) string {
	text, err := os.ReadFile(filepath.Join(dir, "version"))
	if err != nil {
		return ""
	}
	return strings.Split(string(text), ".")[1] // data: os.WriteFile("a/version"
}

func Home() byte { return os.Getenv("P_HOME")[0] } // data: t.Setenv("P_HOME", "")

func Size(name string) int64 {
	info, _ := os.Stat(name)
	return info.Size() // failure: Size("a")
}

type Source interface {
	Next() (*int, error)
}

func Drain(s Source) int {
	n, err := s.Next()
	if err == io.EOF {
		return 0
	}
	return *n // failure: errors.New("failed")
}

func Handler(prefix string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		_ = r.Header.Get("Authorization")[len(prefix):] // edge: Handler("a")(
	}
}

func Title(s string) string { return strings.ToUpper(s[:1]) } // edge: Title("")

func Pad(width int) string { return strings.Repeat(" ", width) } // extreme: Pad(-1)

type Config struct {
	Log   func(string)
	Quiet bool
}

func (c Config) Start() {
	if !c.Quiet {
		c.Log("started") // unset: Config{}
	}
}

type Queue struct {
	done  chan struct{}
	items []string
}

func NewQueue() *Queue { return &Queue{done: make(chan struct{}), items: []string{"x"}} }

func (q *Queue) Close() { close(q.done) } // order: q.Close(); q.Close()

func (q *Queue) At(i int) string { return q.items[i] } // misuse: .At(

// Last panics if there is none.
func Last(list []int) int { return list[len(list)-1] } // misuse: Last(nil)

func Safe(s string) (c byte) {
	defer func() { _ = recover() }()
	return s[3]
}

func Checked(s string) string {
	if before, _, ok := strings.Cut(s, ":"); ok {
		return strings.Split(s, ":")[1] + before
	}
	panic("no colon")
}

func Later(s string) {
	go func() {
		_ = s[1] // edge: Later("a")
	}()
}

func First[T any](list []T) T { return list[0] } // edge: First[int](nil)

type cursor struct {
	data  []byte
	stack []int
	depth int
}

func (c *cursor) chunk() []byte {
	if len(c.data) == 0 {
		return nil
	}
	return c.data[1:][:c.data[0]] // inner: c.chunk()
}

// Only made-up state fails here, and the package may well keep the two in step.
func (c *cursor) top() int { return c.stack[c.depth] }
