package witness

import (
	"cmp"
	"fmt"
	"go/token"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/absvet/absvet/internal/concrete/exec"
)

// A source is the input of a run as Go statements, for a file in the package.
type source struct {
	*run
	statements   []string
	declarations []string
	types        []string // that they declare
	folder       folder
	imports      map[string]string // names by path
	assumes      []string
	names        map[string]bool
	exactCaps    bool // a byte slice must have no spare capacity
}

// write returns the source of what the run has read of its input.
func (r *run) write(exactCaps bool) *source {
	w := &source{run: r, imports: map[string]string{}, names: map[string]bool{"t": true, "testing": true}, assumes: []string{}, exactCaps: exactCaps}
	w.folder = folder{map[string]string{}, map[string]bool{}, map[string]*node{}}
	for _, n := range r.world.kids {
		w.worldly(n)
	}
	w.makeFolder()
	for _, n := range r.world.kids {
		if n.role == asSetup && n.fn != nil {
			w.statements = append(w.statements, w.call(n, ""))
		}
	}
	if !r.started {
		// It failed while the arguments were being prepared.
		for _, n := range r.root.kids {
			if n.form != formZero {
				w.expr(n, true)
			}
		}
		return w
	}
	call := w.call(r.root, "")
	sig := r.root.fn.Sig
	for n := r.root.kid(asSequel); n != nil && !n.empty(); n = n.kid(asSequel) {
		if len(sig.Out) > 1 {
			call = w.bind("result", call, len(sig.Out))
		}
		if sig = n.typ; n.fn != nil {
			call, sig = call+"."+n.name, n.fn.Sig
		}
		call += "(" + w.arguments(n) + ")"
	}
	w.statements = append(w.statements, call)
	return w
}

// qualifier returns the name by which the source knows a package, with its dot.
func (w *source) qualifier(path string) string {
	if path == "" || path == w.unit.Path {
		return ""
	}
	if path == "testing" {
		return "testing."
	}
	if w.imports[path] == "" {
		w.imports[path] = w.fresh(w.m.Code(path).Name)
	}
	return w.imports[path] + "."
}

var packageMark = regexp.MustCompile(`\{[\w./~-]+\}\.`)

// expand qualifies the names in source that has the paths of packages in braces.
func (w *source) expand(text string) string {
	return packageMark.ReplaceAllStringFunc(text, func(mark string) string { return w.qualifier(mark[1 : len(mark)-2]) })
}

func (w *source) spell(t *exec.Type) string {
	return strings.ReplaceAll(t.Spell(func(t *exec.Type) string {
		if t.Is(invented, "namedString") {
			w.declarations, w.types = add(w.declarations, "type namedString string"), add(w.types, t.Name)
		}
		if t.Pkg == invented {
			return t.Name
		}
		name, _, _ := strings.Cut(t.Name, "·")
		if t.Is("", "uint8") {
			return "byte"
		} else if t.Kind == reflect.UnsafePointer && t.Pkg == "" {
			return w.qualifier("unsafe") + "Pointer"
		}
		return w.qualifier(t.Pkg) + name
	}), "interface {}", "any")
}

// fresh returns a name that nothing else in the source or the package has.
func (w *source) fresh(base string) string {
	name := base
	for i := 2; w.names[name] || token.IsKeyword(name) || w.Program.Pkg.Scope().Lookup(name) != nil; i++ {
		name = base + strconv.Itoa(i)
	}
	w.names[name] = true
	return name
}

// bind declares a variable for the first of the results of an expression.
func (w *source) bind(base, expr string, results int) string {
	name := w.fresh(base)
	w.statements = append(w.statements, name+strings.Repeat(", _", results-1)+" := "+expr)
	return name
}

func initial(t *exec.Type) string {
	// The name t is the test's.
	if c, _ := utf8.DecodeRuneInString(strings.ToLower(pointee(t).Name)); unicode.IsLetter(c) && c != 't' {
		return string(c)
	}
	return "v"
}

