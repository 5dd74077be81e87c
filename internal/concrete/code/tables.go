package code

import (
	"go/constant"
	"slices"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/wire"
)

// A Table is the constants that a new struct or array starts with. It takes the place of several
// instructions for each of them, which would be most of the code of a package with a large literal.
type Table string

// A Filler receives the parts of a table. An index is that of an element or a field.
type Filler interface {
	Set(index int, k Const)
	// Enter goes into a part that is itself a struct or an array, until Leave.
	Enter(index int)
	Leave()
}

// The kinds of step in a table.
const (
	setStep = iota
	enterStep
	leaveStep
	steps
)

// A tableCoder gives an index relative to the one after the latest at its level,
// and a number relative to the same part of the element before.
type tableCoder struct {
	wire.Coder
	next   []int // by level
	latest [8]int64
}

func (c *tableCoder) step(kind, index *int, k *Const) {
	level := len(c.next) - 1
	gap := *index - c.next[level]
	if *kind == leaveStep {
		gap = 0
	}
	both := gap*steps + *kind
	wire.Change(&c.Coder, &both, 0)
	*kind = (both%steps + steps) % steps
	*index = c.next[level] + (both-*kind)/steps
	switch c.next[level] = *index + 1; *kind {
	case enterStep:
		c.next = append(c.next, 0)
	case leaveStep:
		c.next = c.next[:level]
	default:
		k.code(&c.Coder, &c.latest[min(level, 1)*(1+*index%(len(c.latest)-1))])
	}
}

// Fill passes the parts of t to f.
func (t Table) Fill(f Filler) {
	for c := (tableCoder{Coder: wire.Coder{Reading: true, Data: []byte(t)}, next: []int{0}}); len(c.Data) > 0; {
		var kind, index int
		var k Const
		switch c.step(&kind, &index, &k); kind {
		case enterStep:
			f.Enter(index)
		case leaveStep:
			f.Leave()
		default:
			f.Set(index, k)
		}
	}
}

// A folder finds the tables of one function.
type folder struct {
	fn   *ir.Func
	uses []int32 // by register
	out  tableCoder
}

func newFolder(fn *ir.Func) *folder {
	f := &folder{fn: fn, uses: make([]int32, len(fn.Regs))}
	for _, b := range fn.Blocks {
		for _, in := range b.Instrs {
			for _, r := range in.Args {
				f.uses[r]++
			}
		}
		for _, edge := range b.Succs {
			for _, r := range edge.Args {
				f.uses[r]++
			}
		}
	}
	return f
}

// stretch returns the instructions of b and of the blocks that merely continue it, for lowering
// cuts a long literal into many. It returns none for a block that continues another.
func stretch(b *ir.Block) []*ir.Instr {
	continues := func(b *ir.Block) bool { return len(b.Preds) == 1 && len(b.Preds[0].Succs) == 1 && len(b.Params) == 0 }
	if continues(b) {
		return nil
	}
	instrs := slices.Clip(b.Instrs)
	for len(b.Succs) == 1 && continues(b.Succs[0].To) {
		b = b.Succs[0].To
		instrs = append(instrs, b.Instrs...)
	}
	return instrs
}

// table returns the constants that the first n instructions store in a variable that has just been allocated.
func (f *folder) table(variable ir.Reg, instrs []*ir.Instr) (t Table, n int) {
	f.out = tableCoder{Coder: wire.Coder{Data: f.out.Data[:0]}, next: append(f.out.next[:0], 0)}
	n, _ = f.parts(variable, instrs, false)
	f.parts(variable, instrs[:n], true)
	return Table(f.out.Data), n
}

// parts returns how many instructions do nothing but fill parts of a variable with constants, and how many parts.
func (f *folder) parts(variable ir.Reg, instrs []*ir.Instr, write bool) (n, parts int) {
	step := func(kind, index int, k constant.Value) {
		if write {
			f.out.step(&kind, &index, new(constOf(k)))
		}
	}
	stores := func(at int, address ir.Reg) bool {
		return at < len(instrs) && instrs[at].Op == ir.OpStore && instrs[at].Args[0] == address
	}
	for ; n+1 < len(instrs); parts++ {
		index, ok := f.partOf(variable, instrs[n])
		if !ok {
			break
		}
		address, next := instrs[n].Dst(), instrs[n+1]
		if stores(n+1, address) && f.fn.Regs[next.Args[1]].Kind == ir.RegConst {
			step(setStep, index, f.fn.Regs[next.Args[1]].Const)
			n += 2
			continue
		}
		if next.Op != ir.OpAlloc {
			break
		}
		// A literal inside another is made apart, and then copied.
		step(enterStep, index, nil)
		inner, count := f.parts(next.Dst(), instrs[n+2:], write)
		step(leaveStep, 0, nil)
		end := n + 2 + inner
		if !stores(end+1, address) || int(f.uses[next.Dst()]) != count+1 {
			break
		}
		if load := instrs[end]; load.Op != ir.OpLoad || load.Args[0] != next.Dst() || instrs[end+1].Args[1] != load.Dst() || f.uses[load.Dst()] != 1 {
			break
		}
		n = end + 2
	}
	return n, parts
}

// partOf returns the part of a variable whose address an instruction takes, for one use.
func (f *folder) partOf(variable ir.Reg, in *ir.Instr) (index int, ok bool) {
	switch {
	case in.Op != ir.OpFieldAddr && in.Op != ir.OpIndexAddr, in.Args[0] != variable, f.uses[in.Dst()] != 1:
		return 0, false
	case in.Op == ir.OpFieldAddr:
		return int(in.FieldNum), true
	}
	i := &f.fn.Regs[in.Args[1]]
	return int(constOf(i.Const).Int), i.Kind == ir.RegConst
}

// renumber gives the registers that a body mentions the first numbers, and returns their old ones.
func renumber(body *Body, regs int) (old []ir.Reg) {
	numbers, old := make([]ir.Reg, regs), []ir.Reg{ir.NoReg}
	number := func(r ir.Reg) ir.Reg {
		if numbers[r] == ir.NoReg && r != ir.NoReg {
			numbers[r], old = ir.Reg(len(old)), append(old, r)
		}
		return numbers[r]
	}
	all := func(list *[]ir.Reg) { // the lists are the IR's own
		renumbered := make([]ir.Reg, len(*list))
		for i, r := range *list {
			renumbered[i] = number(r)
		}
		*list = renumbered
	}
	all(&body.Params)
	all(&body.Free)
	for i := range body.Blocks {
		b := &body.Blocks[i]
		all(&b.Params)
		for j := range b.Instrs {
			all(&b.Instrs[j].Args)
			all(&b.Instrs[j].Dsts)
		}
		b.Cond = number(b.Cond)
		for j := range b.Succs {
			all(&b.Succs[j].Args)
		}
	}
	return old
}
