package interval

// An Op is a binary operator on fixed-size integers.
type Op uint8

const (
	OpAdd    Op = iota // +
	OpSub              // -
	OpMul              // *
	OpQuo              // /
	OpRem              // %
	OpAnd              // &
	OpOr               // |
	OpXor              // ^
	OpAndNot           // &^
	OpShl              // <<
	OpShr              // >>
)

var opNames = [...]string{"+", "-", "*", "/", "%", "&", "|", "^", "&^", "<<", ">>"}

func (op Op) String() string { return opNames[op] }

// Binary returns the values of a op b in type t. A shift count may be of any
// type. A zero divisor or a negative count panics, and so contributes no value.
func Binary(op Op, a, b Interval, t Type) Interval {
	right := t.Range()
	if op == OpShl || op == OpShr {
		right = Interval{0, Inf}
	}
	a, b = a.Meet(t.Range()), b.Meet(right)
	if a.IsEmpty() || b.IsEmpty() {
		return Bottom()
	}
	x, y := t.exact(a), t.exact(b)
	switch op {
	case OpAdd:
		return t.wrap(span{x.lo.add(y.lo), x.hi.add(y.hi)})
	case OpSub:
		return t.wrap(span{x.lo.sub(y.hi), x.hi.sub(y.lo)})
	case OpMul:
		if a.Hi == Inf && b.Hi == Inf { // may not fit even in 128 bits
			return t.Range()
		}
		return t.wrap(corners(x, y, wide.mul))
	case OpShl:
		return shiftLeft(x, b, t)
	case OpShr:
		return corners(x, y, wide.shr).interval()
	}
	return bySign(op, a, b, t)
}

// Neg returns the values of -a in type t.
func Neg(a Interval, t Type) Interval { return Binary(OpSub, Of(0), a, t) }

// Complement returns the values of ^a in type t.
func Complement(a Interval, t Type) Interval {
	if a = a.Meet(t.Range()); a.IsEmpty() {
		return a
	}
	x, allOnes := t.exact(a), wideOf(-1)
	return t.wrap(span{allOnes.sub(x.hi), allOnes.sub(x.lo)})
}

// Convert returns the values that those of a, of type from, have after conversion to type to.
func Convert(a Interval, from, to Type) Interval {
	if a = a.Meet(from.Range()); a.IsEmpty() {
		return a
	}
	return to.wrap(from.exact(a))
}

// shiftLeft multiplies by a power of two. A count of t.Bits or more gives zero.
func shiftLeft(x span, count Interval, t Type) Interval {
	result := Bottom()
	if count.Hi >= int64(t.Bits) {
		result, count.Hi = Of(0), int64(t.Bits)-1
	}
	if count.IsEmpty() {
		return result
	}
	powers := span{wide{lo: 1 << count.Lo}, wide{lo: 1 << count.Hi}}
	return result.Join(t.wrap(corners(x, powers, wide.mul)))
}

// bySign evaluates the operators that are regular only while neither operand changes sign.
func bySign(op Op, a, b Interval, t Type) Interval {
	negative := Interval{NegInf, -1}
	right := Interval{0, Inf}
	if op == OpQuo || op == OpRem {
		right.Lo = 1
	}
	result := Bottom()
	for _, a := range [...]Interval{a.Meet(negative), a.Meet(Interval{0, Inf})} {
		for _, b := range [...]Interval{b.Meet(negative), b.Meet(right)} {
			if a.IsEmpty() || b.IsEmpty() {
				continue
			}
			var part span
			switch x, y := t.exact(a), t.exact(b); op {
			case OpQuo:
				part = corners(x, y, wide.quo) // the least value divided by -1 wraps
			case OpRem:
				part = remainder(x, y)
			default:
				part = bitwise(op, x, y, t)
			}
			result = result.Join(t.wrap(part))
		}
	}
	return result
}

// remainder bounds x % y, which has the sign of x and is smaller than y in magnitude.
func remainder(x, y span) span {
	xlo, xhi := x.magnitudes()
	ylo, yhi := y.magnitudes()
	lo, hi := uint64(0), min(xhi, yhi-1)
	if q := xlo / yhi; q == xhi/ylo { // one quotient throughout, so x - q*y is monotone
		lo, hi = xlo-q*yhi, xhi-q*ylo
	}
	if x.lo.negative() {
		return span{wide{lo: hi}.neg(), wide{lo: lo}.neg()}
	}
	return span{wide{lo: lo}, wide{lo: hi}}
}
