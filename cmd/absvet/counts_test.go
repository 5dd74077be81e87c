package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/absvet/absvet/internal/verdict"
)

// The overflow check looks at more operations for the page, and x[i] += y is drawn as one operation.
const counted = `package m

func Add(s []int, m map[int]int, p *struct{ n int }, i, j int) {
	s[i] += j * 2
	m[i]++
	p.n += s[j] + 1
}

func Area(w, h uint32) uint64 { return uint64(w * h) }
`

func TestPageCountsAsTheTerminal(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{"go.mod": "module m\n\ngo 1.26\n", "a.go": counted} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	var terminal struct {
		Stats struct{ Checks map[string]map[string]int }
	}
	out, _ := exec.Command("absvet", "-C", dir, "-json").Output() // it has findings
	if err := json.Unmarshal(out, &terminal); err != nil || len(terminal.Stats.Checks) == 0 {
		t.Fatalf("%v in %s", err, out)
	}
	_ = exec.Command("absvet", "-C", dir, "-html=page.html").Run()
	html, err := os.ReadFile(filepath.Join(dir, "page.html"))
	if err != nil {
		t.Fatal(err)
	}
	var page struct {
		Files []struct{ Counts map[string]verdict.Counts }
	}
	if err := json.Unmarshal(regexp.MustCompile(`id="index">(.*?)</script>`).FindSubmatch(html)[1], &page); err != nil {
		t.Fatal(err)
	}
	for check, want := range terminal.Stats.Checks {
		for l := verdict.Proved; l <= verdict.Sure; l++ {
			got := 0
			for _, f := range page.Files {
				got += f.Counts[check][l]
			}
			if got != want[l.String()] {
				t.Errorf("the page has %d %s operations of %s, and the terminal %d", got, l, check, want[l.String()])
			}
		}
	}
}
