package whole

import (
	"encoding/json"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

// enterModule makes the module of testdata the working directory.
func enterModule(t *testing.T) {
	archive, err := txtar.ParseFile("testdata/module.txtar")
	if err != nil {
		t.Fatal(err)
	}
	files, err := txtar.FS(archive)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}
	t.Chdir(dir)
}

func run(line string) (stdout, stderr string, code int) {
	args := strings.Fields(line)
	command := map[string]func([]string, io.Writer, io.Writer) int{"pointsto": PointsTo, "callgraph": Callgraph}[args[0]]
	var out, errs strings.Builder
	code = command(args[1:], &out, &errs)
	return out.String(), errs.String(), code
}

func TestOutput(t *testing.T) {
	enterModule(t)
	for line, want := range map[string]string{
		"pointsto main.go:10:5":  "main.go:12:43: node{...} (escapes from main.push)\n",
		"pointsto main.go:12:11": "main.go:12:43: node{...} (escapes from main.push)\n",
		"pointsto main.go:42:10": "main.go:35:9: variable z\n", // after x = &y; x = &z
		"pointsto main.go:42:16": "main.go:15:6: variable x (escapes from main.baz)\n",
		"pointsto main.go:42:13": "main.go:14:6: func main.baz\n",
		"pointsto main.go:42:20": "main.go:34:16: node{...}, field id\n",
		"pointsto main.go:42:36": "main.go:33:14: new(node)\n",
		"pointsto main.go:40:2":  "main.go:22:2: value of type dog\n",
		"pointsto main.go:42:41": "outer.next.next points to nothing\n",
		"pointsto main.go:29:35": "p is in code that the program never runs\n",

		"pointsto stock/stock.go:9:9": "stock/stock.go:3:5: variable fallback\n" +
			"stock/stock.go:9:9: unknown: from a caller of the library, or from unsafe code\n",
		"pointsto -scope=. stock/stock.go:9:9":   "main.go:35:9: variable z\nstock/stock.go:3:5: variable fallback\n",
		"pointsto -scope=. stock/stock.go:12:38": "main.go:35:9: variable z\n",
		"pointsto stock/stock_test.go:7:3":       "stock/stock.go:3:5: variable fallback\nstock/stock_test.go:6:15: new(int)\n",
		"pointsto -tags=extra stock/tagged.go:5:5": "stock/tagged.go:5:5: unknown: from a caller of the library, or from unsafe code\n" +
			"stock/tagged.go:5:17: make(map[int]int) (escapes from init)\n",

		"pointsto main.go:33:2 main.go:34:2": `other may point to:
main.go:33:14: new(node)

outer may point to:
main.go:34:16: node{...}

other and outer do not alias
the structures that they reach may overlap
`,
		"callgraph ./stock": "stock/stock.go:16:40: (shop/stock.Shelf).Count -> shop/stock.count\n",
		"callgraph": `main.go:32:13: shop.main -> shop.push
main.go:40:9: shop.main -> (shop.dog).speak (dynamic)
main.go:42:16: shop.main -> shop.baz
main.go:42:57: shop.main -> shop/stock.Keep
main.go:42:73: shop.main -> shop/stock.First[*int]
`,
	} {
		if stdout, stderr, code := run(line); code != 0 || stdout+stderr != want {
			t.Errorf("%s: exit %d\n%s%s\nwant\n%s", line, code, stdout, stderr, want)
		}
	}
}

func TestOutputHas(t *testing.T) {
	enterModule(t)
	for line, want := range map[string]string{
		"pointsto main.go:10:5 main.go:33:2":          "head and other do not alias\nthe structures that they reach are disjoint\n",
		"pointsto main.go:42:36 main.go:33:2":         "outer.next and other may alias\n",
		"pointsto -fields=based main.go:42:41":        "new(node)",
		"pointsto -pointsto=steensgaard main.go:10:5": "node{...}",
		"pointsto -h":              "-scope",
		"callgraph -dot":           "\t\"shop.main\" -> \"(shop.dog).speak\" [style=dashed];\n",
		"callgraph -tests ./stock": "shop/stock.TestKeep -> shop/stock.dead\n",
	} {
		if stdout, stderr, code := run(line); code != 0 || !strings.Contains(stdout, want) {
			t.Errorf("%s: exit %d\n%s%s\nwant %q", line, code, stdout, stderr, want)
		}
	}
}

func TestJSON(t *testing.T) {
	enterModule(t)
	decode := func(line string, v any) {
		stdout, stderr, _ := run(line)
		if err := json.Unmarshal([]byte(stdout), v); err != nil {
			t.Fatalf("%s: %v\n%s", line, err, stderr)
		}
	}
	var a answers
	decode("pointsto -json main.go:42:16 main.go:42:10", &a)
	want := site{position{"main.go", 15, 6}, "variable", "variable x", "", "main.baz", true}
	if q := a.Queries[0]; q.Expr != "baz()" || q.Type != "*int" || !slices.Equal(q.PointsTo, []site{want}) || *a.MayAlias || !*a.Disjoint {
		t.Errorf("got %+v", a)
	}

	// A *cat is made, but never reaches the call.
	for algorithm, wantCat := range map[string]bool{"andersen": false, "steensgaard": false, "vta": false, "rta": true, "cha": true} {
		var g graph
		decode("callgraph -json -algo="+algorithm, &g)
		calls := func(callee string) bool {
			return slices.Contains(g.Edges, edge{"shop.main", callee, position{"main.go", 40, 9}, true})
		}
		if !calls("(shop.dog).speak") || calls("(*shop.cat).speak") != wantCat {
			t.Errorf("%s: got %+v", algorithm, g.Edges)
		}
		if !slices.Contains(g.Functions, function{"shop.main", position{"main.go", 31, 6}, true}) {
			t.Errorf("%s: main is no root of %+v", algorithm, g.Functions)
		}
	}
}

func TestErrors(t *testing.T) {
	enterModule(t)
	for line, want := range map[string]string{
		"pointsto":                             "want one or two positions",
		"pointsto main.go:12":                  "want FILE:LINE:COL",
		"pointsto main.go:0:1":                 "counting from 1",
		"pointsto absent.go:1:1":               "absent.go",
		"pointsto main.go:99:1":                "has only 43 lines",
		"pointsto main.go:10:99":               "line 10 has no column 99",
		"pointsto main.go:10:1":                "there is no expression here",
		"pointsto main.go:35:6":                "y has type int, which is not a pointer",
		"pointsto main.go:10:11":               "node is not a value",
		"pointsto main.go:6:2":                 "next is the name of a field",
		"pointsto stock/tagged.go:5:5":         "not part of the program",
		"pointsto broken/broken.go:3:5":        "undefined: missing",
		"pointsto -fields=some main.go:10:5":   "want sensitive, insensitive or based",
		"pointsto -scope=./stock main.go:10:5": "not part of the program",
		"callgraph ./broken":                   "package shop/broken does not compile",
		"callgraph ./absent":                   "absent",
		"callgraph -algo=best":                 "want andersen, steensgaard, cha, rta or vta",
		"callgraph -dot -json":                 "choose one",
		"callgraph . -json":                    "must come before",
	} {
		if stdout, stderr, code := run(line); code != 2 || stdout != "" || !strings.Contains(stderr, want) {
			t.Errorf("%s: exit %d\n%s%s\nwant %q", line, code, stdout, stderr, want)
		}
	}
}
