package witness

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/absvet/absvet/internal/concrete/exec"
)

// callsOf returns the calls of one method of a stand-in, in their order.
func callsOf(n *node, name string) []*node {
	return slices.DeleteFunc(slices.Clone(n.kids), func(k *node) bool { return k.role != asCall || k.name != name || k.typ == nil })
}

// results returns what a call of a stand-in returned.
func (w *source) results(call *node) string {
	var list []string
	for i, t := range call.typ.Out {
		at := slices.IndexFunc(call.kids, func(k *node) bool {
			return k.role == asResult && k.index == i || k.role == asFailure && i == len(call.typ.Out)-1
		})
		switch {
		case at >= 0:
			list = append(list, w.expr(call.kids[at], false))
		case i == 0 && call.source != "":
			list = append(list, call.source)
		default:
			list = append(list, w.zero(t, false))
		}
	}
	return strings.Join(list, ", ")
}

// function returns a literal that gives the results of these calls in turn.
func (w *source) function(sig *exec.Type, calls []*node) string {
	var returns []string
	for _, call := range calls {
		returns = append(returns, w.results(call))
	}
	for len(returns) > 1 && returns[len(returns)-1] == returns[len(returns)-2] {
		returns = returns[:len(returns)-1]
	}
	if len(returns) == 0 {
		returns = []string{w.results(&node{typ: sig})}
	}
	head := w.spell(sig.Under)
	if strings.Contains(strings.Join(returns, ""), "len(arg0)") {
		head = w.signature(sig)
	}
	if len(sig.Out) == 0 {
		return head + " {}"
	}
	body := ""
	if len(returns) > 1 {
		count := w.bind("calls", "0", 1)
		body = count + "++; "
		for i, r := range returns[:len(returns)-1] {
			body += fmt.Sprintf("if %s == %d { return %s }; ", count, i+1, r)
		}
	}
	return head + " { " + body + "return " + returns[len(returns)-1] + " }"
}

// signature spells a function type with the parameters arg0, arg1 and so on.
func (w *source) signature(sig *exec.Type) string {
	var params []string
	for i, t := range sig.In {
		if sig.Variadic && i == len(sig.In)-1 {
			params = append(params, fmt.Sprintf("arg%d ...%s", i, w.spell(t.Elem)))
		} else {
			params = append(params, fmt.Sprintf("arg%d %s", i, w.spell(t)))
		}
	}
	return "func(" + strings.Join(params, ", ") + ")" + strings.TrimPrefix(w.spell(w.m.FuncOf(nil, sig.Out...)), "func()")
}

func (w *source) stubFunc(n *node) string { return w.function(n.typ, callsOf(n, "")) }

// reader returns an io.Reader with the content of a stream.
func (w *source) reader(content *node) string {
	expr := w.expand("{strings}.NewReader(") + quote(w.textOf(content)) + ")"
	if end := content.kid(asFailure); end != nil && end.index == 0 && !end.empty() {
		return w.expand("{io}.MultiReader(") + expr + w.expand(`, {testing/iotest}.ErrReader({errors}.New("failed")))`)
	}
	return expr
}

