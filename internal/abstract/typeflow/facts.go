package typeflow

import (
	"cmp"
	"go/types"
	"reflect"
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// A Fact says what a package does with interface values, for those that import it.
type Fact struct {
	Funcs    []Summary
	Deposits []Deposit
}

// AFact marks Fact as an analysis fact.
func (*Fact) AFact() {}

func (*Fact) String() string { return "dynamic types" }

// A Summary describes one exported function or method.
type Summary struct {
	Name    string
	Results [][]Type // by result; empty where nothing is known
	Stores  []Deposit
	Demands []Demand
}

// A Deposit is a value that goes into an exported field, or under a context key.
type Deposit struct {
	Place string
	Tags  []Tag
	Type  Type   // in a Fact
	By    string // in a Fact: the function that makes the value
	Param int    // in a Summary
}

// A Tag is the value that another field of the same struct is given.
type Tag struct {
	Field    string
	Constant string
	Param    int // without a constant
}

// A Demand says that a function asserts the type of a parameter, whatever its other arguments.
type Demand struct {
	Param int
	Type  Type
}

// maxResultTypes is the most types that a summary lists for a result.
const maxResultTypes = 8

// imports holds the facts of the imported packages.
type imports struct {
	funcs    map[string]*Summary
	deposits []*Deposit
}

func newImports(facts []*Fact) imports {
	im := imports{funcs: map[string]*Summary{}}
	for _, f := range facts {
		for i := range f.Funcs {
			im.funcs[f.Funcs[i].Name] = &f.Funcs[i]
		}
		for i := range f.Deposits {
			im.deposits = append(im.deposits, &f.Deposits[i])
		}
	}
	return im
}

// of returns the summary of the function that a call names, which is empty if there is none.
func (im imports) of(call *ir.Instr) Summary {
	if call.Callee != nil && im.funcs[call.Callee.Name] != nil {
		return *im.funcs[call.Callee.Name]
	}
	return Summary{}
}

func isExported(fn *ir.Func) bool {
	return fn.Object != nil && fn.Object.Exported() && !fn.Test && len(fn.Blocks) > 0
}

func appendNew[T any](list []T, x T) []T {
	if slices.ContainsFunc(list, func(y T) bool { return reflect.DeepEqual(x, y) }) {
		return list
	}
	return append(list, x)
}

// Fact returns the fact of the package, or nil if it has nothing to say.
func (f *Flow) Fact() *Fact {
	f.build()
	fact := new(Fact)
	summaries := map[*ir.Func]*Summary{}
	summary := func(fn *ir.Func) *Summary {
		if summaries[fn] == nil {
			summaries[fn] = &Summary{Name: fn.Name}
		}
		return summaries[fn]
	}
	for _, fn := range f.prog.Funcs {
		if isExported(fn) {
			if results := f.results(fn); results != nil {
				summary(fn).Results = results
			}
		}
	}
	for _, p := range f.exports {
		for _, w := range f.writes[p] {
			f.deposits(p, w, func(d Deposit, by *ir.Func) {
				if by == nil {
					fact.Deposits = appendNew(fact.Deposits, d)
				} else {
					summary(by).Stores = appendNew(summary(by).Stores, d)
				}
			})
		}
	}
	for _, a := range f.assertions() {
		if a.fn.Test || a.provoked() {
			continue
		}
		f.trace(a.point, a.operand, summarySteps, func(t *tracer, o origin) {
			if o.isParameter() && o.route == 0 {
				if p, _ := t.passes(o, Type{}); p == open {
					s := summary(o.act.fn)
					s.Demands = appendNew(s.Demands, Demand{o.param, a.want.portable()})
				}
			}
		})
	}
	for _, s := range summaries {
		fact.Funcs = append(fact.Funcs, *s)
	}
	slices.SortFunc(fact.Funcs, func(x, y Summary) int { return cmp.Compare(x.Name, y.Name) })
	if len(fact.Funcs)+len(fact.Deposits) == 0 {
		return nil
	}
	return fact
}

// portable is [Type.portable], remembered, for method sets are costly.
func (f *Flow) portable(t Type) Type {
	if t.typ == nil {
		return t
	}
	if _, ok := f.described[t.typ]; !ok {
		f.described[t.typ] = t.portable()
	}
	return f.described[t.typ]
}

// isParameter reports whether o is a parameter of an exported function.
func (o origin) isParameter() bool {
	return o.kind == fromCaller && o.param >= 0 && len(o.path) == 0 && isExported(o.act.fn)
}

// results returns the types of the results of fn, or nil if none is known. It
// leaves out those that only some arguments may lead to, but for errors.
func (f *Flow) results(fn *ir.Func) [][]Type {
	results := make([][]Type, fn.Sig.Results().Len())
	known := false
	for i := range results {
		if !types.IsInterface(fn.Sig.Results().At(i).Type()) {
			continue
		}
		t := f.newTracer(summarySteps, func(t *tracer, o origin) {
			typ := o.typ
			if o.route&doubts&^viaResult != 0 {
				typ = Type{}
			} else if typ.known() {
				if p, _ := t.passes(o, typ); p == blocked {
					return
				} else if p != open {
					typ = Type{}
				}
			}
			if len(results[i]) <= maxResultTypes {
				results[i] = appendNew(results[i], f.portable(typ))
			}
		})
		t.returned(cursor{}, &activation{fn: fn}, i)
		if len(results[i]) > maxResultTypes || !slices.ContainsFunc(results[i], func(t Type) bool { return t.known() && t.ID != nilID }) {
			results[i] = nil
		}
		known = known || results[i] != nil
	}
	if !known {
		return nil
	}
	return results
}

// deposits calls add on each value that w puts in p: one of a known type, or a parameter of by.
func (f *Flow) deposits(p place, w *write, add func(d Deposit, by *ir.Func)) {
	if w.how != stored {
		return
	}
	f.trace(w.point, w.value, summarySteps, func(t *tracer, o origin) {
		if o.route&(doubts|viaMerge) != 0 || !o.typ.known() && !o.isParameter() {
			return
		}
		if pass, _ := t.passes(o, o.typ); pass != open {
			return
		}
		d := Deposit{Place: p.name, Type: f.portable(o.typ), Param: o.param}
		var by *ir.Func
		if o.isParameter() {
			by = o.act.fn
		} else {
			d.By = f.prog.Pkg.Name() + "." + o.act.fn.Short
		}
		for _, tag := range w.siblings() {
			exported := Tag{Field: tag.field, Constant: tag.constant}
			if tag.constant == "" {
				act, r := resolve(t.legs[0].act, tag.reg)
				if exported.Constant, _ = constantOf(nil, act, r); exported.Constant == "" {
					if exported.Param = slices.Index(act.fn.Params, r); act.fn != by || exported.Param < 0 {
						continue
					}
				}
			}
			d.Tags = append(d.Tags, exported)
		}
		// Without a tag, what one instance of a field holds says nothing of another.
		if len(d.Tags) > 0 || w.in.Op != ir.OpStore {
			add(d, by)
		}
	})
}
