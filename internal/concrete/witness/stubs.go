package witness

import (
	"cmp"
	"path"
	"reflect"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/concrete/code"
	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
	"github.com/absvet/absvet/internal/model"
)

// distinctCalls is how many calls of a stand-in have results of their own. Later ones fail, or repeat the last.
const distinctCalls = 3

// invented is the package of the types that only a witness declares.
const invented = "witness"

// stub returns an interface value whose methods answer from the input.
func (r *run) stub(n *node, iface *exec.Type) exec.Value {
	t := r.stubs[iface]
	if t == nil {
		t = r.m.NewType(invented, "stub", r.m.PointerTo(r.m.Basic(reflect.Int)))
		for _, f := range iface.Fields {
			r.m.AddMethod(t, code.MethodID(f.Member), f.Type, func(c *exec.Call) {
				c.Return(r.answer(r.lazies[c.Get(c.Args[0]).N].node, f.Name, f.Type, c.Args[1:])...)
			})
		}
		r.stubs[iface] = t
	}
	n.form, n.stubbed = formStub, iface
	return r.m.Box(t, r.m.Record(exec.Value{N: int64(r.newLazy(n, iface))}))
}

func (r *run) stubFunc(n *node, t *exec.Type) exec.Value {
	fn := r.stubFuncs[t]
	if fn == nil {
		fn = r.m.NewFunc("stub", t.Under, func(c *exec.Call) {
			c.Return(r.answer(r.lazies[c.Get(c.Bound).N].node, "", t, c.Args)...)
		})
		r.stubFuncs[t] = fn
	}
	n.form = formStub
	return fn.Bind(r.m.Record(exec.Value{N: int64(r.newLazy(n, t))}))
}

// union returns the interface that has the methods of both.
func (s *search) union(a, b *exec.Type) *exec.Type {
	methods := slices.Concat(a.Fields, b.Fields)
	slices.SortStableFunc(methods, func(x, y exec.Field) int { return cmp.Compare(x.Name, y.Name) })
	methods = slices.CompactFunc(methods, func(x, y exec.Field) bool { return x.Name == y.Name })
	return s.m.Literal(exec.Structure{Kind: reflect.Interface, Fields: methods})
}

func (s *search) invent(name string, under *exec.Type) *exec.Type {
	if s.stubs[under] == nil {
		s.stubs[under] = s.m.NewType(invented, name, under)
	}
	return s.stubs[under]
}

// namedString and record are types that a caller might pass where any value will do.
func (s *search) namedString() *exec.Type { return s.invent("namedString", s.m.Basic(reflect.String)) }

func (s *search) record() *exec.Type {
	return s.m.Literal(exec.Structure{Kind: reflect.Struct, Fields: []exec.Field{
		{Member: code.Member{Name: "ID"}, Type: s.m.Basic(reflect.Int)}, {Member: code.Member{Name: "Name"}, Type: s.m.Basic(reflect.String)},
	}})
}

// transfers reports whether a method has the signature of io.Reader's and io.Writer's.
func (r *run) transfers(sig *exec.Type) bool {
	return len(sig.In) > 0 && (sig.In[0].Bytes() || sig.In[0].Kind == reflect.String) &&
		len(sig.Out) >= 2 && sig.Out[0] == r.m.Basic(reflect.Int) && sig.Out[len(sig.Out)-1] == r.m.Error
}

// answer returns the results of a call of a stand-in, which keeps the conventions of Go: with an
// error the other results are zero, a reader yields its content, a writer takes all, and a getter repeats itself.
func (r *run) answer(owner *node, name string, sig *exec.Type, args []exec.Value) []exec.Value {
	m := r.m
	if slices.Contains([]string{"Read", "ReadAt", "ReadFrom"}, name) && r.transfers(sig) && sig.In[0].Bytes() {
		return r.read(owner, name, sig, args)
	}
	if top := m.Top(); top != nil && top.Func.Own && len(sig.Out) == 0 {
		if in := r.site(exec.Spot{Func: top.Func, Index: top.At()}).Instr; in.Method != nil && r.NoReturn(in.Method) {
			m.Stop(exec.Exited, "")
		}
	}
	r.trusting = r.trusting || sig.Variadic && len(sig.Out) == 0 || slices.ContainsFunc(sig.In, func(t *exec.Type) bool {
		return t.Kind == reflect.Func || t.Kind == reflect.Pointer && !model.Standard(t.Elem.Pkg)
	})
	if name == "Name" && owner.role == asResult && owner.parent.parent == r.world {
		if _, file, ok := request(owner.parent); ok && pointee(owner.typ).Is("io/fs", "FileInfo") {
			return []exec.Value{m.String(path.Base(file))}
		}
	}
	first := r.child(owner, asCall, name, 0)
	call, turn := first, first.count
	first.count++
	varies := slices.ContainsFunc(sig.Out, func(t *exec.Type) bool { return t == m.Error || t.Kind == reflect.Bool })
	if varies || len(sig.In) > 0 {
		call = r.child(owner, asCall, name, min(turn, distinctCalls))
	}
	call.typ = sig
	results := m.Temporary(len(sig.Out))
	last := len(results) - 1
	if last >= 0 && sig.Out[last] == m.Error {
		n := r.child(call, asFailure, "", 0)
		if n.typ = m.Error; !n.made {
			n.made, n.value = true, r.failure(n)
			// Code that ignores the error has no branch on it.
			m.Decide(term.Wish, m.Equal(m.Error, n.value, exec.Value{}).Sym, 3)
		}
		if results[last] = n.value; !n.value.Nil() {
			return results
		}
		last--
	}
	if (name == "Write" || name == "WriteString" || name == "WriteAt" || name == "WriteTo") && r.transfers(sig) {
		results[0], call.source = args[0].Length(), "len(arg0)"
		return results
	}
	for i, t := range sig.Out[:last+1] {
		results[i] = r.value(r.child(call, asResult, "", i), t)
	}
	return results
}

