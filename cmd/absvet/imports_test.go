package main

import (
	"os"
	"os/exec"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/absvet/absvet/"

// A layer is a name in the table of docs/contributing/architecture.md, with its row.
type layer struct {
	name string
	row  int
}

func readLayers(t *testing.T) []layer {
	doc, err := os.ReadFile("../../docs/contributing/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	_, section, _ := strings.Cut(string(doc), "## Layers")
	section, _, _ = strings.Cut(section, "\n## ")
	var layers []layer
	for row, cell := range regexp.MustCompile("(?m)^\\| (`.*?`) \\|").FindAllStringSubmatch(section, -1) {
		for name := range strings.FieldsSeq(strings.ReplaceAll(cell[1], "`", "")) {
			layers = append(layers, layer{name, row})
		}
	}
	return layers
}

// layerOf returns the entry that names a package, or else the nearest one that names a folder above it.
func layerOf(layers []layer, pkg string) (layer, bool) {
	for pkg = strings.TrimPrefix(strings.TrimPrefix(pkg, module), "internal/"); pkg != "."; pkg = path.Dir(pkg) {
		for _, name := range []string{pkg, path.Dir(pkg) + "/*"} {
			if i := slices.IndexFunc(layers, func(l layer) bool { return l.name == name }); i >= 0 {
				return layers[i], true
			}
		}
	}
	return layer{}, false
}

func TestImportsFlowOneWay(t *testing.T) {
	layers := readLayers(t)
	out, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"...").Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(out)) {
		paths := strings.Fields(line)
		from, ok := layerOf(layers, paths[0])
		if !ok {
			t.Errorf("%s is in no layer", paths[0])
			continue
		}
		for _, imported := range paths[1:] {
			if strings.HasSuffix(imported, "/go/ssa") && from.name != "ir/lower" && from.name != "abstract/callgraph" {
				t.Errorf("%s imports go/ssa", paths[0])
			}
			if to, _ := layerOf(layers, imported); strings.HasPrefix(imported, module) && to.row >= from.row && (to != from || to.name == "passes/*") {
				t.Errorf("%s imports %s, which is not above it", paths[0], imported)
			}
		}
	}
}
