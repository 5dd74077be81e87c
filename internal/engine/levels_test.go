package engine_test

import (
	"fmt"
	"go/token"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"

	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/engine"
	"github.com/absvet/absvet/internal/verdict"
)

// TestLevels checks the module in testdata/levels. A comment "// is LEVEL" gives
// the highest level on its line, and "// is LEVEL: text" also a part of the
// message or the trace. No other line may have a finding at the default level.
func TestLevels(t *testing.T) {
	pkgs, err := packages.Load(&packages.Config{Mode: packages.LoadAllSyntax, Dir: "testdata/levels"}, "./...")
	if err != nil || packages.PrintErrors(pkgs) > 0 {
		t.Fatalf("loading: %v", err)
	}
	opts := config.Default()
	opts.Effort, opts.Suspicions = 0, true
	graph, err := checker.Analyze([]*analysis.Analyzer{engine.New(&opts).Verdicts}, pkgs, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, root := range graph.Roots {
		if root.Err != nil {
			t.Fatal(root.Err)
		}
		result := root.Result.(*engine.Result)
		for _, fault := range result.Stats.Faults {
			t.Errorf("fault in %s: %s", fault.Func, fault.Message)
		}
		compare(t, root.Package, worstByLine(result))
	}
}

func line(fset *token.FileSet, pos token.Pos) string {
	p := fset.Position(pos)
	return fmt.Sprintf("%s:%d", p.Filename[strings.LastIndex(p.Filename, "testdata"):], p.Line)
}

func worstByLine(result *engine.Result) map[string]verdict.Verdict {
	worst := map[string]verdict.Verdict{}
	for _, check := range []string{"nilderef", "bounds", "divzero", "negarg"} {
		for _, v := range result.Verdicts(check, verdict.Proved) {
			at := line(result.Program.Fset, v.Pos)
			if old, ok := worst[at]; !ok || v.Level > old.Level {
				worst[at] = v
			}
		}
	}
	return worst
}

func compare(t *testing.T, pkg *packages.Package, worst map[string]verdict.Verdict) {
	for _, file := range pkg.Syntax {
		for _, group := range file.Comments {
			want, ok := strings.CutPrefix(group.List[0].Text, "// is ")
			if !ok {
				continue
			}
			level, text, _ := strings.Cut(want, ": ")
			at := line(pkg.Fset, group.Pos())
			got, ok := worst[at]
			delete(worst, at)
			told := strings.Contains(got.Message, text) ||
				slices.ContainsFunc(got.Trace, func(s verdict.Step) bool { return strings.Contains(s.Text, text) })
			if !ok || got.Level.String() != level || !told {
				t.Errorf("%s: got %v %q %v, want %s", at, got.Level, got.Message, got.Trace, want)
			}
		}
	}
	for at, v := range worst {
		if v.Level >= verdict.Likely {
			t.Errorf("%s: false alarm: %s %v", at, v.Message, v.Trace)
		}
	}
}
