package robustness

import (
	"flag"
	"go/build"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"
)

var long = flag.Bool("long", false, "analyse all of GOROOT/test, and all of std for other targets")

var runsOrCompiles = regexp.MustCompile(`^// (run|compile)\b`)

// TestCompilerTests analyses the programs that were written to break the
// compiler: one in ten, or all with -long. Those that need files, flags or
// build constraints to type-check are left out.
func TestCompilerTests(t *testing.T) {
	root := filepath.Join(build.Default.GOROOT, "test")
	if _, err := os.Stat(root); err != nil {
		t.Skip("this Go distribution has no test directory")
	}
	found, analysed := 0, 0
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" {
			return err
		}
		src, err := os.ReadFile(path)
		if err != nil || !runsOrCompiles.Match(src) {
			return nil // a directory may be named like a file
		}
		if found++; !*long && found%10 != 0 {
			return nil
		}
		if pkg, err := typeCheck("amd64", path, string(src)); err == nil {
			analysed++
			requireNoFault(t, analyze(t, []*packages.Package{pkg}, &checker.Options{Sequential: true}, "-report=unproven"))
		}
		return nil
	})
	if err != nil || analysed == 0 {
		t.Fatalf("analysed %d programs: %v", analysed, err)
	}
	t.Logf("analysed %d of %d programs", analysed, found)
}

func load(t *testing.T, env []string, patterns ...string) []*packages.Package {
	t.Helper()
	pkgs, err := packages.Load(&packages.Config{Mode: packages.LoadAllSyntax, Env: append(os.Environ(), env...)}, patterns...)
	if err != nil || packages.PrintErrors(pkgs) > 0 {
		t.Fatalf("cannot load %v: %v", patterns, err)
	}
	return pkgs
}

// TestOtherTargets analyses packages with assembly, or all of std with -long.
func TestOtherTargets(t *testing.T) {
	patterns := []string{"math", "internal/cpu", "internal/bytealg"}
	if *long {
		patterns = []string{"std"}
	}
	for _, target := range []string{"GOARCH=386", "GOOS=windows"} {
		t.Run(target, func(t *testing.T) {
			requireNoFault(t, analyze(t, load(t, []string{target}, patterns...), nil, "-report=unproven"))
		})
	}
}

func TestWordSize(t *testing.T) {
	// Each function is safe just if an int has 64 bits.
	const src = `package p
func Convert(s []int, n uint32) int { if int(n) < len(s) { return s[int(n)] }; return 0 }
func Product(n uint16) int { return 1 / ((int(n) + 1) * 65536) }
func Middle(s []int) int { if len(s) > 0 { return s[(len(s)+len(s)-1)/2] }; return 0 }
func Count(next func() bool) int { n := 0; for next() { n++ }; return 1 << n }
func Pointer(n uintptr) uintptr { return 1 / (n>>32 + n&0xffffffff + 1) }
`
	for arch, want := range map[string][]string{"amd64": nil, "386": {"2", "3", "4", "5", "6"}} {
		pkg, err := typeCheck(arch, "p.go", src)
		if err != nil {
			t.Fatal(err)
		}
		var lines []string
		for _, finding := range findings(analyze(t, []*packages.Package{pkg}, nil, "-report=unproven")) {
			if strings.Contains(finding, "(bounds)") || strings.Contains(finding, "(divzero)") || strings.Contains(finding, "(negarg)") {
				lines = append(lines, strings.Split(finding, ":")[1])
			}
		}
		if slices.Sort(lines); !slices.Equal(lines, want) {
			t.Errorf("%s: lines %v are unproven, want %v", arch, lines, want)
		}
	}
}
