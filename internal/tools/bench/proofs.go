//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// parsers are the default packages of the proofs table, where bounds checks are densest.
var parsers = strings.Fields(`archive/... bufio bytes compress/... container/... encoding/... go/... html/... image/...
	mime/... net/textproto net/url path/... regexp/... sort strconv strings text/... time unicode/...`)

// proofs compares the lines on which absvet proves every bounds check with
// those on which the compiler removes them. Inlining is off, so that a check stays on its line.
func proofs(b *bench) {
	listed := b.run(nil, b.on("go", "list", "-f", `{{range .GoFiles}}{{$.Dir}}/{{.}}{{"\n"}}{{end}}`)...)
	files := map[string]bool{}
	for file := range strings.Lines(string(listed.stdout)) {
		files[strings.TrimSuffix(file, "\n")] = true
	}
	dir, err := filepath.Abs(b.dir)
	b.must(err)
	lines := func(c cost, message string) map[string]bool {
		set := map[string]bool{}
		for _, m := range regexp.MustCompile(`(?m)^(\S+\.go):(\d+):\d+: `+message).FindAllStringSubmatch(string(c.stderr), -1) {
			file := m[1]
			if !filepath.IsAbs(file) {
				file = filepath.Join(dir, file)
			}
			if files[file] {
				set[file+":"+m[2]] = true
			}
		}
		return set
	}
	kept := lines(b.run(nil, b.on("go", "build", "-o", os.DevNull, "-gcflags=-l -d=ssa/check_bce/debug=1")...), "Found Is")
	open := lines(b.run(nil, b.on("go", "vet", "-vettool="+b.fresh(absvet), "-bounds", "-report=unproven", "-generated")...), `[^\t]`)
	both := 0
	for line := range kept {
		if open[line] {
			both++
		}
	}
	fmt.Println("| lines on which the compiler keeps a check | of those, proved | other lines not proved |\n| ---: | ---: | ---: |")
	fmt.Printf("| %d | %.1f%% | %d |\n", len(kept), 100*float64(len(kept)-both)/float64(max(len(kept), 1)), len(open)-both)
}
