package p

import (
	"fmt"
	"slices"
)

type (
	Exported struct{ embedded }
	embedded struct{}
	Alias    = aliased
	aliased  struct{}
	returned struct{}
	chained  struct{}
	printed  struct{ Field nested }
	nested   struct{}
	argument int
	valued   struct{}
	kept     struct{}
)

func (Exported) M()         { print("escapes") }
func (Exported) hidden()    { print("stays") }
func (*embedded) Promoted() { print("escapes") }
func (aliased) M()          { print("escapes") }
func (returned) M() chained { print("escapes"); return chained{} }
func (chained) M()          { print("escapes") }
func (printed) M()          { print("escapes") }
func (nested) M()           { print("escapes") }
func (argument) M()         { print("escapes") }
func (valued) asValue()     { print("escapes") }
func (valued) M()           { print("stays") }
func (kept) M()             { print("stays") }

func New() []returned { return nil }

func Uses() func() {
	fmt.Println(printed{})
	slices.Sort([]argument{})
	var m interface{ M() } = kept{}
	m.M()
	return valued{}.asValue
}

// The outside cannot call seal, but it can pass in a value on which this package does.

type Sealed interface{ seal(*int) }

type Member struct{}

func (Member) seal(p *int) { print("escapes") }

func Seal(s Sealed) {
	x := new(int)
	s.seal(x)
	print("calls ?")
	print("shared", x)
}
