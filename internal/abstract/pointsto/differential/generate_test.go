package differential

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
)

// The variables of a generated program, by the letter that stands for their type in statements.
var variableTypes = [][2]string{
	{"n", "*node"}, {"p", "**node"}, {"v", "node"}, {"s", "[]*node"}, {"m", "map[*node]*node"},
	{"c", "chan *node"}, {"f", "func(*node) *node"}, {"i", "stepper"}, {"e", "interface{}"},
}

const (
	perType   = 4
	functions = 4
)

const prelude = `package main

type links struct{ left, right *node }

type node struct {
	next *node
	links
	hook func(*node) *node
}

type stepper interface{ step(*node) *node }

type holder struct{ held *node }

var flag bool
`

// statements are templates: $n is a variable of type *node, and so on; $F is a function.
var statements = []string{
	"$n = new(node)", "$n = &node{next: $n}", "$n = &$v", "$n = $n", "$n = $n", "$n = $n.next", "$n.next = $n",
	"$n = $n.left", "$n.left = $n", "$n.right = $n", "$n = $v.right", "$n.links = $n.links",
	"$v = *$n", "*$n = $v", "$v = $v",
	"$p = &$n", "$p = &$n.left", "$p = &$s[0]", "$p = $p", "$n = *$p", "*$p = $n",
	"$s = make([]*node, len($s))", "$s = $s[1:]", "$s[0] = $n", "$n = $s[0]", "copy($s, $s)",
	"$m = make(map[*node]*node)", "$m = $m", "$m[$n] = $n", "$n = $m[nil]", "for k := range $m { $n = k }",
	"$c = make(chan *node)", "$c <- $n", "$n = <-$c", "select { case $n = <-$c: case $c <- $n: }",
	"$f = $F", "$f = $f", "$n = $F($n)", "$n = $f($n)", "go $f($n)", "defer $f($n)", "$n.hook = $f", "$f = $n.hook",
	"{ x := $n; g := func(y *node) *node { if flag { x = y }; return x }; g(nil); $f = g }",
	"$i = $n", "$i = holder{$n}", "$i = $i", "$n = $i.step($n)", "$n = $i.(*node)", "$n = $i.(holder).held",
	"$e = $i", "$e = $p", "$p, _ = $e.(**node)", "$i, _ = $e.(stepper)",
	"if flag { panic($n) }", "$n, _ = recover().(*node)",
}

// generate returns a random program. go/pointer analyses a function anew at
// each call if it is one block without calls; unless accessors is set, none is.
func generate(rng *rand.Rand, accessors bool) string {
	var b strings.Builder
	b.WriteString(prelude)
	for _, v := range variableTypes {
		for i := range perType {
			fmt.Fprintf(&b, "var %s%d %s\n", v[0], i, v[1])
			// go/pointer answers a query only if the variable's address is used as a value.
			fmt.Fprintf(&b, "func init() { func(*%s) {}(&%s%d) }\n", v[1], v[0], i)
		}
	}
	hole := regexp.MustCompile(`\$.`)
	body := func(count int, locals ...string) {
		if !accessors {
			b.WriteString("\tif flag { println() }\n")
		}
		fill := func(hole string) string {
			switch {
			case hole == "$F":
				return fmt.Sprint("fn", rng.IntN(functions))
			case hole == "$n" && len(locals) > 0 && rng.IntN(2) == 0:
				return locals[rng.IntN(len(locals))]
			}
			return fmt.Sprint(hole[1:], rng.IntN(perType))
		}
		for range count {
			fmt.Fprintf(&b, "\t%s\n", hole.ReplaceAllStringFunc(statements[rng.IntN(len(statements))], fill))
		}
		if len(locals) > 0 {
			fmt.Fprintf(&b, "\treturn %s\n", fill("$n"))
		}
		b.WriteString("}\n")
	}
	for i := range functions {
		fmt.Fprintf(&b, "func fn%d(a *node) *node {\n", i)
		body(rng.IntN(6), "a")
	}
	b.WriteString("func (r *node) step(a *node) *node {\n")
	body(rng.IntN(4), "r", "a")
	b.WriteString("func (h holder) step(a *node) *node {\n")
	body(rng.IntN(4), "h.held", "a")
	b.WriteString("func main() {\n")
	// go/pointer analyses every function that is mentioned, called or not. So call them all.
	b.WriteString("\tn0.step(nil)\n\tholder{}.step(nil)\n")
	for i := range functions {
		fmt.Fprintf(&b, "\tfn%d(nil)\n", i)
	}
	body(20 + rng.IntN(80))
	return b.String()
}
