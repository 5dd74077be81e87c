package engine

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// An observation is what holds of a check's operands, over all the partitions of one context.
type observation struct {
	x, y, diff interval.Interval
	nilness    nilness.Value
	zero       bool
}

// knownAt returns what is known at the operation that the check in belongs to, by calling context.
func (r *Result) knownAt(fn *ir.Func, in *ir.Instr) []verdict.Context {
	if in.Op != ir.OpCheck {
		return nil
	}
	if r.known == nil {
		r.known = map[*ir.Func]map[int32][]verdict.Context{}
	}
	if r.known[fn] == nil {
		r.known[fn] = r.observe(fn)
	}
	return r.known[fn][in.Operation]
}

func (r *Result) observe(fn *ir.Func) map[int32][]verdict.Context {
	type context struct {
		name string
		seen map[*ir.Instr]*observation
	}
	var contexts []context
	r.Proofs.ReplayContexts(fn, func(from *ir.Instr, anyCaller bool) machine.Visitor {
		c := context{r.contextName(from, anyCaller), map[*ir.Instr]*observation{}}
		contexts = append(contexts, c)
		return func(v machine.View, in *ir.Instr) {
			if in.Op != ir.OpCheck {
				return
			}
			o := c.seen[in]
			if o == nil {
				o = &observation{x: interval.Bottom(), y: interval.Bottom(), diff: interval.Bottom()}
				c.seen[in] = o
			}
			x, y := in.Args[0], in.Args[len(in.Args)-1]
			n, _ := v.Nilness(x)
			o.x, o.y, o.diff = o.x.Join(v.Range(x).Interval), o.y.Join(v.Range(y).Interval), o.diff.Join(v.Diff(x, y).Interval)
			o.nilness, o.zero = o.nilness|n, o.zero || !v.NonZero(x)
		}
	})
	known := map[int32][]verdict.Context{}
	for _, c := range contexts {
		byOp := make([]*verdict.Context, len(fn.Ops))
		for _, b := range fn.Blocks {
			for _, in := range b.Instrs {
				if in.Op != ir.OpCheck {
					continue
				}
				if byOp[in.Operation] == nil {
					byOp[in.Operation] = &verdict.Context{Name: c.name, Proved: true}
				}
				if o := c.seen[in]; o != nil {
					r.addFacts(byOp[in.Operation], fn, in, o)
				}
			}
		}
		for op, k := range byOp {
			if k != nil {
				if k.Facts == nil && k.Proved {
					k.Facts = []string{"it is never reached"}
				}
				known[int32(op)] = append(known[int32(op)], *k)
			}
		}
	}
	return known
}

func (r *Result) contextName(from *ir.Instr, anyCaller bool) string {
	switch {
	case anyCaller:
		return "any caller"
	case from == nil || !from.Pos.IsValid():
		return "the callers in this package"
	}
	pos := r.Program.Fset.Position(from.Pos)
	return fmt.Sprintf("called from %s:%d", filepath.Base(pos.Filename), pos.Line)
}

func (r *Result) addFacts(c *verdict.Context, fn *ir.Func, in *ir.Instr, o *observation) {
	// Each check of an operation sees the state in which the earlier ones passed.
	assumed := !c.Proved
	add := func(format string, args ...any) {
		fact := fmt.Sprintf(format, args...)
		if slices.Contains(c.Facts, fact) {
			return
		}
		if assumed {
			fact = "given that, " + fact
		}
		c.Facts = append(c.Facts, fact)
	}
	need := func(holds bool, format string, args ...any) {
		if !holds {
			c.Facts = append(c.Facts, "no proof that "+fmt.Sprintf(format, args...))
		}
	}
	name := func(reg ir.Reg) string {
		if k := fn.Regs[reg].Const; k != nil {
			return k.String()
		}
		if def := fn.Regs[reg].Def; def != nil && (def.Op == ir.OpLen || def.Op == ir.OpCap) {
			return "len(" + cmp.Or(r.Source.Name(fn, def.Args[0]), r.Source.Operation(fn, fn.Ops[in.Operation]).X) + ")"
		}
		return cmp.Or(r.Source.Name(fn, reg), "the operand")
	}
	bounds := func(reg ir.Reg, b interval.Interval) {
		described := slices.ContainsFunc(c.Facts, func(fact string) bool { return strings.HasPrefix(fact, name(reg)+" ") })
		if fn.Regs[reg].Kind != ir.RegConst && !(assumed && described) {
			add("%s", rangeText(name(reg), b))
		}
	}
	x, holds := in.Args[0], false
	switch in.Cond {
	case ir.NonNil:
		holds = o.nilness == nilness.NonNil
		add("%s %s", name(x), [...]string{nilness.Nil: "is nil", nilness.NonNil: "is not nil", nilness.Top: "may or may not be nil"}[o.nilness])
	case ir.True:
		if holds = !o.zero; holds {
			add("the dynamic type matches")
		} else {
			add("the dynamic type is not known to match")
		}
	case ir.NonZero:
		bounds(x, o.x)
		if holds = !o.zero; holds && o.x.Contains(0) {
			add("%s != 0", name(x))
		}
		need(holds, "%s != 0", name(x))
	case ir.NonNeg:
		bounds(x, o.x)
		holds = o.x.Lo >= 0
		need(holds, "%s >= 0", name(x))
	default:
		y := in.Args[1]
		bounds(x, o.x)
		bounds(y, o.y)
		holds = o.diff.Hi < 0 || o.diff.Hi == 0 && in.Cond == ir.LessEq
		switch {
		case fn.Regs[x].Kind == ir.RegConst || fn.Regs[y].Kind == ir.RegConst || name(x) == name(y):
		case o.diff.Hi < 0:
			add("%s < %s", name(x), name(y))
		case o.diff.Hi == 0:
			add("%s <= %s", name(x), name(y))
		case o.diff.Hi < unbounded:
			add("%s <= %s + %d", name(x), name(y), o.diff.Hi)
		}
		if in.Cond == ir.LessEq {
			need(holds, "%s <= %s", name(x), name(y))
		} else {
			need(holds, "%s < %s", name(x), name(y))
		}
	}
	c.Proved = c.Proved && holds
}

// unbounded is the magnitude from which a bound comes only from the limits of memory or of a type.
const unbounded = 1 << 40

func rangeText(name string, r interval.Interval) string {
	low, high := r.Lo > -unbounded, r.Hi < unbounded
	switch {
	case r.Lo == r.Hi:
		return fmt.Sprintf("%s = %d", name, r.Lo)
	case low && high:
		return fmt.Sprintf("%s in [%d, %d]", name, r.Lo, r.Hi)
	case low:
		return fmt.Sprintf("%s >= %d", name, r.Lo)
	case high:
		return fmt.Sprintf("%s <= %d", name, r.Hi)
	}
	return name + " has no known bound"
}
