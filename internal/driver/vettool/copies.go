package vettool

import (
	"crypto/sha256"
	"fmt"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/ir"
)

// go vet makes a copy of each package that stands between an external test and the package that
// it tests: in the standard library, more copies than there are packages. Tests change no fact, so
// a copy takes over the exports of its original, or of another copy, if this run has made them.
// An original takes nothing, so the findings in code other than tests do not depend on the order.

func isTest(name string) bool { return strings.HasSuffix(name, "_test.go") }

// Tests can reach importers in one way: by declaring a method for a type of the package proper.
// The types that a copy exports may then differ, and so may its fact, if it has values with that method.

// testsAddMethods reports whether the package's own tests do that.
func (l *loaded) testsAddMethods() bool {
	scope := l.pkg.Scope()
	return slices.ContainsFunc(scope.Names(), func(name string) bool {
		obj, ok := scope.Lookup(name).(*types.TypeName)
		return ok && !l.inTest(obj) && l.hasTestMethod(obj.Type())
	})
}

// usesTestMethods reports whether the package has a value with a method that a test declares.
func (l *loaded) usesTestMethods() (uses bool) {
	seen := map[types.Type]bool{}
	var visit func(types.Type) bool
	visit = func(t types.Type) bool {
		uses = uses || l.hasTestMethod(t)
		s, ok := t.(*types.Struct)
		for i := 0; ok && i < s.NumFields(); i++ {
			if s.Field(i).Embedded() { // another field has an expression, if it is used
				ir.WalkType(s.Field(i).Type(), seen, visit)
			}
		}
		return !ok
	}
	for _, tv := range l.info.Types {
		ir.WalkType(tv.Type, seen, visit)
	}
	return uses
}

func (l *loaded) hasTestMethod(t types.Type) bool {
	named, ok := t.(*types.Named)
	return ok && slices.ContainsFunc(slices.Collect(named.Origin().Methods()), func(m *types.Func) bool { return l.inTest(m) })
}

func (l *loaded) inTest(obj types.Object) bool {
	file := l.fset.File(obj.Pos())
	return file != nil && isTest(file.Name())
}

// sharedName returns where the exports of the unit's package are left for copies, or "". That is in the work
// folder of the go command, which lasts for one run, and so for one state of the source and one set of flags.
func (u *unit) sharedName() string {
	work := filepath.Dir(filepath.Dir(u.VetxOutput))
	if u.Differs || !strings.HasPrefix(filepath.Base(work), "go-build") {
		return ""
	}
	return filepath.Join(work, fmt.Sprintf("absvet-%x", sha256.Sum256([]byte(u.ImportPath))))
}

// share offers the finished exports of the unit. If that fails, a copy makes its own.
func (u *unit) share() {
	if name := u.sharedName(); name != "" {
		_ = os.Link(u.VetxOutput, name)
	}
}

// shared returns the exports that another unit of the package has left, or nil.
func (u *unit) shared() *exports {
	e, _ := openExports(u.sharedName())
	return e
}
