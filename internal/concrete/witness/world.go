package witness

import (
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
	"github.com/absvet/absvet/internal/model"
)

// native returns what runs in place of a function of another package. While
// a package is initialised there is no input, and the library's quiet world answers.
func (s *search) native(name string) exec.Native {
	quiet := s.lib.Native(name)
	var fromInput func(*run, *exec.Call) bool
	switch {
	case name == "encoding/json.Unmarshal":
		fromInput = (*run).unmarshal
	case name == "encoding/json.Decoder.Decode":
		fromInput = (*run).decode
	case name == "io.ReadAll":
		fromInput = (*run).readAll
	case model.Outside(name):
		fromInput = (*run).askWorld
	default:
		return quiet
	}
	return func(c *exec.Call) {
		switch {
		case !c.Initialising() && fromInput(&s.run, c):
		case quiet != nil:
			quiet(c)
		case c.Initialising() && model.Outside(name):
			results := make([]exec.Value, len(c.Func.Sig.Out))
			for i, t := range c.Func.Sig.Out {
				results[i] = ordinary(c, t, 2)
			}
			c.Return(results...)
		default:
			c.Decline()
		}
	}
}

// ordinary returns what a call of the world yields when it succeeds and nothing is special. It stops where that takes a stub.
func ordinary(c *exec.Call, t *exec.Type, depth int) exec.Value {
	switch {
	case t.Kind == reflect.String:
		return c.String("a")
	case t.Kind == reflect.Interface && t != c.Error && depth == 2:
		c.Stop(exec.Unsupported, c.Func.Name)
	case t.Kind == reflect.Pointer && t.Elem.Kind == reflect.Struct && depth == 2:
		p := c.New(t.Elem)
		for i, f := range t.Elem.Fields {
			if f.Exported() {
				c.Store(p.At(t.Elem.Offset(i)), f.Type, ordinary(c, f.Type, depth-1))
			}
		}
		return p
	}
	return exec.Value{}
}

// askWorld answers a call of a function whose results come from outside the process.
func (r *run) askWorld(c *exec.Call) bool {
	owner, name, args := r.world, c.Func.Name, c.Args
	if recv := c.Func.Recv; recv != nil {
		if args = args[1:]; recv.Kind == reflect.Pointer && c.Args[0].Nil() {
			if !recv.Elem.Is("os", "File") {
				c.Dereference(c.Args[0])
			}
			return false
		}
		if known := r.owners[c.Args[0].Obj]; known != nil {
			owner, name = known, name[strings.LastIndexByte(name, '.')+1:]
		} else if recv.Elem != nil && recv.Elem.Is("os", "File") {
			if !strings.HasSuffix(name, ".Read") {
				return false // a standard stream
			}
			owner, name = r.child(r.world, asCall, "os.Stdin", 0), "Read"
		}
	}
	if name == "syscall.Read" && r.opened != nil {
		c.Return(r.read(r.opened, "Read", c.FuncOf(c.Func.Sig.In[1:], c.Func.Sig.Out...), args[1:])...)
		return true
	}
	if name == "os.Getenv" || name == "os.LookupEnv" {
		if _, set := r.lib.Getenv(args[0].Text()); set {
			return false
		}
	}
	if owner == r.world && !strings.HasPrefix(name, "os.") && c.Func.Recv != nil && len(c.Func.Sig.Out) > 1 && c.Func.Sig.Out[0].Kind == reflect.Slice && !c.Func.Sig.Out[0].Bytes() {
		r.guess(c, args) // lists, such as a query's columns, that agree with each other in ways that are not modelled
		return true
	}
	if owner == r.world && len(args) > 0 && c.Func.Sig.In[0].Kind == reflect.String {
		name += "(" + strconv.Quote(args[0].Text()) + ")"
		r.child(owner, asCall, name, 0).count = 0 // one file has one content
		if first := r.child(owner, asCall, name, 0).kid(asResult); first != nil && first.kid(asContent) != nil {
			first.kid(asContent).count = 0
		}
	}
	results := r.answer(owner, name, c.Func.Sig, args)
	if len(results) > 0 && pointee(c.Func.Sig.Out[0]).Is("os", "File") {
		r.opened = r.owners[results[0].Obj]
	}
	if c.Func.Name == "os.LookupEnv" && !c.Test(results[1], 0) {
		results[0] = exec.Value{}
	}
	if len(results) > 0 && c.Func.Sig.Out[0].Bytes() {
		results[0] = c.NewBytes(c.TextOf(results[0]))
	}
	c.Return(results...)
	return true
}

