package soundness

import (
	"flag"
	"fmt"
	"go/types"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/absvet/absvet/internal/model"
)

var callsEach = flag.Int("calls", 3, "how many calls to make of each function of the standard library")

var (
	// Every exported function and method of these packages is called.
	purePackages = strings.Fields(`bufio bytes cmp container/heap container/list container/ring encoding/ascii85 encoding/base32
		encoding/base64 encoding/binary encoding/csv encoding/hex encoding/pem errors hash/adler32 hash/crc32 hash/crc64 hash/fnv
		html io maps math math/big math/bits math/cmplx net/netip net/url path regexp regexp/syntax slices sort strconv strings
		text/scanner text/tabwriter unicode unicode/utf16 unicode/utf8`)
	// Of these, only the functions that are listed as safe are.
	impurePackages = strings.Fields("fmt math/rand math/rand/v2 os path/filepath reflect sync sync/atomic time")
	// These would end the process, hold it up, or write to its output.
	disruptive = strings.Fields("os.Exit time.Sleep fmt.Print fmt.Printf fmt.Println")
)

// TestLibraryCalls calls the standard library with nil, empty, negative and
// huge arguments. No call that is proved may panic when it is compiled.
func TestLibraryCalls(t *testing.T) {
	w := callWriter{rng: rand.New(rand.NewPCG(1, 2)), imports: map[string]bool{}}
	for _, path := range slices.Concat(purePackages, impurePackages) {
		pkg, err := stdImporter().Import(path)
		if err != nil {
			t.Fatal(err)
		}
		w.addPackage(pkg)
	}
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "go.mod"), "module calls\n\ngo 1.26\n")
	writeFile(t, filepath.Join(dir, "calls.go"), w.source(w.calls))

	pkgs, err := packages.Load(&packages.Config{Mode: packages.LoadAllSyntax | packages.NeedModule, Dir: dir}, ".")
	if err != nil || packages.PrintErrors(pkgs) > 0 {
		t.Fatal("the calls do not compile: ", err)
	}
	for _, pkg := range slices.Collect(packages.Postorder(pkgs)) {
		// The runtime and its like would take most of the time, and no call of them is proved.
		maps.DeleteFunc(pkg.Imports, func(path string, _ *packages.Package) bool {
			return !slices.Contains(purePackages, path) && !slices.Contains([]string{"internal/strconv", "internal/stringslite", "internal/byteorder"}, path)
		})
	}
	reported := reportedLines(t, pkgs, nil)
	var proved []string
	for i, call := range w.calls {
		if !reported[failure{line: fmt.Sprint("calls.go:", i+2)}] {
			proved = append(proved, call)
		}
	}
	if len(proved) < len(w.calls)/4 {
		t.Errorf("only %d of %d calls are proved", len(proved), len(w.calls))
	}

	writeFile(t, filepath.Join(dir, "calls.go"), w.source(proved)+callsMain(proved))
	writeFile(t, filepath.Join(dir, "try.go"), tryCall)
	cmd := exec.CommandContext(t.Context(), "go", "run", "-gcflags=-N -l -dwarf=false", ".")
	cmd.Dir = dir
	if output, err := cmd.CombinedOutput(); err != nil || len(output) > 0 {
		t.Errorf("these calls are proved, but panic (%v):\n%s", err, output)
	}
	t.Logf("%d functions, %d calls, %d proved and run", w.functions, len(w.calls), len(proved))
}

