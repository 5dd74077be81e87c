package summary

import (
	"encoding/binary"
	"go/types"
	"maps"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/wire"
)

// A Table holds the summaries of one package's exported functions and methods,
// each encoded alone, so that an importer decodes only those that it uses.
type Table struct {
	Names []string // sorted; see Name
	Data  [][]byte
}

// Name returns the name of a function or a method within its package.
func Name(fn *types.Func) string {
	recv := fn.Signature().Recv()
	if recv == nil {
		return fn.Name()
	}
	t := types.Unalias(recv.Type())
	if p, ok := t.(*types.Pointer); ok {
		t = types.Unalias(p.Elem())
	}
	if named, ok := t.(*types.Named); ok {
		return named.Obj().Name() + "." + fn.Name()
	}
	return "." + fn.Name()
}

// NewTable encodes summaries, which are keyed by Name.
func NewTable(summaries map[string]*Summary) Table {
	t := Table{Names: slices.Sorted(maps.Keys(summaries))}
	for _, name := range t.Names {
		var w writer
		exported(summaries[name]).code(&w)
		t.Data = append(t.Data, w.data)
	}
	return t
}

// Code codes the table as part of a fact.
func (t *Table) Code(c *wire.Coder) {
	wire.List(c, &t.Names, func(name *string, c *wire.Coder) { c.Text(name) })
	wire.List(c, &t.Data, func(data *[]byte, c *wire.Coder) { c.Bytes(data) })
}

// Methods returns the part of t that is about methods of the types that keep accepts.
func (t Table) Methods(keep func(typeName string) bool) (methods Table) {
	for i, name := range t.Names {
		if owner, _, ok := strings.Cut(name, "."); ok && keep(owner) {
			methods.Names, methods.Data = append(methods.Names, name), append(methods.Data, t.Data[i])
		}
	}
	return methods
}

// Lookup decodes the summary of fn. It returns nil if there is none.
func (t Table) Lookup(fn *types.Func) *Summary {
	i, ok := slices.BinarySearch(t.Names, Name(fn))
	if !ok {
		return nil
	}
	s := new(Summary)
	s.code(&reader{t.Data[i]})
	return s
}

// exported returns s without what only its own package can interpret.
func exported(s *Summary) *Summary {
	var reasons []int // they are renumbered, and only their being distinct remains
	detach := func(st *state.State) *state.State {
		st = st.Clone()
		st.Detach(true)
		st.Retag(func(t state.Tag) state.Tag {
			if !slices.Contains(reasons, ID(t)) {
				reasons = append(reasons, ID(t))
			}
			return NewTag(KindOf(t), slices.Index(reasons, ID(t)), IsWeak(t))
		})
		return st
	}
	out := &Summary{Effects: s.Effects.Exported(), Recovers: s.Recovers, Exits: s.Exits, Decodes: s.Decodes}
	for _, c := range s.Cases {
		out.Cases = append(out.Cases, Case{State: detach(c.State)})
	}
	if len(s.Cases) > 1 {
		out.Joined = detach(s.Joined)
	}
	for _, c := range s.Witnesses {
		out.Witnesses = append(out.Witnesses, Case{State: detach(c.State)})
	}
	for _, n := range s.Needs {
		if !n.State.Private() {
			n.State = detach(n.State)
			out.Needs = append(out.Needs, n)
		}
	}
	for _, h := range s.Hazards {
		if h.State != nil {
			h.State = detach(h.State)
		}
		out.Hazards = append(out.Hazards, Hazard{State: h.State, Cause: h.Cause, Arg: h.Arg})
	}
	return out
}

func (s *Summary) code(c state.Codec) {
	codeState := func(p **state.State) {
		if *p == nil {
			*p = new(state.State)
		}
		(*p).Code(c)
	}
	state.CodeSlice(c, &s.Cases, func(k *Case) { codeState(&k.State) })
	switch len(s.Cases) {
	case 0:
	case 1:
		s.Joined = s.Cases[0].State
	default:
		codeState(&s.Joined)
	}
	state.CodeSlice(c, &s.Witnesses, func(k *Case) { codeState(&k.State) })
	state.CodeSlice(c, &s.Needs, func(n *Need) {
		codeState(&n.State)
		state.Code(c, &n.Cond)
		state.Code(c, &n.Kind)
		state.CodeBool(c, &n.Conditional)
		state.CodeBool(c, &n.Exact)
		state.Code(c, &n.Arg)
		codeString(c, &n.Field)
		codeString(c, &n.Check)
	})
	state.CodeSlice(c, &s.Effects.Locs, func(l *effects.Loc) { state.Code(c, l) })
	state.CodeSlice(c, &s.Hazards, func(h *Hazard) {
		bounded := h.State != nil
		if state.CodeBool(c, &bounded); bounded {
			codeState(&h.State)
		}
		state.Code(c, &h.Cause)
		state.Code(c, &h.Arg)
	})
	state.CodeBool(c, &s.Effects.Puns)
	state.CodeBool(c, &s.Effects.Anything)
	state.CodeBool(c, &s.Recovers)
	state.CodeBool(c, &s.Exits)
	state.CodeBool(c, &s.Decodes)
}

func codeString(c state.Codec, p *string) {
	text := []byte(*p)
	state.CodeSlice(c, &text, func(b *byte) { state.Code(c, b) }) //absvet:ignore negarg it reads only what it has written
	*p = string(text)
}

type writer struct{ data []byte }

func (w *writer) Int(v int64) int64 {
	w.data = binary.AppendVarint(w.data, v)
	return v
}

type reader struct{ data []byte }

func (r *reader) Int(int64) int64 {
	v, n := binary.Varint(r.data)
	r.data = r.data[n:]
	return v
}