// call returns the expression of a call. The receiver is among its children, unless one is given.
func (w *source) call(n *node, receiver string) string {
	fn := n.fn
	name := fn.Name[strings.LastIndexByte(fn.Name, '.')+1:]
	if recv := n.kid(asReceiver); recv != nil {
		if receiver = w.expr(recv, true); !token.IsIdentifier(receiver) && (recv.form != formProduced || len(receiver) > 40) {
			receiver = w.bind(initial(recv.typ), receiver, 1)
		}
	}
	args := w.arguments(n)
	if receiver != "" && fn.Recv != nil {
		return receiver + "." + name + "(" + args + ")"
	} else if receiver != "" {
		args = strings.TrimSuffix(receiver+", "+args, ", ")
	}
	if name = w.qualifier(strings.TrimSuffix(fn.Name, "."+name)) + name; len(fn.TypeArgs()) > 0 {
		var list []string
		for _, t := range fn.TypeArgs() {
			list = append(list, w.spell(t))
		}
		name += "[" + strings.Join(list, ", ") + "]"
	}
	return name + "(" + args + ")"
}

func (w *source) arguments(call *node) string {
	var args []string
	for _, n := range call.kids {
		switch {
		case n.role != asArgument || n.typ == nil:
		case n.variadic && n.domain.Text:
			args = append(args, w.expr(n, false)+"...")
		case n.variadic:
			for _, element := range n.kids {
				args = append(args, w.expr(element, false))
			}
		default:
			args = append(args, w.expr(n, false))
		}
	}
	return strings.Join(args, ", ")
}

// expr returns the source of a value. If typed is set, nothing around it gives it its type.
func (w *source) expr(n *node, typed bool) string {
	t := n.typ
	convert := func(expr string, unless reflect.Kind) string {
		if !typed || t.Pkg == "" && t.Kind == unless {
			return expr
		} else if t.Name == "" && t.Kind != reflect.Slice && t.Kind != reflect.Map {
			return "(" + w.spell(t) + ")(" + expr + ")"
		}
		return w.spell(t) + "(" + expr + ")"
	}
	switch n.form {
	case formNumber:
		if t.Kind == reflect.Bool {
			return convert(strconv.FormatBool(n.choice.n != 0), reflect.Bool)
		}
		return convert(number(n), reflect.Int)
	case formText, formDecoded:
		text := w.textOf(n)
		if t.Kind == reflect.String {
			return convert(quote(text), reflect.String)
		} else if text != "" {
			return w.bytes(t, text)
		}
	case formLiteral, formProduced, formPointer:
		return w.object(n)
	case formBoxed:
		return w.expr(n.kid(asPayload), true)
	case formChan:
		return w.channel(n)
	case formStub:
		if t.Kind == reflect.Func {
			return convert(w.stubFunc(n), reflect.Func)
		}
		return w.stub(n)
	case formSource:
		return w.expand(n.source)
	}
	return w.zero(t, typed)
}

func (w *source) textOf(n *node) string {
	if n.form == formDecoded {
		return document(n.kid(asElement))
	}
	return n.choice.text
}

