//go:build unix

package main

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// editLoop times absvet and go vet on one package, after an edit to one of its functions.
func editLoop(b *bench) {
	file, at := b.longestFunction()
	edited := func(command ...string) func() []string {
		return func() []string { return b.on(append(command, b.insert(file, at, " println(%q);"))...) }
	}
	ours := b.fresh(absvet)
	printTurnsHeader()
	b.inTurns("after an edit to "+filepath.Base(file), "go vet", edited(ours), edited("go", "vet"))
	b.inTurns("the same, with -effort=0", "go vet", edited(ours, "-effort=0"), edited("go", "vet"))
}

// longestFunction returns the file that has it, and the offset at which its statements start.
func (b *bench) longestFunction() (file string, at int) {
	listed := b.run(nil, b.on("go", "list", "-f", `{{range .GoFiles}}{{$.Dir}}/{{.}}{{"\n"}}{{end}}`)...)
	fset, longest := token.NewFileSet(), token.NoPos
	for name := range strings.SplitSeq(strings.TrimSpace(string(listed.stdout)), "\n") {
		parsed, err := parser.ParseFile(fset, name, nil, parser.SkipObjectResolution)
		b.must(err)
		for _, decl := range parsed.Decls {
			if fn, ok := decl.(*ast.FuncDecl); ok && fn.Body != nil && fn.End()-fn.Pos() > longest {
				file, at, longest = name, fset.Position(fn.Body.Lbrace).Offset+1, fn.End()-fn.Pos()
			}
		}
	}
	return file, at
}

// insert returns a flag that overlays a file with a change that no cache has seen: format, with a random word, at an offset.
func (b *bench) insert(file string, at int, format string) string {
	source, err := os.ReadFile(file)
	b.must(err)
	// The name stays, since the tools see it and cache it.
	edited, overlay := filepath.Join(b.scratch, filepath.Base(file)), filepath.Join(b.scratch, "overlay.json")
	b.must(os.WriteFile(edited, slices.Insert(source, at, fmt.Appendf(nil, format, rand.Text())...), 0o666))
	data, err := json.Marshal(map[string]map[string]string{"Replace": {file: edited}})
	b.must(err)
	b.must(os.WriteFile(overlay, data, 0o666))
	return "-overlay=" + overlay
}