// failure makes an error. That of a stand-in is usually nil, until it has been called often; an argument usually is not.
func (r *run) failure(n *node) exec.Value {
	usual := n.role == asArgument && n.origin == caller || n.role == asReceiver || n.role == asElement ||
		n.role == asFailure && n.parent.index == distinctCalls && len(n.parent.typ.In) == 0 && len(n.parent.typ.Out) > 1
	way := r.number(n, term.Truth(usual), 0, int64(len(r.failures(n))), term.Int64)
	if way.N == 0 {
		return way
	}
	n.form, n.source = formSource, r.failures(n)[way.N-1]
	v := r.newError("failed")
	if pkg, name, ok := splitVariable(n.source); ok {
		if p, t := r.m.Variable(pkg, name); t != nil {
			v = r.m.Get(p)
		}
	}
	v.Sym = way.Sym
	return v
}

// newError returns an error that equals no other, whether or not the package imports errors.
func (s *search) newError(text string) exec.Value {
	m := s.m
	if s.errorType == nil {
		str := m.Basic(reflect.String)
		s.errorType = m.NewType("errors", "errorString", m.PointerTo(str))
		m.AddMethod(s.errorType, "Error", m.FuncOf(nil, str), func(c *exec.Call) { c.Return(c.Get(c.Args[0])) })
	}
	return m.Box(s.errorType, m.Record(m.String(text)))
}

// notExist is the plainest way for a call of package os to fail.
const notExist = 1

// failures returns the errors that n may be, as Go source with the paths of packages in braces.
func (r *run) failures(n *node) []string {
	const other = `{errors}.New("failed")`
	switch {
	case n.role == asFailure && n.parent.parent == r.world && strings.HasPrefix(n.parent.name, "os."):
		return []string{notExist - 1: "{io/fs}.ErrNotExist", other}
	case n.origin == outside || n.origin == guessed:
		return []string{other}
	}
	return append([]string{other, "{io}.EOF"}, r.entry.sentinels...)
}

func splitVariable(source string) (pkg, name string, ok bool) {
	pkg, name, ok = strings.Cut(strings.TrimPrefix(source, "{"), "}.")
	return pkg, name, ok && !strings.HasSuffix(name, ")")
}

// context makes one that is live or cancelled.
func (r *run) context(n *node) exec.Value {
	m := r.m
	background, withCancel := m.Find("context", "Background"), m.Find("context", "WithCancel")
	if background == nil || withCancel == nil {
		return r.stub(n, n.typ)
	}
	way := r.presence(n, 2, false)
	if way.N == 0 {
		return way
	}
	v := m.Call(background)[0]
	if n.form, n.source = formSource, "{context}.Background()"; way.N == 2 {
		results := m.Call(withCancel, v)
		m.CallValue(results[1])
		v, n.source = results[0], "func() {context}.Context { ctx, cancel := {context}.WithCancel({context}.Background()); cancel(); return ctx }()"
	}
	v.Sym = way.Sym
	return v
}

// content returns the node of all that a stream yields.
func (r *run) content(owner *node) *node {
	n := r.child(owner, asContent, "", 0)
	if !n.made {
		if n.origin != guessed {
			n.origin = outside
		}
		n.made, n.value = true, r.m.NewString(r.text(n, "a"))
	}
	return n
}

// read hands out the content of a stream, and then its end or a failure.
func (r *run) read(owner *node, name string, sig *exec.Type, args []exec.Value) []exec.Value {
	m, n, results := r.m, r.content(owner), r.m.Temporary(len(sig.Out))
	at, room := n.count, args[0].Length()
	if name == "ReadAt" && len(args) > 1 {
		at = int(min(max(args[1].N, 0), n.value.N))
	}
	if room.N == 0 {
		return results
	}
	if at < 0 || !m.Test(m.Compute(term.Less, exec.Int(at), n.value.Length()), 0) {
		results[len(results)-1] = r.streamEnd(n)
		return results
	}
	rest := m.Reslice(n.value, 1, exec.Int(at), n.value.Length(), int64(at))
	short := m.Test(m.Compute(term.Less, rest.Length(), room), 1)
	m.Copy(sig.In[0].Elem, args[0], rest)
	results[0] = room
	switch {
	case name == "ReadAt" && short:
		results[0], results[len(results)-1] = rest.Length(), r.streamEnd(n)
	case short:
		results[0], n.count = rest.Length(), -1
	case name != "ReadAt":
		n.count += int(room.N)
	}
	for i := 1; i < len(results)-1; i++ {
		results[i] = r.value(r.child(r.child(owner, asCall, name, 0), asResult, "", i), sig.Out[i])
	}
	return results
}

// streamEnd returns io.EOF, or the error with which the stream breaks off.
func (r *run) streamEnd(content *node) exec.Value {
	n := r.child(content, asFailure, "", 0)
	if !n.made {
		n.made, n.value = true, r.number(n, 0, 0, 1, term.Int64)
	}
	if p, t := r.m.Variable("io", "EOF"); !r.m.Test(n.value, 2) && t != nil {
		return r.m.Get(p)
	}
	return r.newError("failed")
}