// stub returns a value of an interface. Unless the library has one that will do,
// it declares a struct with a function for each method that was called.
func (w *source) stub(n *node) string {
	iface, content := n.stubbed, n.kid(asContent)
	ordinary := !slices.ContainsFunc(w.all(), func(k *node) bool { return k != n && k.unusual() && k.within(n) && !k.within(content) })
	switch {
	case ordinary && iface.Is("io", "Writer"):
		return w.expand("{io}.Discard")
	case ordinary && (iface.Is("io", "Reader") || iface.Is("io", "ReadCloser")):
		expr := w.reader(cmp.Or(content, new(node)))
		if iface.Name == "ReadCloser" {
			return w.expand("{io}.NopCloser(") + expr + ")"
		}
		return expr
	}
	name := w.fresh("stub" + strings.ToUpper(iface.Name[:min(len(iface.Name), 1)]) + iface.Name[min(len(iface.Name), 1):])
	embedded, declaration := w.spell(iface), ""
	if w.types = append(w.types, name); iface.Name == "" || iface.FieldIndex(iface.Name) >= 0 {
		embedded, declaration = name+"Rest", "type "+name+"Rest = "+embedded+"\n\n"
		w.types = append(w.types, embedded)
	}
	fields, values, methods := []string{embedded}, []string(nil), ""
	for _, f := range iface.Fields {
		var value string
		if calls := callsOf(n, f.Name); content != nil && w.transfers(f.Type) && len(f.Type.Out) == 2 && (f.Name == "Read" || f.Name == "ReadAt") {
			value = w.reader(content) + "." + f.Name
		} else if len(calls) > 0 {
			value = w.function(f.Type, calls)
		} else {
			continue
		}
		var args []string
		for i := range f.Type.In {
			args = append(args, "arg"+strconv.Itoa(i))
		}
		call := "s.on" + f.Name + "(" + strings.Join(args, ", ")
		if f.Type.Variadic {
			call += "..."
		}
		if len(f.Type.Out) > 0 {
			call = "return " + call
		}
		fields, values = append(fields, "on"+f.Name+" "+w.spell(f.Type)), append(values, "on"+f.Name+": "+value)
		methods += fmt.Sprintf("\n\nfunc (s *%s) %s%s { %s) }", name, f.Name, strings.TrimPrefix(w.signature(f.Type), "func"), call)
	}
	w.declarations = append(w.declarations, fmt.Sprintf("%stype %s struct {\n%s\n}%s", declaration, name, strings.Join(fields, "\n"), methods))
	return "&" + name + "{" + strings.Join(values, ", ") + "}"
}

// worldly writes what a run took from the world: as a statement where one can supply it, and else as an assumption.
func (w *source) worldly(n *node) {
	switch {
	case n.role == asField:
		w.statements = append(w.statements, w.expand(`{os}.Args = append([]string{"program"}, `)+w.expr(n, true)+"...)")
	case n.role == asWorld:
		for _, call := range n.kids {
			w.assume(call, "")
		}
	case n.role == asCall && !w.supply(n):
		w.assume(n, "")
	}
}

// assume lists a call of a stand-in that the source does not supply, and then the calls on what it returned.
func (w *source) assume(call *node, owner string) {
	name := owner + call.name
	for _, k := range append([]*node{call}, call.kids...) {
		if content := k.kid(asContent); content != nil {
			w.assumes = add(w.assumes, name+" yields "+quote(w.textOf(content)))
			if end := content.kid(asFailure); end != nil && end.index == 0 && !end.empty() {
				w.assumes[len(w.assumes)-1] += " and then fails"
			}
		}
	}
	if call.typ == nil {
		return
	}
	if failure := call.kid(asFailure); failure != nil && !failure.empty() {
		if strings.HasSuffix(failure.source, ")") {
			w.assumes = add(w.assumes, name+" fails")
		} else {
			w.assumes = add(w.assumes, name+" fails with "+w.aside().expand(failure.source))
		}
		return
	}
	result := call.kid(asResult)
	switch {
	case result == nil:
		if owner == "" {
			w.assumes = add(w.assumes, name+" succeeds")
		}
	case result.form == formStub || result.typ.Kind == reflect.Pointer && sealed(result.typ.Elem) && result.kid(asField) == nil:
		if result.kid(asContent) == nil {
			w.assumes = add(w.assumes, name+" succeeds")
		}
		for _, k := range result.kids {
			if k.role == asCall && slices.ContainsFunc(w.all(), func(d *node) bool { return d.unusual() && d.within(k) }) {
				w.assume(k, name+".")
			}
		}
	default:
		w.assumes = add(w.assumes, name+" returns "+w.aside().results(call))
	}
}

// aside returns a source whose statements and imports are not part of the witness.
func (w *source) aside() *source {
	return &source{run: w.run, imports: map[string]string{}, names: map[string]bool{}}
}
