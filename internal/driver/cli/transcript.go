package cli

import (
	"io"
	"strings"
)

// A transcript passes the go command's messages on, and keeps the first of them.
type transcript struct {
	w    io.Writer
	kept []byte
}

func (t *transcript) Write(p []byte) (int, error) {
	const most = 8 << 10
	t.kept = append(t.kept, p[:min(len(p), most-len(t.kept))]...)
	return t.w.Write(p)
}

// messages returns the lines kept, without those that only name a package.
func (t *transcript) messages() (lines []string) {
	for line := range strings.Lines(string(t.kept)) {
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "#") {
			lines = append(lines, line)
		}
	}
	return lines
}
