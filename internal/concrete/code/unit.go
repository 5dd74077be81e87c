// Package code gives the core IR a form that can leave its package.
//
// The IR points into go/types, and an importer sees neither the unexported
// types of a package nor its indirect imports. A [Unit] therefore describes
// types itself, and names what belongs to other packages. It holds no
// positions, so moving a comment does not change it. Units travel in a [Fact].
package code

import (
	"reflect"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/wire"
)

// A Unit is the code of one package, without its tests. It is safe for concurrent use.
type Unit struct {
	Path, Name string
	Types      []Type
	Decls      []Decl
	Funcs      []Func
	Globals    []Global
	Init       FuncID // the package initialiser
	// Registers says that the package declares an init function, and so may have an effect on others.
	Registers bool

	bodies func() []byte // nil if there are none
}

// These index the tables of a Unit, whose first entries are blank: 0 means none.
type (
	TypeID   int32
	FuncID   int32
	GlobalID int32
)

// A Form says how a type is given.
type Form uint8

const (
	Literal Form = iota // by its structure
	Named               // by Pkg and Name; Parts are the type arguments
	Param               // a type parameter; Parts[0] is a type that satisfies it
)

// A Type is an entry of a unit's table of types.
//
// The Parts of a literal are its element; its key and element; its parameters
// and then its results; or the type of each of its Members.
type Type struct {
	Form      Form
	Kind      reflect.Kind
	Pkg, Name string
	N         int64 // the length of an array, a channel's types.ChanDir, or the number of parameters
	Variadic  bool
	Parts     []TypeID
	Members   []Member
}

// A Member is a field of a struct or a method of an interface.
type Member struct {
	Name     string
	Pkg      string // only if Name is not exported
	Tag      string
	Embedded bool
}

// A Decl defines a named type. One that is local to a function has a number
// after its name, and takes the type parameters of that function before its own.
type Decl struct {
	Name       string
	Params     []TypeID
	Underlying TypeID
	Methods    []FuncID
}

// A Func is a function that the unit defines or mentions.
type Func struct {
	Pkg  string // empty if the unit defines it
	Name string // "F" or "T.M"; functions without a declaration have a $ in theirs
	Sig  TypeID // without the receiver
	Recv TypeID
	// Params are the type parameters of a declaration. Any other function uses those of the function that mentions it.
	Params   []TypeID
	Declared bool
	Wrapper  bool // it passes a call on, and recover sees through it
	LoopBody bool // of a range over a function

	from, to int // in Unit.bodies
}

// A Global is a package-level variable that the unit defines or mentions.
type Global struct {
	Pkg    string // empty if the unit defines it
	Name   string
	Type   TypeID
	Linked bool // see [ir.Global]; not so of a string that the code sets
}

// A Body is an [ir.Func] whose pointers have become indexes. Registers keep their numbers,
// but for those of a package initialiser that has tables.
type Body struct {
	Params, Free []ir.Reg
	Regs         []Reg
	Blocks       []Block
	Recover      int // the index of a block, or 0
}

// A Reg describes a register.
type Reg struct {
	Kind   ir.RegKind
	Type   TypeID
	Const  Const
	Global GlobalID
	Func   Mention
}

// A Const has a value in every form that its type, perhaps a type parameter, may ask for.
type Const struct {
	Int        int64 // a bool too; a uint64 keeps its bits
	Real, Imag float64
	Text       string
}

// A Mention is a function with its type arguments.
type Mention struct {
	Func     FuncID
	TypeArgs []TypeID
}

// A Block is an [ir.Block].
type Block struct {
	Params []ir.Reg
	Instrs []Instr
	Cond   ir.Reg
	Succs  []Edge
}

// An Edge leads to the block of index To.
type Edge struct {
	To   int
	Args []ir.Reg
}

// An Instr is an [ir.Instr].
type Instr struct {
	Op    ir.Op
	Index int32
	Mode  ir.CallMode
	// N is the token of an operator, the number of a field, the condition of a check, or 1 for a select that blocks.
	N          int32
	Kind       ir.OpKind // OpCheck
	Dsts, Args []ir.Reg
	Type       TypeID // OpUnbox
	Callee     Mention
	Name       string // the MethodID of a call, the name of an OpUnknown, or the Table of an OpAlloc
}

// MethodID tells an unexported method from those of the same name in other packages.
func MethodID(m Member) string {
	if m.Pkg == "" {
		return m.Name
	}
	return m.Pkg + "." + m.Name
}

// HasBodies reports whether the bodies of the unit's functions came with it.
func (u *Unit) HasBodies() bool { return u.bodies != nil }

// HasBody reports whether Body has one for f.
func (u *Unit) HasBody(f FuncID) bool { return u.Funcs[f].to > 0 && u.HasBodies() }

// Body decodes the body of f.
func (u *Unit) Body(f FuncID) *Body {
	b := new(Body)
	c := bodyCoder{Coder: wire.Coder{Reading: true, Data: u.bodies()[u.Funcs[f].from:u.Funcs[f].to]}}
	c.body(b)
	return b
}
