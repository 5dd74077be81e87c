// Package ir defines the core IR that every analysis of absvet reads.
//
// A function is a graph of blocks in SSA form. Blocks take parameters in place
// of phi nodes, and a branch is a pair of edges that each assume a condition.
// No instruction but [OpCheck], [OpPanic] and a call can fail: each run-time
// check that Go makes implicitly is an explicit [OpCheck] before the
// instruction that it protects.
package ir

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
)

// A Program is one package with the rest of the world unknown, or a whole program.
type Program struct {
	Fset    *token.FileSet
	Sizes   types.Sizes
	Pkg     *types.Package // nil for a whole program
	Files   []*ast.File    // the syntax of Pkg
	Info    *types.Info    // the types of Files
	Funcs   []*Func        // every function defined or mentioned, in a deterministic order
	Globals []*Global      // every package-level variable defined or mentioned

	// Method returns the function that an interface call of m runs on a value
	// of dynamic type t, or nil if that is unknown. Its first parameter has type t.
	// It may add to Funcs, so nothing else may use the program meanwhile.
	Method func(t types.Type, m *types.Func) *Func
	// KnownMethod is Method for concurrent use. It returns nil where Method would add a function.
	// A whole program has none.
	KnownMethod func(t types.Type, m *types.Func) *Func
}

// Size returns the number of instructions.
func (p *Program) Size() (instrs int) {
	for _, fn := range p.Funcs {
		instrs += fn.Instrs
	}
	return instrs
}

// A Global is a package-level variable.
type Global struct {
	Index  int    // in Program.Globals
	Name   string // qualified by the package's path
	Object *types.Var
	Type   types.Type // of the variable, not of its address
	Pos    token.Pos
	// Foreign says that code outside the IR may use the variable by name: it is
	// exported, imported, embedded with go:embed, or named by go:linkname or assembly.
	Foreign bool
	// Linked says that the linker may give it its value: it is embedded, or named by go:linkname.
	Linked bool
}

// A Func is a function, method, function literal, wrapper or package initialiser.
type Func struct {
	Index  int         // in Program.Funcs
	Name   string      // as types.Func.FullName gives it; literals add $1, $2, ...
	Short  string      // for messages: "Parse", "Reader.Next", "strings.Index"
	Object *types.Func // the generic origin; nil for literals, wrappers and initialisers
	Sig    *types.Signature
	Parent *Func    // the function around a literal
	Syntax ast.Node // *ast.FuncDecl, *ast.FuncLit, *ast.RangeStmt or nil
	Pos    token.Pos

	Params  []Reg // the receiver first
	Free    []Reg // what OpClosure binds: addresses of captured variables, or a bound receiver
	Regs    []RegInfo
	Blocks  []*Block // the entry first; empty if the body is unknown
	Recover *Block   // where control resumes after a recovered panic; no edge leads to it
	Ops     []Operation
	Instrs  int // how many instructions there are; Instr.Index is below it

	// Unordered gives, for a read of memory, the calls and receives of its statement
	// that the language lets run either before or after it. It has a check if one of those follows it.
	Unordered map[*Instr][]*Instr

	Test      bool // declared in a _test.go file
	Generated bool // declared in a generated file
	Synthetic bool // a wrapper with no source of its own
	Init      bool // the package initialiser, or a declared init function
	// Foreign says that code outside the IR may call the function by name: it is
	// exported, main or init, or named by go:linkname, cgo or assembly.
	Foreign  bool
	Recovers bool // the body itself calls recover
	// LoopDefers says that the body of a range-over-func loop defers calls to this function's exit.
	LoopDefers bool
	Fault      string // why lowering failed; Blocks is then empty
}

// A Reg names a value of one function. It indexes Func.Regs.
type Reg int32

// NoReg stands for an absent operand or an unused result. Regs[NoReg] is blank.
const NoReg Reg = 0

// A RegKind says where a register gets its value.
type RegKind uint8

const (
	RegInstr  RegKind = iota // result of Def
	RegParam                 // in Func.Params
	RegFree                  // in Func.Free
	RegPhi                   // in Block.Params
	RegConst                 // Const, or the zero value of Type if Const is nil
	RegGlobal                // the address of Global
	RegFunc                  // Func, which captures nothing
)

// Static reports whether registers of this kind have one value throughout, and no definition.
func (k RegKind) Static() bool { return k >= RegConst }

// RegInfo describes a register.
type RegInfo struct {
	Kind  RegKind
	Shape Shape
	Type  types.Type
	Def   *Instr // RegInstr
	Block *Block // RegInstr, RegPhi
	*Identity
}

// An Identity is what only some registers have. Those that agree share one, which must not change.
type Identity struct {
	Name   string    // the source variable of a parameter, captured variable, phi or OpAlloc
	Pos    token.Pos // where that variable is declared
	Const  constant.Value
	Global *Global
	Func   *Func
	// Instance is set if Func is generic.
	Instance *Instance
}

// An Instance gives the type arguments with which a generic function is mentioned, those of its receiver first.
type Instance struct{ TypeArgs []types.Type }

// A Class is what an analysis needs to know of a type. A type parameter has
// the class that all its types share, and otherwise Opaque. From Pointer on,
// they must share their underlying type too, which [Core] returns.
type Class uint8

const (
	Opaque Class = iota // a type parameter of mixed classes, or an iterator
	Bool
	Int
	Float // complex numbers too
	String
	Pointer // unsafe.Pointer too
	Slice
	Map
	Chan
	Function
	Interface
	Struct
	Array
)

// Nilable reports whether nil is a value of the class.
func (c Class) Nilable() bool { return c >= Pointer && c <= Interface }

// A Shape is a class and, for Int, the representation on the target.
// A type parameter whose integer types differ in either is Opaque.
type Shape struct {
	Class  Class
	Bits   uint8
	Signed bool
}

// A Block is a sequence of instructions. One with no successor ends in OpReturn or OpPanic.
type Block struct {
	Index   int
	Comment string // go/ssa's name for its role: "for.loop", "rangeindex.loop", "switch.next", ...
	Ranges  bool   // it ends in the test of a range loop, which has no source; the first edge enters the body
	Params  []Reg
	Instrs  []*Instr
	Succs   []Edge // none, one, or the true edge and then the false edge
	Preds   []*Block
}

// An Edge assumes that Cond equals Holds, then passes Args to the parameters of To.
type Edge struct {
	To    *Block
	Cond  Reg // NoReg on a jump
	Holds bool
	Args  []Reg
}
