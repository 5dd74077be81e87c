// Finddiff shows what a change does to absvet's verdicts on real code.
//
// Usage, from the root of the repository:
//
//	go -C internal/tools run ./finddiff [-base REVISION] [-C DIR]... [--] [absvet's flags] [packages]
//
// It builds absvet at the revision, HEAD by default, and from the working tree.
// It runs both with -report=unproven in each DIR, and prints the operations
// whose verdicts differ. With no DIR and no packages it takes std. It exits
// with 1 if there is a difference.
package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("finddiff: ")
	base := flag.String("base", "HEAD", "compare with this `revision`")
	var dirs []string
	flag.Func("C", "analyse the module in this `directory`; it may be repeated", func(dir string) error {
		dirs = append(dirs, dir)
		return nil
	})
	flag.Parse()
	args := flag.Args()
	if len(args) == 0 || strings.HasPrefix(args[len(args)-1], "-") {
		if dirs == nil {
			args = append(args, "std")
		} else {
			args = append(args, "./...")
		}
	}
	if dirs == nil {
		dirs = []string{"."}
	}
	changes, err := run(*base, dirs, args)
	if err != nil {
		log.Print(err)
		os.Exit(2)
	}
	if report(os.Stdout, changes); len(changes) > 0 {
		os.Exit(1)
	}
}

func run(base string, dirs, args []string) (changes []change, err error) {
	scratch, err := os.MkdirTemp("", "absvet-finddiff")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	before, after, tree := filepath.Join(scratch, "before.exe"), filepath.Join(scratch, "after.exe"), filepath.Join(scratch, "tree")
	for _, step := range [][]string{
		{"git", "clone", "--quiet", "--shared", "--no-checkout", "../..", tree},
		{"git", "--work-tree", tree, "--git-dir", filepath.Join(tree, ".git"), "checkout", "--quiet", commitOf(base)},
		build(tree, before),
		build("../..", after),
	} {
		if out, err := exec.Command(step[0], step[1:]...).CombinedOutput(); err != nil {
			return nil, fmt.Errorf("%s: %w\n%s", strings.Join(step, " "), err, out)
		}
	}
	for _, dir := range dirs {
		old, err := analyse(before, dir, args)
		if err != nil {
			return nil, err
		}
		now, err := analyse(after, dir, args)
		if err != nil {
			return nil, err
		}
		changes = append(changes, compare(old, now)...)
	}
	return changes, nil
}

// commitOf resolves a revision here, since a clone has other branches. One that is unknown is left for checkout to refuse.
func commitOf(revision string) string {
	out, err := exec.Command("git", "rev-parse", "--verify", "--quiet", revision+"^{commit}").Output()
	if err != nil {
		return revision
	}
	return strings.TrimSpace(string(out))
}

// build returns a command that gives the same bytes for the same source, so that go vet's cache serves the base again.
func build(root, exe string) []string {
	return []string{"go", "build", "-C", root, "-trimpath", "-buildvcs=false", "-o", exe, "./cmd/absvet"}
}

func analyse(exe, dir string, args []string) ([]finding, error) {
	cmd := exec.Command(exe, append([]string{"-format=json", "-report=unproven"}, args...)...)
	cmd.Dir, cmd.Stderr = dir, os.Stderr
	out, failure := cmd.Output() // it also fails when there are findings
	var document struct {
		Complete bool
		Findings []finding
	}
	if json.Unmarshal(out, &document) != nil || !document.Complete {
		return nil, fmt.Errorf("%s did not analyse all of %s: %v", filepath.Base(exe), dir, failure)
	}
	for i := range document.Findings {
		if f := &document.Findings[i]; !filepath.IsAbs(f.File) {
			f.File = filepath.Join(dir, f.File)
		}
	}
	return document.Findings, nil
}
