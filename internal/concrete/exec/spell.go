package exec

import (
	"go/types"
	"reflect"
	"strconv"
	"strings"
)

const maxSpelled = 200

// String spells t as package reflect does.
func (t *Type) String() string {
	if t.spelled == "" {
		t.spelled = t.Spell(func(t *Type) string {
			name, _, _ := strings.Cut(t.Name, "·")
			if t.Pkg == "" {
				return name
			}
			return t.PkgName + "." + name
		})
	}
	return t.spelled
}

// Spell writes t in Go's syntax, with named types as name gives them.
// Generic code can make a type whose name is exponentially long, so past maxSpelled parts the rest is left out.
func (t *Type) Spell(name func(*Type) string) string {
	sp := speller{name: name}
	sp.spell("", t)
	return sp.String()
}

type speller struct {
	strings.Builder
	name  func(*Type) string
	parts int
}

func (sp *speller) spell(prefix string, t *Type) {
	sp.WriteString(prefix)
	switch sp.parts++; {
	case sp.parts > maxSpelled:
		sp.WriteString("…")
	case t.Name != "":
		if sp.WriteString(sp.name(t)); len(t.Args) > 0 {
			sp.list("[", t.Args, false, ",", "]")
		}
	case t.Kind == reflect.Pointer:
		sp.spell("*", t.Elem)
	case t.Kind == reflect.Slice:
		sp.spell("[]", t.Elem)
	case t.Kind == reflect.Array:
		sp.spell("["+strconv.FormatInt(t.Len, 10)+"]", t.Elem)
	case t.Kind == reflect.Map:
		sp.spell("map[", t.Key)
		sp.spell("]", t.Elem)
	case t.Kind == reflect.Chan:
		sp.spell([...]string{types.SendRecv: "chan ", types.SendOnly: "chan<- ", types.RecvOnly: "<-chan "}[t.Len], t.Elem)
	case t.Kind == reflect.Func:
		sp.signature("func", t)
	default:
		sp.members(t)
	}
}

func (sp *speller) list(open string, types []*Type, variadic bool, separator, end string) {
	sp.WriteString(open)
	for i, t := range types {
		if i > 0 {
			sp.WriteString(separator)
		}
		if variadic && i == len(types)-1 {
			sp.spell("...", t.Elem)
		} else {
			sp.spell("", t)
		}
	}
	sp.WriteString(end)
}

func (sp *speller) signature(name string, t *Type) {
	sp.WriteString(name)
	sp.list("(", t.In, t.Variadic, ", ", ")")
	if len(t.Out) == 1 {
		sp.spell(" ", t.Out[0])
	} else if len(t.Out) > 1 {
		sp.list(" (", t.Out, false, ", ", ")")
	}
}

func (sp *speller) members(t *Type) {
	sp.WriteString(t.Kind.String() + " {")
	separator, end := " ", "}"
	for _, f := range t.Fields {
		switch {
		case t.Kind == reflect.Interface:
			sp.signature(separator+f.Name, f.Type)
		case f.Embedded:
			sp.spell(separator, f.Type)
		default:
			sp.spell(separator+f.Name+" ", f.Type)
		}
		if f.Tag != "" {
			sp.WriteString(" " + strconv.Quote(f.Tag))
		}
		separator, end = "; ", " }"
	}
	sp.WriteString(end)
}
