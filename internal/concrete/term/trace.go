package term

// Past these limits a run goes on, and its values are merely concrete.
const (
	maxTerms     = 6000
	maxDecisions = 600
)

// A Trace is the record of one run. Its zero value records nothing.
type Trace struct {
	Terms     []Term
	Domains   []Domain
	Questions []Question
	Path      []Decision
}

// A Domain bounds a number, or the length of a text.
type Domain struct {
	Lo, Hi int64
	Text   bool
}

// A Span is the bytes of a text variable from From up to To.
type Span struct {
	Var      Var
	From, To int
}

// A Question is what a function of the library asked about a span.
type Question struct {
	Span
	Text string
}

// A Role says why a condition was decided.
type Role uint8

const (
	Branch Role = iota
	Check       // of a run-time check; false is a failure
	Wish        // the code did not ask, but would fare otherwise: a key that a map does not have
	Pick        // Cond is no condition but an index, below Range
)

// A Place names an instruction by its function's name and its rank there, so that no other code has a say in it.
type Place uint32

// A Decision is a condition on the input, as the run found it.
type Decision struct {
	Cond    ID
	Role    Role
	Own     bool // in the package under test
	Place   Place
	Context Place // the innermost calls
	Range   int32
	Watch   int32 // for a check, the number that the user of the machine gave it or the call that led to it
}

// Reset empties t and makes it record.
func (t *Trace) Reset() {
	t.Terms, t.Domains, t.Questions, t.Path = append(t.Terms[:0], Term{}), t.Domains[:0], t.Questions[:0], t.Path[:0]
}

// Open reports whether t takes more terms.
func (t *Trace) Open() bool { return len(t.Terms) > 0 && len(t.Terms) < maxTerms }

func (t *Trace) add(x Term) ID {
	t.Terms = append(t.Terms, x)
	return ID(len(t.Terms) - 1)
}

// Declare adds a variable that has the given value or length, and returns its term.
func (t *Trace) Declare(d Domain, shape Shape, value int64) (Var, ID) {
	v := Var(len(t.Domains))
	if t.Domains = append(t.Domains, d); !t.Open() {
		return v, 0
	}
	return v, t.add(Term{Op: Input, Shape: shape, X: ID(v), Value: value, Vars: Bit(v, -1)})
}

// Byte returns the term of byte i of a text.
func (t *Trace) Byte(v Var, i int, value byte) ID {
	if !t.Open() {
		return 0
	}
	return t.add(Term{Op: Byte, Shape: Shape{Spare: 56}, X: ID(v), Y: ID(i), Value: int64(value), Vars: Bit(v, i)})
}

// Unary returns a term on x, or 0 if x is none.
func (t *Trace) Unary(op Op, shape Shape, x ID, value int64) ID {
	if x <= 0 || !t.Open() {
		return 0
	}
	return t.add(Term{Op: op, Shape: shape, X: x, Value: value, Vars: t.Terms[x].Vars})
}

// Binary returns a term on two operands, each given by its term or 0, and its value. It is 0 if both are constant.
func (t *Trace) Binary(op Op, shape Shape, x ID, xValue int64, y ID, yValue int64) ID {
	if x <= 0 && y <= 0 || !t.Open() {
		return 0
	}
	if x <= 0 {
		x = t.add(Term{Value: xValue})
	} else if y <= 0 {
		y = t.add(Term{Value: yValue})
	}
	return t.add(Term{Op: op, Shape: shape, X: x, Y: y, Value: shape.Apply(op, xValue, yValue), Vars: t.Terms[x].Vars | t.Terms[y].Vars})
}

// Ask returns the term of a question that had the given answer.
func (t *Trace) Ask(op Op, q Question, answer int64) ID {
	if !t.Open() {
		return 0
	}
	t.Questions = append(t.Questions, q)
	return t.add(Term{Op: op, Shape: Int64, X: ID(len(t.Questions) - 1), Value: answer, Vars: Bit(q.Var, -1)})
}

// HasType returns the term that says whether the interface value which x chose has a type.
func (t *Trace) HasType(x ID, typ int32, has bool) ID {
	if x <= 0 || !t.Open() || t.Terms[x].Op != Input {
		return 0
	}
	return t.add(Term{Op: HasType, X: t.Terms[x].X, Y: ID(typ), Value: Truth(has), Vars: t.Terms[x].Vars})
}

// Decide adds to the path. A check that fails is always kept.
func (t *Trace) Decide(d Decision) {
	if d.Cond > 0 && (len(t.Path) < maxDecisions || d.Role == Check && t.Terms[d.Cond].Value == 0) {
		t.Path = append(t.Path, d)
	}
}

// Whole returns the span of which length is the length, if its term says so.
func (t *Trace) Whole(length ID) (Span, bool) {
	if length <= 0 {
		return Span{}, false
	}
	switch x := &t.Terms[length]; {
	case x.Op == Length:
		return t.Questions[x.X].Span, true
	case x.Op == Input && t.Domains[x.X].Text:
		return Span{Var(x.X), 0, int(x.Value)}, true
	}
	return Span{}, false
}

// Origin returns the byte of the input that x is a copy of.
func (t *Trace) Origin(x ID) (v Var, i int, ok bool) {
	for x > 0 && t.Terms[x].Op == Convert {
		x = t.Terms[x].X
	}
	if x <= 0 || t.Terms[x].Op != Byte {
		return 0, 0, false
	}
	return Var(t.Terms[x].X), int(t.Terms[x].Y), true
}

// LastByte returns the term of the latest byte of the input from which x is computed, or 0.
func (t *Trace) LastByte(x ID) (last ID) {
	var walk func(x ID, depth int)
	walk = func(x ID, depth int) {
		switch op := t.Terms[x].Op; {
		case op == Byte:
			last = max(last, x)
		case op.Computed() && depth > 0:
			walk(t.Terms[x].X, depth-1)
			walk(t.Terms[x].Y, depth-1)
		}
	}
	if x > 0 {
		walk(x, 9)
	}
	return last
}

// Vars calls visit for the variables that x depends on, perhaps more than once.
func (t *Trace) Vars(x ID, visit func(Var)) {
	seen := map[ID]bool{}
	var walk func(x ID)
	walk = func(x ID) {
		if x <= 0 || seen[x] {
			return
		}
		seen[x] = true
		switch term := &t.Terms[x]; {
		case term.Op == Const:
		case term.Op.Computed():
			walk(term.X)
			walk(term.Y)
		case term.Op.Asks():
			visit(t.Questions[term.X].Var)
		default:
			visit(Var(term.X))
		}
	}
	walk(x)
}
