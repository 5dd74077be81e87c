package closers

import (
	"bufio"
	"io"
	"os"
)

func writes(f *os.File) {
	f.Close()
	f.WriteString("late") // want `f is used after Close`
	f.Sync()
}

func harmless(f *os.File) (string, error) {
	defer f.Close()
	err := f.Close()
	return f.Name(), err
}

func copies(dst io.Writer, src io.ReadCloser) {
	src.Close()
	io.Copy(dst, src) // want `src is used after Close`
}

func closesInLoop(f *os.File, lines []string) {
	for _, line := range lines {
		f.WriteString(line) // want `f is used after Close`
		f.Close()
	}
}

func rotates(f *os.File, names []string) {
	for _, name := range names {
		f.Close()
		f, _ = os.Create(name)
		f.WriteString(name)
	}
}

func header(f *os.File) { f.WriteString("#") }

func inCallee(f *os.File) {
	f.Close()
	header(f) // want `f is used after Close, in header`
}

func open(name string) (*os.File, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return f, nil
}

func closedByCallee(buf []byte) {
	if f, err := open("data"); err == nil {
		f.Read(buf) // want `f is used after Close`
	}
}

type response struct{ body io.ReadCloser }

func request() *response

func fetch() (*response, error) {
	r := request()
	defer r.body.Close()
	return r, nil
}

func fieldClosedByCallee() {
	if r, err := fetch(); err == nil {
		io.ReadAll(r.body) // want `r.body is used after Close`
	}
}

func returnsReader(f *os.File) *bufio.Reader {
	defer f.Close()
	return bufio.NewReader(f) // want `bufio.NewReader\(f\) is returned after Close`
}

func flushesLate(f *os.File) {
	w := bufio.NewWriter(f)
	defer w.Flush() // want `w is flushed after what it writes to is closed`
	defer f.Close()
	w.WriteString("lost")
}

func flushesInTime(f *os.File) error {
	w := bufio.NewWriter(f)
	defer w.Flush()
	w.WriteString("kept")
	w.Flush()
	return f.Close()
}

type conn interface {
	io.WriteCloser
	Redial()
}

func reopens(c conn) {
	c.Close()
	c.Redial()
	c.Write(nil)
}

// The flag records whether the file is open, so the branches correlate.
func branchCorrelation(f *os.File, early bool) {
	flag := 1
	if early {
		f.Close()
		flag = 0
	}
	if flag != 0 {
		f.WriteString("open")
		f.Close()
	}
}

func brokenCorrelation(f *os.File, early bool) {
	flag := 1
	if early {
		f.Close()
		flag = 0
	}
	if flag == 0 {
		f.WriteString("closed") // want `f is used after Close`
	}
}
