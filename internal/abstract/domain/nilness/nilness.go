// Package nilness is the four-point domain that says whether a value is nil.
package nilness

// A Value is a set of the two possibilities [Nil] and [NonNil].
type Value uint8

const (
	Bottom Value = 0 // there is no value
	Nil    Value = 1
	NonNil Value = 2
	Top          = Nil | NonNil
)

// Join returns the union of v and w.
func (v Value) Join(w Value) Value { return v | w }

// Meet returns the intersection of v and w.
func (v Value) Meet(w Value) Value { return v & w }

// Leq reports whether v is a subset of w.
func (v Value) Leq(w Value) bool { return v&^w == 0 }

var names = [...]string{"unreachable", "nil", "not nil", "maybe nil"}

func (v Value) String() string { return names[v] }
