package typeflow

import (
	"go/types"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// A finding is evidence that an assertion fails.
type finding struct {
	level    verdict.Level
	evidence string
	value    string // completes "x may be ..."
	trace    []verdict.Step
	cause    *ir.Instr // what makes the value, if it is known
	call     *leg      // where a caller passes it, if the fix belongs there
}

// An arrival is a value of a wrong type that may reach an assertion.
type arrival struct {
	origin
	legs    []leg
	passage passage
}

// A survey is all that may reach an assertion.
type survey struct {
	wrong   []arrival
	right   []*ir.Instr // what makes the values that pass; nil for those made elsewhere
	unknown bool        // there are values of unknown type
	foreign bool        // some are chosen by unknown callers
	public  bool        // other packages could add values
	local   bool        // the asserting function itself stores a right value under the same key
}

func (a *assertion) survey() (s survey) {
	a.trace(a.point, a.operand, assertionSteps, func(t *tracer, o origin) {
		candidates := []Type{o.typ}
		if o.kind == fromJSON {
			candidates = jsonTypes()
		}
		for _, o.typ = range candidates {
			fit := o.typ.fits(a.want)
			if t.steps < 0 {
				s.unknown = true
				return
			}
			// The walk is the costly part, and one more value that does not fail would tell nothing new.
			p, o := doubtful, o
			if fit == no || fit == yes && len(s.right) == 0 || fit == maybe && !s.unknown {
				p, o.route = t.passes(o, o.typ)
			}
			switch {
			case p == blocked:
			case o.kind == fromElsewhere:
				s.public = true
			case fit == maybe:
				s.unknown = true
				s.foreign = s.foreign || o.kind == fromCaller
			case fit == yes:
				s.right = append(s.right, o.at)
				s.local = s.local || o.act.fn == a.fn && o.route&viaSameKey != 0
			default:
				s.wrong = append(s.wrong, arrival{o, slices.Clone(t.legs), p})
			}
		}
	})
	return s
}

// judge returns the strongest evidence against a, or nil. accepted holds what makes the values that pass some assertion.
func (a *assertion) judge(s survey, accepted map[*ir.Instr]bool) *finding {
	if a.provoked() {
		return nil
	}
	var best *arrival
	level := verdict.Unproven
	for i := range s.wrong {
		w := &s.wrong[i]
		// Among equals, prefer a value to nil, which says less about the mistake.
		if l := a.weigh(w, s, accepted); l > level || l == level && best != nil && best.typ.ID == nilID && w.kind != fromJSON {
			best, level = w, l
		}
	}
	if level < verdict.Likely && !a.isCall() {
		if f := a.contradiction(s.foreign && isLibrary(a.prog.Pkg)); f != nil {
			return f
		}
		if f := a.emptyPool(s); f != nil {
			return f
		}
	}
	if best == nil {
		return nil
	}
	return a.explain(best, level, len(s.right) > 0 || s.unknown)
}

// isLibrary reports whether code that the authors of pkg do not know may import it.
func isLibrary(pkg *types.Package) bool {
	return pkg.Name() != "main" && !slices.Contains(strings.Split(pkg.Path(), "/"), "internal")
}

// weigh returns the level of the evidence that w gives.
func (a *assertion) weigh(w *arrival, s survey, accepted map[*ir.Instr]bool) verdict.Level {
	route := w.route
	if a.isUniformField(w) {
		route &^= viaVariable
	}
	isNil := w.typ.ID == nilID
	switch {
	case w.kind == fromJSON && len(s.right) > 0:
		return weighJSON(w)

	case len(s.right) == 0 && !s.unknown && (!s.public || w.passage == open):
		// Nothing that is known to come here passes.
		if route&(viaMemory|viaDynamic) == 0 {
			return verdict.Sure
		} else if !isNil {
			return verdict.Likely
		}

	case w.passage != open:
		return verdict.Unproven

	case route == 0:
		return verdict.Sure // from this caller

	case route&viaPanic != 0:
		// To assert a type of one's own is a way to let other panics go on.
		if id := a.want.portable().ID; id != "error" && id != "string" {
			return verdict.Unproven
		}
		if route&doubts == 0 {
			return verdict.Likely
		}

	case route&(viaDynamic|viaCaller) != 0, route&viaField != 0 && route&viaVariable != 0:
		// Types mix in the fields of trees and unions, and among the targets of a call, by design.
		return verdict.Unproven

	case route&viaTag != 0 && slices.ContainsFunc(s.wrong, func(v arrival) bool { return v.route&viaTag != 0 && v.typ.ID != nilID && v.typ.fits(w.typ) == no }):
		// A tag that goes with three types was never meant to tell them apart.
	case route&doubts != 0, s.local, isNil && (route&viaMemory != 0 || w.missesEveryCase()):
	case route&viaMemory != 0 && route&(viaTag|viaSameKey) == 0 && accepted[w.at] && (route&viaField != 0 || w.hasKey()):
		// Another assertion wants this value, so it is meant for another instance or another key.
	default:
		return verdict.Likely
	}
	return verdict.Possible
}

// missesEveryCase reports whether w leaves a switch that has no default. Such a switch is meant to be exhaustive.
func (w *arrival) missesEveryCase() bool {
	return slices.ContainsFunc(w.legs, func(l leg) bool { return l.next != nil && strings.HasSuffix(l.block.Comment, "switch.next") })
}

func (w *arrival) hasKey() bool {
	return slices.ContainsFunc(w.legs, func(l leg) bool { return l.key.act != nil })
}

// isUniformField reports whether w comes straight from a field of the receiver
// of an exported method, and the package never tests that field for another type.
// Then the method is meant for every instance, and the field is no union.
func (a *assertion) isUniformField(w *arrival) bool {
	if len(w.legs) < 2 || a.isCall() || !isExported(a.fn) || a.fn.Sig.Recv() == nil {
		return false
	}
	if l := w.legs[1]; l.reader == nil || l.reader.fn != a.fn || l.base != a.fn.Params[0] ||
		slices.ContainsFunc(w.legs[2:], func(l leg) bool { return l.write != nil }) {
		return false
	}
	field := a.placeOf(a.fn, a.operand)
	return !slices.ContainsFunc(a.tested[field], func(t types.Type) bool { return !types.Identical(t, a.want.typ) })
}

// weighJSON weighs a value that the input chooses. It is strong evidence if all
// the code between the decoding and the assertion is in sight, and checks nothing.
func weighJSON(w *arrival) verdict.Level {
	if w.passage != open {
		return verdict.Unproven
	}
	decoding := w.legs[len(w.legs)-1]
	direct := !slices.ContainsFunc(w.legs[:len(w.legs)-1], func(l leg) bool { return l.reader != nil })
	if direct && w.route&viaDynamic == 0 && (decoding.reader == nil || decoding.reader.fn == decoding.act.fn) {
		return verdict.Likely
	}
	return verdict.Possible
}
