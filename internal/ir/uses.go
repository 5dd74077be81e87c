package ir

// Uses says where the registers of one function go.
type Uses struct {
	instrs [][]*Instr
	phis   [][]Reg
}

// NewUses indexes the uses in fn.
func NewUses(fn *Func) *Uses {
	u := &Uses{make([][]*Instr, len(fn.Regs)), make([][]Reg, len(fn.Regs))}
	for _, b := range fn.Blocks {
		for _, in := range b.Instrs {
			for _, r := range in.Args {
				u.instrs[r] = append(u.instrs[r], in)
			}
		}
		for _, e := range b.Succs {
			for i, r := range e.Args {
				u.phis[r] = append(u.phis[r], e.To.Params[i])
			}
		}
	}
	u.instrs[NoReg] = nil
	return u
}

// Instrs returns the instructions that have r as an operand.
func (u *Uses) Instrs(r Reg) []*Instr { return u.instrs[r] }

// Phis returns the block parameters that r is passed to.
func (u *Uses) Phis(r Reg) []Reg { return u.phis[r] }
