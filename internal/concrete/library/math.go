package library

import (
	"math"
	"math/bits"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
)

// addMath adds the functions of math and math/bits that are assembly, unsafe or slow.
func (l *Library) addMath() {
	for name, f := range map[string]func(float64) float64{
		"Abs": math.Abs, "Ceil": math.Ceil, "Floor": math.Floor, "Trunc": math.Trunc, "Round": math.Round, "RoundToEven": math.RoundToEven,
		"Sqrt": math.Sqrt, "Cbrt": math.Cbrt, "Exp": math.Exp, "Exp2": math.Exp2, "Expm1": math.Expm1,
		"Log": math.Log, "Log2": math.Log2, "Log10": math.Log10, "Log1p": math.Log1p, "Logb": math.Logb,
		"Sin": math.Sin, "Cos": math.Cos, "Tan": math.Tan, "Asin": math.Asin, "Acos": math.Acos, "Atan": math.Atan,
		"Sinh": math.Sinh, "Cosh": math.Cosh, "Tanh": math.Tanh, "Asinh": math.Asinh, "Acosh": math.Acosh, "Atanh": math.Atanh,
		"Erf": math.Erf, "Erfc": math.Erfc, "Gamma": math.Gamma,
	} {
		l.natives["math."+name] = func(c *exec.Call) { c.Return(linkedFloat(c, f(c.Args[0].Float()))) }
	}
	for name, f := range map[string]func(x, y float64) float64{
		"Pow": math.Pow, "Hypot": math.Hypot, "Atan2": math.Atan2, "Copysign": math.Copysign, "Dim": math.Dim, "Max": math.Max, "Min": math.Min,
	} {
		l.natives["math."+name] = func(c *exec.Call) { c.Return(linkedFloat(c, f(c.Args[0].Float(), c.Args[1].Float()))) }
	}
	for name, native := range map[string]exec.Native{
		"Mod":       floatRemainder(math.Mod),
		"Remainder": floatRemainder(math.Remainder),
		"Pow10":     func(c *exec.Call) { c.Return(linkedFloat(c, math.Pow10(int(c.Args[0].N)))) },
		"Ldexp":     func(c *exec.Call) { c.Return(linkedFloat(c, math.Ldexp(c.Args[0].Float(), int(c.Args[1].N)))) },
		"FMA": func(c *exec.Call) {
			c.Return(linkedFloat(c, math.FMA(c.Args[0].Float(), c.Args[1].Float(), c.Args[2].Float())))
		},
		"Modf": func(c *exec.Call) {
			whole, fraction := math.Modf(c.Args[0].Float())
			c.Return(linkedFloat(c, whole), exec.Float(fraction))
		},
	} {
		l.natives["math."+name] = native
	}
	l.addFloatBits("math.Float")
	l.addFloatBits("internal/strconv.float")
	l.addBitCounts()
}

// linkedFloat returns f as a value that follows the latest of the arguments' terms.
func linkedFloat(c *exec.Call, f float64) exec.Value {
	var x term.ID
	for _, arg := range c.Args {
		x = max(x, arg.Sym)
	}
	return c.FloatOf(c.Func.Sig.Out[0], f, x)
}

// floatRemainder charges for a round for each bit by which the operands differ in size.
func floatRemainder(f func(x, y float64) float64) exec.Native {
	return func(c *exec.Call) {
		x, y := c.Args[0].Float(), c.Args[1].Float()
		_, high := math.Frexp(x)
		_, low := math.Frexp(y)
		c.Spend(max(high-low, 0))
		c.Return(linkedFloat(c, f(x, y)))
	}
}

func (l *Library) addFloatBits(prefix string) {
	l.natives[prefix+"64bits"] = func(c *exec.Call) { c.Return(linkedInt(c, c.Args[0].N, c.Args[0].Sym)) }
	l.natives[prefix+"64frombits"] = func(c *exec.Call) { c.Return(linkedFloat(c, c.Args[0].Float())) }
	l.natives[prefix+"32bits"] = func(c *exec.Call) {
		c.Return(linkedInt(c, int64(math.Float32bits(float32(c.Args[0].Float()))), c.Args[0].Sym))
	}
	l.natives[prefix+"32frombits"] = func(c *exec.Call) {
		c.Return(linkedFloat(c, float64(math.Float32frombits(uint32(c.Args[0].N)))))
	}
}

// addBitCounts adds the functions whose bodies index tables by their argument, which loses its term.
func (l *Library) addBitCounts() {
	for name, count := range map[string]func(x uint64, width int) int{
		"Len":           func(x uint64, _ int) int { return bits.Len64(x) },
		"OnesCount":     func(x uint64, _ int) int { return bits.OnesCount64(x) },
		"LeadingZeros":  func(x uint64, width int) int { return width - bits.Len64(x) },
		"TrailingZeros": func(x uint64, width int) int { return min(bits.TrailingZeros64(x), width) },
	} {
		native := func(c *exec.Call) {
			x := c.Args[0]
			c.Test(c.Compute(term.Equal, x, exec.Int(0)), 0)
			c.Return(linkedInt(c, int64(count(uint64(x.N), 64-int(c.Func.Sig.In[0].Shape.Spare))), x.Sym))
		}
		for _, width := range []string{"", "8", "16", "32", "64"} {
			l.natives["math/bits."+name+width] = native
		}
	}
}
