package ir

import (
	"errors"
	"fmt"
	"slices"
)

// Verify reports the first way in which fn is malformed, or its Fault. It
// checks the graph, that each register is defined once and before every use,
// and the number and classes of each instruction's operands.
func Verify(fn *Func) error {
	if fn.Fault != "" {
		return fmt.Errorf("%s: %s", fn.Name, fn.Fault)
	}
	if len(fn.Blocks) == 0 {
		return nil
	}
	err := verifyGraph(fn)
	if err == nil {
		err = verifyRegs(fn)
	}
	if err == nil {
		err = verifyInstrs(fn)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", fn.Name, err)
	}
	return nil
}

func verifyGraph(fn *Func) error {
	type arc struct{ from, to *Block }
	balance := make(map[arc]int)
	for i, b := range fn.Blocks {
		if b.Index != i {
			return fmt.Errorf("block %d has index %d", i, b.Index)
		}
		if isRoot := i == 0 || b == fn.Recover; isRoot != (len(b.Preds) == 0) {
			return fmt.Errorf("b%d has %d predecessors", i, len(b.Preds))
		}
		for j, in := range b.Instrs {
			if (in.Op == OpReturn || in.Op == OpPanic) != (len(b.Succs) == 0 && j == len(b.Instrs)-1) {
				return fmt.Errorf("b%d: just a block without successors ends in a return or a panic", i)
			}
		}
		switch s := b.Succs; {
		case len(s) == 0 && len(b.Instrs) > 0:
		case len(s) == 1 && s[0].Cond == NoReg:
		case len(s) == 2 && s[0].Cond != NoReg && s[0].Cond == s[1].Cond && s[0].Holds && !s[1].Holds:
		default:
			return fmt.Errorf("b%d ends in neither an exit, a jump nor a branch", i)
		}
		for _, e := range b.Succs {
			if e.To == nil || len(e.Args) != len(e.To.Params) {
				return fmt.Errorf("b%d: an edge does not match the parameters of its target", i)
			}
			balance[arc{b, e.To}]++
		}
		for _, pred := range b.Preds {
			balance[arc{pred, b}]--
		}
	}
	for _, n := range balance {
		if n != 0 {
			return errors.New("predecessors and successors disagree")
		}
	}
	return nil
}

// verifyRegs checks that each definition is as Regs describes it and dominates its uses.
func verifyRegs(fn *Func) error {
	dom := NewDominators(fn)
	defined := make([]bool, len(fn.Regs))
	define := func(regs []Reg, kind RegKind, b *Block, in *Instr) error {
		for _, r := range regs {
			if r == NoReg && in != nil {
				continue
			}
			if r <= NoReg || int(r) >= len(fn.Regs) || defined[r] {
				return fmt.Errorf("register %d is out of range or defined twice", r)
			}
			if info := &fn.Regs[r]; info.Kind != kind || info.Block != b || info.Def != in || info.Type == nil {
				return fmt.Errorf("register %d is not described as it is defined", r)
			}
			defined[r] = true
		}
		return nil
	}
	use := func(b *Block, regs ...Reg) error {
		for _, r := range regs {
			if r < NoReg || int(r) >= len(fn.Regs) {
				return fmt.Errorf("b%d: register %d is out of range", b.Index, r)
			}
			info := &fn.Regs[r]
			if r != NoReg && !info.Kind.Static() && (!defined[r] || info.Block != nil && !dom.Dominates(info.Block, b)) {
				return fmt.Errorf("b%d: the definition of %s does not dominate its use", b.Index, fn.RegString(r))
			}
		}
		return nil
	}
	err := errors.Join(define(fn.Params, RegParam, nil, nil), define(fn.Free, RegFree, nil, nil))
	if len(dom.order) != len(fn.Blocks) {
		return errors.New("a block is unreachable")
	}
	for _, b := range dom.order {
		err = errors.Join(err, define(b.Params, RegPhi, b, nil))
		for _, in := range b.Instrs {
			if err = errors.Join(err, use(b, in.Args...), define(in.Dsts, RegInstr, b, in)); err != nil {
				return err
			}
		}
		for _, e := range b.Succs {
			err = errors.Join(err, use(b, e.Cond), use(b, e.Args...))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func verifyInstrs(fn *Func) error {
	count := 0
	checked := make([]bool, len(fn.Ops))
	for _, b := range fn.Blocks {
		for _, in := range b.Instrs {
			if int(in.Index) != count {
				return fmt.Errorf("b%d: instruction %d has index %d", b.Index, count, in.Index)
			}
			count++
			if err := verifyOperands(fn, in); err != nil {
				return fmt.Errorf("b%d: %s, instruction %d: %w", b.Index, in.Op, in.Index, err)
			}
			if in.Op == OpCheck {
				checked[in.Operation] = true
			}
		}
		for _, e := range b.Succs {
			if e.Cond != NoReg && fn.Regs[e.Cond].Shape.Class != Bool {
				return fmt.Errorf("b%d: the condition is not a boolean", b.Index)
			}
			for i, r := range e.Args {
				if r == NoReg || fn.Regs[r].Shape != fn.Regs[e.To.Params[i]].Shape {
					return fmt.Errorf("b%d: argument %d does not fit the parameter of b%d", b.Index, i, e.To.Index)
				}
			}
		}
	}
	if count != fn.Instrs {
		return fmt.Errorf("there are %d instructions, not %d", count, fn.Instrs)
	}
	if i := slices.Index(checked, false); i >= 0 {
		return fmt.Errorf("operation %d has no check", i)
	}
	return nil
}
