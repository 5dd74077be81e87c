//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// A shape is a package in which one part repeats, with # for its number. Each has
// operations that cannot be proved, so that the witness search has work that grows with it.
type shape struct {
	name             string
	size             int
	head, part, tail string
}

var shapes = []shape{
	{
		name: "functions", size: 500,
		part: "func F#(p *T, s []int, i int) int { if i < len(s) { return s[i] + p.n }; return f#(s) }\n" +
			"func f#(s []int) int { if len(s) > # { return s[len(s)-2] }; return # }\n",
	},
	{
		name: "statements of one function", size: 1000,
		head: "func F(p *T, s []int, x int) (n int) {\n",
		part: "if x > # && p != nil { n += s[x-#] } else { p = p.next }\n",
		tail: "return }\n",
	},
	{
		name: "cases of one switch", size: 1000,
		head: "func F(p *T, s []byte) (n int) { for i, c := range s { switch int(c) + n {\n",
		part: "case #: n += int(s[i+1]) + p.n + #\n",
		tail: "} }; return }\n",
	},
	{
		name: "entries of one table", size: 10_000,
		head: "var table = []struct { name string; T }{\n",
		part: "{\"#\", T{n: #}},\n",
		tail: "}\nfunc F(s []int, i uint16) int { return s[table[i].n] + table[i].next.n }\n",
	},
}

func (s shape) source(size int) string {
	var src strings.Builder
	src.WriteString("package p\ntype T struct { n int; next *T }\n" + s.head)
	for i := range size {
		src.WriteString(strings.ReplaceAll(s.part, "#", strconv.Itoa(i)))
	}
	return src.String() + s.tail
}

// growth gives the cost of each shape at its size and at ten times that. It
// runs the tools as go vet would, so that the go command is no part of the figures.
func growth(b *bench) {
	ours, theirs := b.fresh(absvet), b.fresh(nilness)
	fmt.Println("| ten times the | from | tool | CPU | then | ratio | memory | then | ratio |\n| --- | ---: | --- | ---: | ---: | ---: | ---: | ---: | ---: |")
	for _, s := range shapes {
		small, large := b.unit("small", s.source(s.size)), b.unit("large", s.source(10*s.size))
		for _, tool := range [][]string{{ours}, {ours, "-effort=0"}, {theirs}} {
			name := strings.Join(append([]string{filepath.Base(tool[0])}, tool[1:]...), " ")
			x, y := b.run(nil, append(tool, "-json", small)...), b.run(nil, append(tool, "-json", large)...)
			fmt.Printf("| %s | %d | %s | %.2f s | %.2f s | %.1f | %d MB | %d MB | %.1f |\n", s.name, s.size, name,
				x.cpu.Seconds(), y.cpu.Seconds(), y.cpu.Seconds()/x.cpu.Seconds(), x.largestMB, y.largestMB, float64(y.largestMB)/float64(x.largestMB))
		}
	}
}

// unit writes a package that imports nothing, and returns the file in which go vet would describe it.
func (b *bench) unit(name, source string) string {
	file := filepath.Join(b.scratch, name)
	b.must(os.WriteFile(file+".go", []byte(source), 0o666))
	cfg, err := json.Marshal(struct {
		ID, ImportPath, Compiler, Dir, VetxOutput string
		GoFiles                                   []string
	}{"p", "p", "gc", b.scratch, file + ".vetx", []string{file + ".go"}})
	b.must(err)
	b.must(os.WriteFile(file+".cfg", cfg, 0o666))
	return file + ".cfg"
}
