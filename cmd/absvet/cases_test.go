package main

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

var casesLevel = flag.String("cases", "likely", "the `level` at which TestCases reports; at any but the default it only prints the score")

// A corpus is testdata/cases as one module. Each archive has a correct program
// under good, and may have a buggy one under bad, whose failing lines are marked.
type corpus struct {
	dir   string
	kinds map[string]string // by the name of each bug
	marks map[string]bool   // "name/bad/file:line"
	good  int
}

var (
	markPattern    = regexp.MustCompile(` *// (PANIC|WRONG|CAUSE)\b.*`)
	importPattern  = regexp.MustCompile(`"case(/[\w/]+)?"\n`)
	findingPattern = regexp.MustCompile(`(?m)^((\w+)/(bad|good)/\S+:\d+):\d+: [^\t].*`)
)

func unpackCases(t *testing.T) corpus {
	c := corpus{dir: t.TempDir(), kinds: map[string]string{}, marks: map[string]bool{}}
	module := &txtar.Archive{Files: []txtar.File{{Name: "go.mod", Data: []byte("module cases\n\ngo 1.26\n")}}}
	paths, _ := filepath.Glob("../../testdata/cases/*/*.txtar")
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		c.good++
		name := strings.TrimSuffix(filepath.Base(path), ".txtar")
		for _, f := range archive.Files {
			side, _, inside := strings.Cut(f.Name, "/")
			if !inside {
				continue // the input that triggers the bug, which absvet must not see
			}
			for i, line := range strings.Split(string(f.Data), "\n") {
				if markPattern.MatchString(line) {
					c.marks[fmt.Sprintf("%s/%s:%d", name, f.Name, i+1)] = true
					c.kinds[name], _, _ = strings.Cut(name, "_")
				}
			}
			data := importPattern.ReplaceAll(markPattern.ReplaceAll(f.Data, nil), []byte(`"cases/`+name+"/"+side+"$1\"\n"))
			module.Files = append(module.Files, txtar.File{Name: name + "/" + f.Name, Data: data})
		}
	}
	files, err := txtar.FS(module)
	if err == nil {
		err = os.CopyFS(c.dir, files)
	}
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// TestCases runs absvet on real bugs and real false alarms of other tools, reduced to small
// programs. It wants no false alarm, and just the misses that testdata/cases/missed.txt lists.
func TestCases(t *testing.T) {
	c := unpackCases(t)
	cmd := exec.Command("absvet", "-report="+*casesLevel, "./...")
	cmd.Dir = c.dir
	out, err := cmd.CombinedOutput()
	if cmd.ProcessState == nil || cmd.ProcessState.ExitCode() != 1 {
		t.Fatalf("%v\n%s", err, out)
	}
	missed, alarms := maps.Clone(c.kinds), map[string]string{}
	for _, m := range findingPattern.FindAllStringSubmatch(filepath.ToSlash(string(out)), -1) {
		if m[3] == "good" {
			alarms[m[2]] = m[0]
		} else if c.marks[m[1]] {
			delete(missed, m[2])
		}
	}
	all, lost := map[string]int{}, map[string]int{}
	for name, kind := range c.kinds {
		all[kind]++
		if missed[name] != "" {
			lost[kind]++
		}
	}
	for _, kind := range slices.Sorted(maps.Keys(all)) {
		t.Logf("%s: found %d of %d", kind, all[kind]-lost[kind], all[kind])
	}
	t.Logf("found %d of %d bugs, with false alarms on %d of %d correct programs", len(c.kinds)-len(missed), len(c.kinds), len(alarms), c.good)
	if *casesLevel != "likely" {
		return
	}
	for _, alarm := range alarms {
		t.Errorf("false alarm: %s", alarm)
	}
	known, err := os.ReadFile("../../testdata/cases/missed.txt")
	if err != nil {
		t.Fatal(err)
	}
	if got := slices.Sorted(maps.Keys(missed)); !slices.Equal(got, strings.Fields(string(known))) {
		t.Errorf("missed.txt is out of date; the misses are:\n%s", strings.Join(got, "\n"))
	}
}