func writeFile(t *testing.T, name, text string) {
	if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

// tryCall prints a call that panics. It does not wait for one that counts to a huge argument.
const tryCall = `package main

import "time"

func try(f func(), call string) {
	done := make(chan bool, 1)
	go func() {
		defer func() {
			if recover() != nil {
				println(call)
			}
			done <- true
		}()
		f()
	}()
	select {
	case <-done:
	case <-time.After(200 * time.Millisecond):
	}
}
`

// callsMain returns a main function that prints each of the calls that panics.
func callsMain(calls []string) string {
	var text strings.Builder
	text.WriteString("func main() {\n")
	for i, call := range calls {
		fmt.Fprintf(&text, "try(F%d, %q)\n", i, call)
	}
	return text.String() + "}\n"
}

// A callWriter writes calls as Go source.
type callWriter struct {
	rng       *rand.Rand
	imports   map[string]bool
	variables []*types.Var // of the package in hand; they serve as receivers
	calls     []string
	functions int
}

func alias(path string) string { return strings.ReplaceAll(path, "/", "_") + "_" }

// source returns a file with each call in a function of its own, one on each line from the second.
func (w *callWriter) source(calls []string) string {
	var body, header strings.Builder
	for i, call := range calls {
		fmt.Fprintf(&body, "func F%d() { %s }\n", i, call)
	}
	header.WriteString("package main")
	for _, path := range slices.Sorted(maps.Keys(w.imports)) {
		if name := alias(path); slices.ContainsFunc(calls, func(call string) bool { return words(call)[name] }) {
			fmt.Fprintf(&header, "; import %s %q", name, path)
		}
	}
	return header.String() + "\n" + body.String()
}

func words(text string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(" .,(){}[]*", r) }) {
		set[word] = true
	}
	return set
}

func (w *callWriter) qualify(pkg *types.Package) string {
	w.imports[pkg.Path()] = true
	return alias(pkg.Path())
}

func (w *callWriter) addPackage(pkg *types.Package) {
	var objects []types.Object
	w.variables = nil
	for _, name := range pkg.Scope().Names() {
		if obj := pkg.Scope().Lookup(name); obj.Exported() {
			objects = append(objects, obj)
			if v, ok := obj.(*types.Var); ok {
				w.variables = append(w.variables, v)
			}
		}
	}
	seen := map[string]bool{}
	for _, obj := range objects {
		if fn, ok := obj.(*types.Func); ok {
			if sig, args := instantiate(fn.Signature(), fn.Signature().TypeParams()); sig != nil {
				w.addCalls(fn, sig.(*types.Signature), []string{w.qualify(pkg) + "." + fn.Name() + args})
			}
			continue
		}
		t := obj.Type()
		if named, ok := t.(*types.Named); ok {
			t, _ = instantiate(named, named.TypeParams())
		}
		if _, constant := obj.(*types.Const); constant || t == nil || types.IsInterface(t) || seen[t.String()] {
			continue
		}
		seen[t.String()] = true
		for _, recv := range []types.Type{t, types.NewPointer(t)} {
			for sel := range types.NewMethodSet(recv).Methods() {
				var callees []string
				for _, value := range w.values(recv) {
					callees = append(callees, "("+value+")."+sel.Obj().Name())
				}
				w.addCalls(sel.Obj().(*types.Func), sel.Type().(*types.Signature), callees)
			}
		}
	}
}

// instantiate gives a generic type or signature ints, slices of them and maps of them. It returns nil if they do not fit.
func instantiate(t types.Type, params *types.TypeParamList) (types.Type, string) {
	if params.Len() == 0 {
		return t, ""
	}
	var args []types.Type
	var names []string
	for param := range params.TypeParams() {
		var arg types.Type = types.Typ[types.Int]
		switch constraint := param.Constraint().String(); {
		case strings.HasPrefix(constraint, "~[]"):
			arg = types.NewSlice(arg)
		case strings.HasPrefix(constraint, "~map"):
			arg = types.NewMap(arg, arg)
		}
		args, names = append(args, arg), append(names, arg.String())
	}
	instance, err := types.Instantiate(nil, t, args, true)
	if err != nil {
		return nil, ""
	}
	return instance, "[" + strings.Join(names, ", ") + "]"
}

