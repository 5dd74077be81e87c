package pointsto

import (
	"fmt"
	"go/constant"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/lower/lowertest"
)

// configs returns every setting, the most precise first.
func configs() (all []Config) {
	for _, algorithm := range []string{"andersen", "steensgaard"} {
		for _, fields := range []string{"sensitive", "insensitive", "based"} {
			all = append(all, Config{Algorithm: algorithm, Fields: fields})
		}
	}
	return all
}

// TestClaims checks the claims that the files of testdata make by calling print:
//
//	print("alias", p, q)     print("apart", p, q)
//	print("shared", p)       print("private", p)
//	print("escapes")         print("stays")         of the function around it
//	print("types T U", x)    print("calls f g")     of the dynamic call before it
//
// A list ends in "?" if it is incomplete. The most precise setting must give
// exactly these answers. Every other must give these or more cautious ones.
func TestClaims(t *testing.T) {
	files, _ := filepath.Glob("testdata/*.go")
	if len(files) == 0 {
		t.Fatal("no test data")
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			src, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			prog := lowertest.Source(t, string(src))
			for i, cfg := range configs() {
				checkClaims(t, prog, Analyze(prog, cfg), i == 0, cfg.Algorithm+"/"+cfg.Fields)
			}
			checkClaims(t, prog, new(Result), false, "unsolved")
		})
	}
}

func checkClaims(t *testing.T, prog *ir.Program, r *Result, exact bool, setting string) {
	t.Helper()
	for _, fn := range prog.Funcs {
		var call *ir.Instr
		for in := range fn.Instructions() {
			if in.Op == ir.OpCall && in.Callee == nil {
				call = in
			}
			if in.Op != ir.OpUnknown || in.Name != "print" {
				continue
			}
			want := strings.Fields(constant.StringVal(fn.Regs[in.Args[0]].Const))
			got := answer(r, fn, want[0], in.Args[1:], call)
			if !slices.Equal(got, want) && (exact || !cautious(got, want)) {
				t.Errorf("%s: %s: got %v, want %v", prog.Fset.Position(in.Pos), setting, got, want)
			}
		}
	}
}

func answer(r *Result, fn *ir.Func, claim string, args []ir.Reg, call *ir.Instr) []string {
	either := func(b bool, yes, no string) []string {
		if b {
			return []string{yes}
		}
		return []string{no}
	}
	var names []string
	complete := false
	switch claim {
	case "alias", "apart":
		return either(r.MayAlias(fn, args[0], args[1]), "alias", "apart")
	case "shared", "private":
		return either(r.Shared(fn, args[0]), "shared", "private")
	case "escapes", "stays":
		return either(r.Escapes(fn), "escapes", "stays")
	case "types":
		var dynamic []types.Type
		dynamic, complete = r.DynamicTypes(fn, args[0])
		for _, t := range dynamic {
			names = append(names, types.TypeString(t, func(*types.Package) string { return "" }))
		}
	case "calls":
		var targets []*ir.Func
		targets, complete = r.Callees(fn, call)
		for _, target := range targets {
			names = append(names, target.Short)
		}
	default:
		panic(fmt.Sprintf("unknown claim %q", claim))
	}
	slices.Sort(names)
	if !complete {
		names = append(names, "?")
	}
	return append([]string{claim}, names...)
}

func cautious(got, want []string) bool {
	if got[0] != want[0] {
		return got[0] == "alias" || got[0] == "shared" || got[0] == "escapes"
	}
	return slices.Contains(got, "?") || !slices.ContainsFunc(want, func(w string) bool { return !slices.Contains(got, w) })
}