// Outside implements exec.World, with results that are only a guess.
func (r *run) Outside(c *exec.Call) {
	if strings.HasPrefix(c.Func.Name, "internal/") || strings.HasPrefix(c.Func.Name, "runtime") || strings.HasPrefix(c.Func.Name, "reflect.") ||
		model.Standard(c.Func.Unit.Path) && c.Func.Unit.HasBodies() && c.Func.Unit.Funcs[c.Func.ID].Pkg == "" {
		c.Stop(exec.Unsupported, c.Func.Name)
	}
	args := c.Args
	if c.Func.Recv != nil {
		if args = args[1:]; c.Func.Recv.Kind == reflect.Pointer && c.Args[0].Nil() {
			c.Stop(exec.Unsupported, "a nil receiver of code that is not there")
		}
	}
	r.guess(c, args)
}

func (r *run) guess(c *exec.Call, args []exec.Value) {
	guesses := r.child(r.world, asWorld, "", 0)
	// A constructor may ask the system for a handle or a status without harm.
	computes := slices.ContainsFunc(c.Func.Sig.Out, func(t *exec.Type) bool { return t != r.m.Error && t.Kind != reflect.Pointer })
	guesses.origin, r.guessedLate = guessed, r.guessedLate || computes || r.started && r.producing == 0
	c.Return(r.answer(guesses, c.Func.Name, c.Func.Sig, args)...)
}

// setArguments makes os.Args part of the input, if the entry reads it.
func (r *run) setArguments() {
	if !r.entry.readsArguments {
		return
	}
	if p, t := r.m.Variable("os", "Args"); t != nil {
		rest := r.value(r.child(r.world, asField, "os.Args[1:]", 0), t)
		r.m.Set(p, r.m.Append(t.Elem, r.m.NewSlice(t.Elem, r.m.String("program")), rest))
	}
}

// streamOf returns the content of a reader that is a stand-in and has not been read from, or nil.
func (r *run) streamOf(reader exec.Value) *node {
	t, v := r.m.Unbox(reader)
	owner := r.owners[v.Obj]
	if t != nil && t.Is(invented, "stub") {
		owner = r.lazies[r.m.Get(v).N].node
	}
	if owner == nil || r.content(owner).count != 0 {
		return nil
	}
	return r.content(owner)
}

// readAll spares a run the buffers of io.ReadAll, which would hide the length from the solver.
func (r *run) readAll(c *exec.Call) bool {
	n := r.streamOf(c.Args[0])
	if n == nil {
		return false
	}
	n.count = -1
	data, err := c.NewBytes(c.TextOf(n.value)), r.streamEnd(n)
	if n.kid(asFailure).empty() {
		err = exec.Value{}
	}
	// The real buffer has room to spare.
	spare := c.Append(c.Func.Sig.Out[0].Elem, c.MakeSlice(c.Func.Sig.Out[0].Elem, 0, max(512, data.Len())), data)
	c.Return(spare, err)
	return true
}

// wholeText returns the node of a text that v is all of, or nil.
func (r *run) wholeText(v exec.Value) *node {
	span, ok := r.m.Span(v)
	if !ok || span != (term.Span{Var: span.Var, To: len(r.vars[span.Var].choice.text)}) {
		return nil
	}
	return r.vars[span.Var]
}
