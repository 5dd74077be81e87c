package witness

import (
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A folder is the files that a witness needs, below the working directory of its test.
type folder struct {
	contents map[string]string
	dirs     map[string]bool
	absent   map[string]*node // the calls that found nothing, by path
}

// request splits the name of a call of the world into the function and the text that it was given.
func request(call *node) (function, argument string, ok bool) {
	function, quoted, ok := strings.Cut(call.name, "(")
	argument, err := strconv.Unquote(strings.TrimSuffix(quoted, ")"))
	return function, argument, ok && err == nil
}

// supply arranges for a call of the world to have its results in a test, and reports whether it could.
func (w *source) supply(call *node) bool {
	function, argument, ok := request(call)
	failure, result := call.kid(asFailure), call.kid(asResult)
	switch {
	case !ok:
		// What the process says of itself will do, unless the witness needs a certain answer.
		return slices.Contains([]string{"os.Getwd", "os.Hostname", "os.Executable", "os.UserHomeDir"}, call.name) && !w.unusualIn(call)
	case function == "path/filepath.Abs":
		return !w.unusualIn(call)
	case function == "os.Getenv" || function == "os.LookupEnv":
		if function == "os.Getenv" || !call.kids[len(call.kids)-1].empty() {
			w.statements = add(w.statements, "t.Setenv("+quote(argument)+", "+quote(w.textOf(result))+")")
		}
		return argument != "" && !strings.ContainsAny(argument, "=\x00") && !strings.Contains(result.choice.text, "\x00")
	case !filepath.IsLocal(argument) || strings.Contains(argument, "\x00") || !strings.HasPrefix(function, "os."):
		return false
	}
	name := path.Clean(argument)
	reads := slices.Contains([]string{"os.Open", "os.ReadFile", "os.ReadDir", "os.Stat", "os.Lstat"}, function)
	switch {
	case failure != nil && !failure.empty():
		w.folder.absent[name] = call
		return reads && failure.choice.n == notExist
	case function == "os.ReadFile":
		w.folder.contents[name] = w.textOf(result)
	case function == "os.ReadDir":
		w.list(name, result)
	case reads:
		return w.describe(name, result)
	default:
		w.folder.dirs[path.Dir(name)] = true
		return slices.Contains([]string{"os.Create", "os.WriteFile", "os.Mkdir", "os.MkdirAll"}, function) && !w.unusualIn(call)
	}
	return true
}

func (w *source) unusualIn(n *node) bool {
	return slices.ContainsFunc(w.all(), func(k *node) bool { return k.unusual() && k.within(n) })
}

// describe makes a file that is what the calls on a stand-in for it, or for its description, have found.
func (w *source) describe(name string, n *node) bool {
	if _, ok := w.folder.contents[name]; !ok {
		w.folder.contents[name] = ""
	}
	ok := true
	for _, k := range n.kids {
		result := k.kid(asResult)
		switch failure := k.kid(asFailure); {
		case failure != nil && !failure.empty():
			ok = false
		case k.role == asContent:
			w.folder.contents[name] = w.textOf(k)
		case result == nil || k.name == "Name":
		case k.name == "IsDir", k.name == "Mode" && result.choice.n>>31 == 1:
			w.folder.dirs[name] = w.folder.dirs[name] || !result.empty()
		case k.name == "Stat" || k.name == "Info":
			ok = w.describe(name, result) && ok
		case k.name == "ReadDir" || k.name == "Readdir" || k.name == "Readdirnames":
			w.list(name, result)
		default:
			ok = ok && !w.unusualIn(k)
		}
	}
	return ok
}

// list makes a directory with the entries of a slice of names or descriptions.
func (w *source) list(dir string, entries *node) {
	w.folder.dirs[dir] = true
	for _, entry := range entries.kids {
		name := entry
		if calls := callsOf(entry, "Name"); len(calls) > 0 {
			name = calls[0].kid(asResult)
		}
		base := name.choice.text
		if base == "" {
			base = "a"
		}
		w.describe(path.Join(dir, base), entry)
	}
}

// makeFolder writes the statements that make the files.
func (w *source) makeFolder() {
	f := &w.folder
	for _, name := range slices.Concat(slices.Collect(maps.Keys(f.contents)), slices.Collect(maps.Keys(f.dirs))) {
		for dir := path.Dir(name); dir != "." && filepath.IsLocal(dir); dir = path.Dir(dir) {
			f.dirs[dir] = true
		}
	}
	for _, dir := range slices.Sorted(maps.Keys(f.dirs)) {
		parent := slices.ContainsFunc(slices.Collect(maps.Keys(f.dirs)), func(other string) bool { return f.dirs[other] && path.Dir(other) == dir })
		if f.dirs[dir] && dir != "." && !parent && filepath.IsLocal(dir) {
			w.statements = append(w.statements, w.expand("{os}.MkdirAll(")+quote(dir)+", 0o777)")
		}
	}
	for _, name := range slices.Sorted(maps.Keys(f.contents)) {
		switch {
		case !filepath.IsLocal(name) || f.dirs[name] && f.contents[name] != "":
			w.assumes = add(w.assumes, name+" holds "+quote(f.contents[name]))
		case !f.dirs[name] && name != ".":
			w.statements = append(w.statements, w.expand("{os}.WriteFile(")+quote(name)+", []byte("+quote(f.contents[name])+"), 0o666)")
		}
	}
	for _, name := range slices.Sorted(maps.Keys(f.absent)) {
		if _, there := f.contents[name]; there || f.dirs[name] || name == "." {
			w.assume(f.absent[name], "")
		}
	}
}

func (f *folder) used() bool { return len(f.contents)+len(f.dirs)+len(f.absent) > 0 }
