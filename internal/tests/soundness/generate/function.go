package generate

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

// A helper is a function whose body is generated.
type helper struct{ name, header string }

// helpers lists the functions, each of which may call itself and those after it.
var helpers = []helper{
	{"Run", "Run(i, j int, s []int, p *node, t []int, q *node, u uint8, f float64, str string, m map[int]int, sh shape, cb func())"},
	{"act", "act(i, j int, s []int, p *node)"},
	{"step", "(p *node) step(i, j int, s []int)"},
	{"find", "find(i, j int, s []int, p *node) (q *node, err error)"},
	{"cut", "cut(i, j int, s []int, p *node) (t []int)"},
	{"calc", "calc(i, j int, s []int, p *node) (k int)"},
	{"check", "check(i, j int, s []int, p *node) (int, bool)"},
	{"valid", "valid(i, j int, s []int, p *node) bool"},
}

// locals are declared at the top of each function that uses them and has no
// such parameter. Statements declare nothing for those after them, so any can be deleted.
var locals = []struct{ name, value string }{
	{"k", "1"}, {"t", "s"}, {"q", "p"}, {"u", "uint8(i)"}, {"w", "int32(j)"}, {"z", "uint64(j)"}, {"f", "float64(j)"},
	{"str", `"a:b"`}, {"ok", "false"}, {"err", "error(nil)"}, {"m", "map[int]int{}"}, {"sh", "shape(p)"},
	{"cb", "gfunc"}, {"fn", "func() {}"}, {"arr", "[4]int{1, 2, 3}"}, {"box", "node{val: 1, next: p}"},
	{"nodes", "[2]*node{p, q}"}, {"index", "map[int]*node{0: p, 1: nil}"}, {"out", "outer{p}"}, {"ip", "&j"}, {"pp", "&q"},
}

func (s scope) function(t *rapid.T) string {
	h := helpers[s.helper]
	s.returns = h.name
	var body string
	if s.helper == 0 {
		body = s.statements(t, 1, 5)
	} else {
		body = s.statements(t, 0, 3)
	}
	s.room = exprRoom
	body += "; " + s.expand(t, "return")

	declared := words(h.header)
	for _, local := range slices.Backward(locals) {
		if words(body)[local.name] && !declared[local.name] {
			body = fmt.Sprintf("%s := %s; _ = %[1]s; %[3]s", local.name, local.value, body)
		}
	}
	return layOut("func " + h.header + " { " + body + " }")
}

func words(text string) map[string]bool {
	set := make(map[string]bool)
	for _, word := range wordPattern.FindAllString(text, -1) {
		set[word] = true
	}
	return set
}

// layOut puts each statement on a line of its own, so that a line identifies what panicked.
func layOut(text string) string {
	var out strings.Builder
	depth := 0
	for line := range strings.SplitSeq(strings.NewReplacer(" { ", " {\n", " }", "\n}").Replace(text), "\n") {
		for line != "" {
			stmt, rest, _ := strings.Cut(line, "; ")
			if headerPattern.MatchString(stmt) {
				stmt, rest = line, "" // its semicolons separate clauses
			}
			if line, stmt = rest, strings.Trim(stmt, "; "); stmt == "" {
				continue
			}
			if stmt[0] == '}' {
				depth--
			}
			fmt.Fprintf(&out, "%s%s\n", strings.Repeat("\t", depth), stmt)
			if strings.HasSuffix(stmt, "{") {
				depth++
			}
		}
	}
	return strings.TrimSuffix(out.String(), "\n")
}

var headerPattern = regexp.MustCompile(`\b(if|for) `)
