package govet

import (
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/driver/suite"
)

// splitFlags parts the flags that may change facts from those that change only the findings.
func (run *Runner) splitFlags() (facts, findings []string) {
	if slices.Contains(run.BuildFlags, "-compiler=gccgo") { // it takes no salt
		return run.ToolFlags, nil
	}
	names := []string{"report", "exclude", "tests", "generated", "suspicions"}
	for _, c := range suite.Catalogue() {
		names = append(names, c.Name)
	}
	s := suite.New()
	if s.Flags.Parse(run.ToolFlags) == nil && s.Options.Effort > 0 {
		names = append(names, "effort") // facts depend only on whether there is a search
	}
	for _, arg := range run.ToolFlags {
		if name, _, _ := strings.Cut(arg[1:], "="); slices.Contains(names, name) {
			findings = append(findings, arg)
		} else {
			facts = append(facts, arg)
		}
	}
	return facts, findings
}

// maxDependencies bounds the bytes that ownDependencies adds to a command line. Windows allows 32 KB.
const maxDependencies = 24 << 10

// ownDependencies returns the user's packages that t imports but does not name, and that have no
// tests. Go 1.26 has one key for such a package, whether imported or named, so the tool
// judges it in full unless it is given another. That is also what becomes of any left out here.
func (run *Runner) ownDependencies(t Target) []string {
	const format = `{{if and .Module .Module.Main .DepOnly (not .ForTest) (not .TestGoFiles)}}{{.ImportPath}}{{end}}`
	out, err := output(run.command(t, "list", "-e", "-deps", "-test", "-buildvcs=false", "-f", format))
	if err != nil {
		return nil // go vet will say what is wrong
	}
	var paths []string
	size := 0
	for path := range strings.FieldsSeq(string(out)) {
		if size += len(saltFlag(path, dependencySalt)) + len(path); size > maxDependencies {
			break
		}
		// As patterns, these words do not stand for the package of that name.
		if !slices.Contains([]string{"all", "cmd", "std", "tool", "work"}, path) {
			paths = append(paths, path)
		}
	}
	return paths
}

const dependencySalt = "dependency"

// saltFlag changes the cache key of a package, or with no path of the packages named, through
// a compiler flag with no effect. The compiler's output stays the same, so importers keep their keys.
func saltFlag(path, salt string) string {
	if path != "" {
		path += "="
	}
	return "-gcflags=" + path + "-env=ABSVET=" + salt
}
