package summary

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"go/types"
	"maps"
	"slices"

	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/abstract/state"
)

// A Fact holds the summaries of one package's exported functions and methods.
// It is one fact rather than one for each function, so that an importer
// decodes only the summaries that it uses.
type Fact struct {
	Names []string // sorted; see Name
	Data  [][]byte
	// Safety has what the prover says of calls of each function: above all, its hazards.
	Safety [][]byte
}

// AFact marks Fact as an analysis.Fact.
func (*Fact) AFact() {}

func (f *Fact) String() string { return fmt.Sprintf("%d summaries", len(f.Names)) }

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

// NewFact encodes summaries, which are keyed by Name.
func NewFact(summaries map[string]*Summary) *Fact {
	f := &Fact{Names: slices.Sorted(maps.Keys(summaries))}
	for _, name := range f.Names {
		var data, safety writer
		sum := exported(summaries[name])
		sum.code(&data)
		sum.codeSafety(&safety)
		f.Data, f.Safety = append(f.Data, data.data), append(f.Safety, safety.data)
	}
	return f
}

// Lookup decodes the summary of fn. It returns nil if there is none.
func (f *Fact) Lookup(fn *types.Func) *Summary {
	i, ok := slices.BinarySearch(f.Names, Name(fn))
	if !ok {
		return nil
	}
	s := new(Summary)
	if s.code(&reader{f.Data[i]}); i < len(f.Safety) {
		s.codeSafety(&reader{f.Safety[i]})
	} else {
		s.Hazards = AnyInput()
	}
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

func (s *Summary) codeSafety(c state.Codec) {
	state.CodeSlice(c, &s.Hazards, func(h *Hazard) {
		bounded := h.State != nil
		if state.CodeBool(c, &bounded); bounded {
			h.State = cmp.Or(h.State, new(state.State))
			h.State.Code(c)
		}
		state.Code(c, &h.Cause)
		state.Code(c, &h.Arg)
	})
	state.CodeBool(c, &s.Effects.Puns)
	for i := range s.Needs {
		state.CodeBool(c, &s.Needs[i].Exact)
	}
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
		state.Code(c, &n.Arg)
		codeString(c, &n.Field)
		codeString(c, &n.Check)
	})
	state.CodeSlice(c, &s.Effects.Locs, func(l *effects.Loc) { state.Code(c, l) })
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