func quote(text string) string {
	if strings.ContainsAny(text, `"\`) && strconv.CanBackquote(text) {
		return "`" + text + "`"
	}
	return strconv.Quote(text)
}

func (w *source) bytes(t *exec.Type, text string) string {
	if w.exactCaps {
		return fmt.Sprintf("%s(%s)[:%d:%[3]d]", w.spell(t), quote(text), len(text))
	}
	return w.spell(t) + "(" + quote(text) + ")"
}

func (w *source) zero(t *exec.Type, typed bool) string {
	switch {
	case t.Nilable() && (!typed || t.Kind == reflect.Interface):
		return "nil"
	case t.Nilable():
		return "(" + w.spell(t) + ")(nil)"
	case t.Kind == reflect.Struct || t.Kind == reflect.Array:
		return w.spell(t) + "{}"
	case t.Kind == reflect.String:
		return `""`
	case t.Kind == reflect.Bool:
		return "false"
	}
	return "0"
}

// object returns the source of a value that may have been prepared by calls, which it writes as statements.
func (w *source) object(n *node) string {
	var expr string
	t, have, results := n.typ, n.typ, 1
	switch n.form {
	case formProduced:
		call := n.kid(asCall)
		expr, have, results = w.call(call, ""), call.fn.Sig.Out[0], len(call.fn.Sig.Out)
		if have.Kind == reflect.Interface && t.Kind != reflect.Interface && n.role == asReceiver && w.hasMethods(have, n) {
			t = have
		}
	case formPointer:
		expr = "&" + w.bind(initial(t.Elem), w.expr(n.kid(asElement), true), 1)
	default:
		expr = w.literal(n)
	}
	prepared := slices.ContainsFunc(n.kids, func(k *node) bool { return k.role == asSetup && len(k.kids) > 0 })
	if results > 1 || prepared || t.Kind == reflect.Pointer && have == t.Elem {
		expr = w.bind(initial(t), expr, results)
	}
	if have.Kind == reflect.Interface && t.Kind != reflect.Interface {
		if expr += ".(" + w.spell(t) + ")"; prepared {
			expr = w.bind(initial(t), expr, 1)
		}
	}
	for _, setup := range n.kids {
		switch {
		case setup.role != asSetup || len(setup.kids) == 0:
		case setup.kids[0].role == asField:
			w.statements = append(w.statements, expr+"."+setup.kids[0].name+" = "+w.expr(setup.kids[0], false))
		case setup.kids[0].fn.Recv == nil && have == t.Elem || t.Kind == reflect.Struct && setup.kids[0].fn.Recv == nil && have == t:
			w.statements = append(w.statements, w.call(setup.kids[0], "&"+expr))
		case setup.derives:
			expr, have = w.bind(initial(t), w.call(setup.kids[0], expr), 1), t
		default:
			w.statements = append(w.statements, w.call(setup.kids[0], expr))
		}
	}
	switch {
	case n.role == asReceiver:
	case t.Kind == reflect.Pointer && have == t.Elem:
		return "&" + expr
	case have.Kind == reflect.Pointer && have.Elem == t:
		return "*" + expr
	}
	return expr
}

// hasMethods reports whether an interface has all that the witness calls on the receiver n.
func (w *source) hasMethods(iface *exec.Type, n *node) bool {
	name := n.parent.fn.Name
	return iface.FieldIndex(name[strings.LastIndexByte(name, '.')+1:]) >= 0 && !slices.ContainsFunc(n.kids, func(k *node) bool {
		return k.role == asSetup && len(k.kids) > 0 && iface.FieldIndex(k.kids[0].name) < 0
	})
}

func (w *source) literal(n *node) string {
	t, prefix := n.typ, ""
	if t.Kind == reflect.Pointer {
		t, prefix = t.Elem, "&"
	}
	kids := slices.Clone(n.kids)
	if t.Kind != reflect.Map {
		slices.SortStableFunc(kids, func(a, b *node) int { return cmp.Compare(a.index, b.index) })
	}
	var items, keys []string
	element := func(k *node) string {
		expr := w.expr(k, false)
		if k.form == formLiteral && !token.IsIdentifier(expr) {
			return strings.TrimPrefix(strings.TrimPrefix(expr, "&"), w.spell(pointee(k.typ)))
		}
		return expr
	}
	for i, k := range kids {
		switch {
		case k.role == asField && k.typ != nil:
			if expr := w.expr(k, false); expr != w.zero(k.typ, false) {
				items = append(items, k.name+": "+expr)
			}
		case k.role == asPresent && k.kid(asElement) != nil:
			items = append(items, k.name+": "+element(k.kid(asElement)))
		case k.role == asKey && i+1 < len(kids) && kids[i+1].role == asElement:
			if key := w.expr(k, false); !slices.Contains(keys, key) {
				keys, items = append(keys, key), append(items, key+": "+element(kids[i+1]))
			}
		case k.role == asElement && t.Kind == reflect.Array:
			items = append(items, strconv.Itoa(k.index)+": "+element(k))
		case k.role == asElement && t.Kind == reflect.Slice:
			items = append(items, element(k))
		}
	}
	return prefix + w.spell(t) + "{" + strings.Join(items, ", ") + "}"
}

func (w *source) channel(n *node) string {
	expr := "make(" + w.spell(w.m.ChanOf(n.typ.Elem)) + ", 8)"
	closed := n.typ.Len == receiveOnly && n.choice.n != 2
	if len(n.kids) > 0 || closed {
		expr = w.bind("ch", expr, 1)
	}
	if len(n.kids) > 0 {
		w.statements = append(w.statements, expr+" <- "+w.expr(n.kids[0], false))
	}
	if closed {
		w.statements = append(w.statements, "close("+expr+")")
	}
	return expr
}

func number(n *node) string {
	if n.typ.Integer() && !n.typ.Shape.Signed {
		return strconv.FormatUint(uint64(n.choice.n), 10)
	}
	return strconv.FormatInt(n.choice.n, 10)
}
