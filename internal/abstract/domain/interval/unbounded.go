package interval

// Shift returns a + off over the mathematical integers.
func (a Interval) Shift(off int64) Interval {
	if a.IsEmpty() {
		return Bottom()
	}
	if a.Lo != NegInf {
		a.Lo = addSat(a.Lo, off)
	}
	if a.Hi != Inf {
		a.Hi = addSat(a.Hi, off)
	}
	return outward(a.Lo, a.Hi)
}

// Add returns a + b over the mathematical integers.
func Add(a, b Interval) Interval {
	if a.IsEmpty() || b.IsEmpty() {
		return Bottom()
	}
	sum := Top()
	if a.Lo != NegInf && b.Lo != NegInf {
		sum.Lo = addSat(a.Lo, b.Lo)
	}
	if a.Hi != Inf && b.Hi != Inf {
		sum.Hi = addSat(a.Hi, b.Hi)
	}
	return outward(sum.Lo, sum.Hi)
}

// Sub returns a - b over the mathematical integers.
func Sub(a, b Interval) Interval {
	if a.IsEmpty() || b.IsEmpty() {
		return Bottom()
	}
	diff := Top()
	if a.Lo != NegInf && b.Hi != Inf {
		diff.Lo = wideOf(a.Lo).sub(wideOf(b.Hi)).saturate()
	}
	if a.Hi != Inf && b.Lo != NegInf {
		diff.Hi = wideOf(a.Hi).sub(wideOf(b.Lo)).saturate()
	}
	return outward(diff.Lo, diff.Hi)
}

// Mul returns a * b over the mathematical integers.
func Mul(a, b Interval) Interval {
	if a.IsEmpty() || b.IsEmpty() {
		return Bottom()
	}
	return corners(a.unbounded(), b.unbounded(), wide.mul).interval()
}

// unbounded replaces an infinite bound by one of magnitude 2^63, whose product
// with anything but zero saturates, as that of infinity would.
func (a Interval) unbounded() span {
	s := span{wideOf(a.Lo), wideOf(a.Hi)}
	if a.Hi == Inf {
		s.hi = wide{lo: 1 << 63}
	}
	return s
}

func addSat(x, y int64) int64 {
	sum := x + y
	if (sum^x)&(sum^y) >= 0 { // no overflow: the sum has the sign of an operand
		return sum
	}
	if x < 0 {
		return NegInf
	}
	return Inf
}
