package summary

import "github.com/absvet/absvet/internal/abstract/state"

// A Kind is a kind of evidence.
type Kind uint8

const (
	NoEvidence    Kind = iota
	Source             // a nil, zero, -1 or empty value that the code writes
	Failure            // the nil that comes with an error or a false ok
	Guard              // a test that bounds the operand
	Contradiction      // a test for nil, zero or empty
	Documented         // a documented result of the standard library
	Parsed             // the range of a number that was read from outside
	Unset              // a field that was left at its zero value
	MapMiss            // the zero value of a missing key
	Length             // a divisor that is the length of something that may be empty
	Elsewhere          // a test of the same field in another function
	Decoded            // a field that decoded data may omit
	Discarded          // a result whose error or ok is discarded
)

var kindNames = [...]string{
	"", "source", "source", "weak guard", "contradiction", "contract", "contract", "unset field",
	"map miss", "empty divisor", "tested elsewhere", "decoded data", "discarded error",
}

func (k Kind) String() string { return kindNames[k] }

// A tag packs a kind, the number of a reason, and whether the evidence is weak.
// Of two tags, a zone keeps the greater: the weak one, or else one that is
// more than a constant, or else the later one.
const (
	kindBits             = 4
	tellingBit state.Tag = 1 << 29
	weakBit    state.Tag = 1 << 30
)

// NewTag returns the tag of the reason numbered id.
func NewTag(kind Kind, id int, weak bool) state.Tag {
	t := state.Tag(id+1)<<kindBits | state.Tag(kind)
	if kind != Source && kind != Unset {
		t |= tellingBit
	}
	if weak {
		return Weaken(t)
	}
	return t
}

// KindOf returns the kind of evidence that a tag stands for.
func KindOf(t state.Tag) Kind {
	if t <= state.Tested {
		return NoEvidence
	}
	return Kind(t & (1<<kindBits - 1))
}

// ID returns the number of a tag's reason.
func ID(t state.Tag) int { return int(t&^(weakBit|tellingBit)>>kindBits) - 1 }

// IsWeak reports whether the evidence is only for audits.
func IsWeak(t state.Tag) bool { return t&weakBit != 0 }

// Weaken returns t as weak evidence.
func Weaken(t state.Tag) state.Tag { return t | weakBit }
