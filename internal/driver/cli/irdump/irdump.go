// Package irdump is the command "absvet ir", which prints the core IR of a package.
package irdump

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/lower"
)

const usage = `usage: absvet ir PACKAGE [FUNCTION]

Prints and verifies the core IR of a package, or of one function with the
literals in it. FUNCTION is a name such as Parse, Reader.Next or Parse$1.
`

// Run runs the command with the arguments after "ir", and returns its exit code:
// 1 if it failed, and 2 if it was misused.
func Run(args []string, stdout, stderr io.Writer) int {
	if len(args) == 1 && (args[0] == "-h" || args[0] == "-help" || args[0] == "--help") {
		fmt.Fprint(stdout, usage)
		return 0
	}
	if len(args) < 1 || len(args) > 2 || strings.HasPrefix(args[0], "-") {
		fmt.Fprint(stderr, usage)
		return 2
	}
	name := ""
	if len(args) == 2 {
		name = args[1]
	}
	if err := dump(stdout, args[0], name); err != nil {
		fmt.Fprintf(stderr, "absvet ir: %v\n", err)
		return 1
	}
	return 0
}

func dump(w io.Writer, pattern, name string) error {
	pkgs, err := packages.Load(&packages.Config{Mode: packages.LoadSyntax}, pattern)
	if err != nil {
		return err
	}
	if len(pkgs) == 0 {
		return fmt.Errorf("%s matches no package", pattern)
	}
	var errs []error
	for pkg := range packages.Postorder(pkgs) {
		for _, e := range pkg.Errors {
			errs = append(errs, e)
		}
	}
	if len(errs) > 0 {
		return errors.Join(errs...)
	}
	found := false
	for _, pkg := range pkgs {
		for _, fn := range lower.Package(pkg.Fset, pkg.Types, pkg.Syntax, pkg.TypesInfo, pkg.TypesSizes).Funcs {
			if len(fn.Blocks) == 0 && fn.Fault == "" || name != "" && !within(fn, pkg.PkgPath, name) {
				continue
			}
			if found {
				fmt.Fprintln(w)
			}
			found = true
			if err := ir.Print(w, fn); err != nil {
				return err
			}
			errs = append(errs, ir.Verify(fn))
		}
	}
	if !found {
		return fmt.Errorf("%s has no function %s with a body", pattern, name)
	}
	return errors.Join(errs...)
}

// within reports whether fn, or a function around it, is called name.
func within(fn *ir.Func, path, name string) bool {
	for ; fn != nil; fn = fn.Parent {
		if fn.Name == name || strings.Replace(fn.Name, path+".", "", 1) == name || fn.Short == name && !fn.Synthetic {
			return true
		}
	}
	return false
}