func (w *callWriter) addCalls(fn *types.Func, sig *types.Signature, callees []string) {
	if !fn.Exported() || len(callees) == 0 || slices.Contains(disruptive, fn.FullName()) ||
		slices.Contains(impurePackages, fn.Pkg().Path()) && model.Safe(fn) == nil {
		return
	}
	var choices [][]string
	for param := range sig.Params().Variables() {
		if choices = append(choices, w.values(param.Type())); len(choices[len(choices)-1]) == 0 {
			return
		}
	}
	w.functions++
	calls := map[string]bool{}
	for range *callsEach {
		args := make([]string, len(choices))
		for i, values := range choices {
			args[i] = values[w.rng.IntN(len(values))]
		}
		if sig.Variadic() {
			args[len(args)-1] += "..."
		}
		calls[callees[w.rng.IntN(len(callees))]+"("+strings.Join(args, ", ")+")"] = true
	}
	w.calls = append(w.calls, slices.Sorted(maps.Keys(calls))...)
}

// values returns expressions of type t at the edges of its range.
func (w *callWriter) values(t types.Type) (values []string) {
	for _, v := range w.variables {
		if types.Identical(v.Type(), t) && len(values) < 2 {
			values = append(values, w.qualify(v.Pkg())+"."+v.Name())
		}
	}
	elem := t
	if p, ok := t.(*types.Pointer); ok {
		elem = p.Elem()
	}
	if named, ok := elem.(*types.Named); ok && !named.Obj().Exported() && named.Obj().Pkg() != nil {
		return values
	}
	name := types.TypeString(t, w.qualify)
	convert := func(list ...string) []string {
		for _, value := range list {
			values = append(values, "("+name+")("+value+")")
		}
		return values
	}
	switch u := t.Underlying().(type) {
	case *types.Basic:
		return convert(basicValues(u)...)
	case *types.Slice:
		return convert("nil", name+"{}", "make("+name+", 1)", "make("+name+", 4)", "make("+name+", 10)", "make("+name+", 70)")
	case *types.Map:
		return convert("nil", name+"{}")
	case *types.Pointer:
		return convert("nil", "new("+types.TypeString(u.Elem(), w.qualify)+")")
	case *types.Signature:
		var results []string
		for v := range u.Results().Variables() {
			results = append(results, "_ "+types.TypeString(v.Type(), w.qualify))
		}
		inputs := types.NewSignatureType(nil, nil, nil, u.Params(), nil, u.Variadic())
		return convert("nil", types.TypeString(inputs, w.qualify)+" ("+strings.Join(results, ", ")+") { return }")
	case *types.Interface:
		bytes, _ := stdImporter().Import("bytes") // the test has imported it already
		if buffer := types.NewPointer(bytes.Scope().Lookup("Buffer").Type()); types.Implements(buffer, u) {
			convert("("+types.TypeString(buffer, w.qualify)+")(nil)", "new("+types.TypeString(buffer.Elem(), w.qualify)+")")
		}
		return convert("nil")
	case *types.Chan:
		return convert("nil")
	}
	return convert(name + "{}")
}

func basicValues(t *types.Basic) []string {
	bits := 8 * types.SizesFor("gc", "amd64").Sizeof(t)
	switch info := t.Info(); {
	case info&types.IsBoolean != 0:
		return []string{"false", "true"}
	case info&types.IsString != 0:
		return []string{`""`, `"a"`, `"\xff%"`, `"0.é/ b,(c"`}
	case info&types.IsUnsigned != 0:
		return []string{"0", "1", "3", "64", fmt.Sprintf("1<<%d", bits*3/4), fmt.Sprintf("1<<%d-1", bits)}
	case info&types.IsInteger != 0:
		return []string{"0", "1", "-1", "3", "64", fmt.Sprintf("1<<%d", bits*3/4), fmt.Sprintf("1<<%d-1", bits-1), fmt.Sprintf("-1<<%d", bits-1)}
	case info&types.IsNumeric != 0:
		return []string{"0", "-1", "0.5", "1e38"}
	}
	return []string{"nil"}
}
