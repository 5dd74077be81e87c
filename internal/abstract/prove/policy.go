package prove

import (
	"encoding/binary"

	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
)

// callStrings tells calls apart by their last k call sites.
type callStrings struct{ k int }

// siteBytes is the length of one call site in the name of a context.
const siteBytes = 8

func (callStrings) selects(*unit, *ir.Instr) bool { return true }

func (cs callStrings) bears(*unit) bool { return cs.k > 0 }

func (cs callStrings) context(caller *unit, site *ir.Instr, _ *state.State) string {
	name := binary.BigEndian.AppendUint32([]byte(caller.name), uint32(caller.fn.Index))
	name = binary.BigEndian.AppendUint32(name, uint32(site.Index))
	if len(name)/siteBytes > cs.k {
		name = name[len(name)-cs.k*siteBytes:]
	}
	return string(name)
}

// functional tells calls apart by their abstract inputs.
type functional struct{}

func (functional) selects(*unit, *ir.Instr) bool { return true }

func (functional) bears(*unit) bool { return true }

func (functional) context(_ *unit, _ *ir.Instr, input *state.State) string {
	var name fingerprint
	input.Code(&name)
	input.Dynamic(func(dyn int32) { name.Int(int64(dyn)) })
	return string(name)
}

// fingerprint is a state.Codec that writes.
type fingerprint []byte

func (f *fingerprint) Int(v int64) int64 {
	*f = binary.AppendVarint(*f, v)
	return v
}

// selective is functional at the calls that the pre-analysis selects, and general elsewhere.
type selective struct{ functional }

func (selective) bears(u *unit) bool { return u.name == "" }

func (selective) selects(caller *unit, site *ir.Instr) bool {
	// Below a selected call, the callee's own calls are selected if their results can reach its.
	selected := caller.selected
	if caller.name != "" {
		selected = caller.fn.general.returned
	}
	return site.Mode != ir.CallGo && site.Mode != ir.CallDefer && (selected&callBit(site) != 0 || site.Mode == ir.CallDeferred && caller.name != "")
}
