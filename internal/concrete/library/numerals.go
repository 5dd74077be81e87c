package library

import (
	"errors"
	"math"
	"reflect"
	"strconv"
	"strings"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
)

// addNumerals adds the conversions of strconv.
func (l *Library) addNumerals() {
	for name, native := range map[string]exec.Native{
		"Atoi":       func(c *exec.Call) { parseInteger(c, strconv.ParseInt, 10, 0) },
		"ParseInt":   func(c *exec.Call) { parseInteger(c, strconv.ParseInt, c.Args[1].N, c.Args[2].N) },
		"ParseUint":  func(c *exec.Call) { parseInteger(c, strconv.ParseUint, c.Args[1].N, c.Args[2].N) },
		"ParseFloat": parseFloating,
		"ParseBool":  parseTruth,
		"Unquote":    unquoteText,
		"Itoa":       func(c *exec.Call) { c.Return(c.NewString(spellSigned(c, c.Args))) },
	} {
		l.natives["strconv."+name] = native
	}
	for _, s := range []struct {
		format, append string
		spell          func(c *exec.Call, args []exec.Value) exec.Text
	}{
		{"FormatInt", "AppendInt", spellSigned},
		{"FormatUint", "AppendUint", spellUnsigned},
		{"FormatFloat", "AppendFloat", spellFloating},
		{"Quote", "AppendQuote", spellQuoted(strconv.Quote)},
		{"QuoteToASCII", "AppendQuoteToASCII", spellQuoted(strconv.QuoteToASCII)},
	} {
		l.natives["strconv."+s.format] = func(c *exec.Call) { c.Return(c.NewString(s.spell(c, c.Args))) }
		l.natives["strconv."+s.append] = func(c *exec.Call) {
			c.Return(c.Append(c.Basic(reflect.Uint8), c.Args[0], c.NewString(s.spell(c, c.Args[1:]))))
		}
	}
}

// wellFormed records the branch on whether v is well-formed, as the sample is.
func wellFormed(c *exec.Call, v exec.Value, sample string, ok bool) bool {
	return c.Test(c.Ask(term.Accepts, v, sample, term.Truth(ok)), 0)
}

// strconvError returns the variable of strconv that stands for the cause of err.
func strconvError(c *exec.Call, err error) exec.Value {
	name := "ErrSyntax"
	if errors.Is(err, strconv.ErrRange) {
		name = "ErrRange"
	}
	p, t := c.Variable("strconv", name)
	if t == nil {
		c.Stop(exec.Unsupported, "a variable of strconv")
	}
	return c.Get(p)
}

// numberError returns the *strconv.NumError of the running call.
func numberError(c *exec.Call, err error) exec.Value {
	cause, name := strconvError(c, err), strings.TrimPrefix(c.Func.Name, "strconv.")
	return c.Box(c.PointerTo(c.Named("strconv", "NumError")), c.Record(c.String(name), c.Args[0], cause))
}

func parseInteger[T int64 | uint64](c *exec.Call, parse func(s string, base, bits int) (T, error), base, bits int64) {
	if base < 0 || base == 1 || base > 36 || bits < 0 || bits > 64 {
		c.Decline()
		return
	}
	if bits == 0 {
		bits = 64 - int64(c.Basic(reflect.Int).Shape.Spare)
	}
	s := c.Args[0]
	n, err := parse(readText(c, s), int(base), int(bits))
	if !wellFormed(c, s, "1", err == nil) {
		c.Return(exec.Value{N: int64(n)}, numberError(c, err))
		return
	}
	radix := ""
	if base != 0 && base != 10 {
		radix = strconv.Itoa(int(base))
	}
	c.Return(c.Ask(term.Decimal, s, radix, int64(n)))
}

func parseFloating(c *exec.Call) {
	s := c.Args[0]
	c.Spend(20 + s.Len())
	f, err := strconv.ParseFloat(s.Text(), int(c.Args[1].N))
	if !wellFormed(c, s, "1", err == nil) {
		c.Return(exec.Float(f), numberError(c, err))
		return
	}
	var whole int64
	if math.Abs(f) < math.MaxInt64 {
		whole = int64(f)
	}
	// NaN gets past a test of both bounds.
	wishText(c, s, "NaN", 1)
	c.Return(c.FloatOf(c.Func.Sig.Out[0], f, c.Ask(term.Decimal, s, "", whole).Sym))
}

func parseTruth(c *exec.Call) {
	s := c.Args[0]
	b, err := strconv.ParseBool(readText(c, s))
	switch {
	case !wellFormed(c, s, "true", err == nil):
		c.Return(exec.Value{}, numberError(c, err))
	case b:
		c.Return(negated(c, c.Ask(term.Is, s, "false", 0)))
	default:
		c.Return(c.Ask(term.Is, s, "true", 0))
	}
}

func unquoteText(c *exec.Call) {
	s := c.Args[0]
	c.Spend(s.Len())
	text, err := strconv.Unquote(s.Text())
	switch {
	case !wellFormed(c, s, `"a"`, err == nil):
		c.Return(exec.Value{}, strconvError(c, err))
	case text == s.Text()[1:s.Len()-1]:
		c.Return(c.Cut(s, 1, s.Len()-1))
	default:
		c.Return(c.String(text))
	}
}

// spelled returns the text of a number, whose length follows the number.
func spelled(c *exec.Call, text string, number exec.Value) exec.Text {
	return exec.Text{S: text, Length: linkedInt(c, int64(len(text)), number.Sym).Sym}
}

// radixOf returns the base that follows a number, if one does.
func radixOf(c *exec.Call, args []exec.Value) int {
	if len(args) == 1 {
		return 10
	}
	const illegal = "strconv: illegal AppendInt/FormatInt base"
	c.Require(c.Compute(term.Less, exec.Int(1), args[1]), illegal)
	c.Require(c.Compute(term.Less, args[1], exec.Int(37)), illegal)
	return int(args[1].N)
}

func spellSigned(c *exec.Call, args []exec.Value) exec.Text {
	return spelled(c, strconv.FormatInt(args[0].N, radixOf(c, args)), args[0])
}

func spellUnsigned(c *exec.Call, args []exec.Value) exec.Text {
	return spelled(c, strconv.FormatUint(uint64(args[0].N), radixOf(c, args)), args[0])
}

func spellFloating(c *exec.Call, args []exec.Value) exec.Text {
	format, precision, bits := byte(args[1].N), max(args[2].N, -1), args[3].N
	if bits != 32 && bits != 64 {
		c.PanicText("strconv: illegal AppendFloat/FormatFloat bitSize")
	}
	c.Reserve(max(precision, 0))
	c.Spend(20 + 10*int(min(precision, 1000)))
	return spelled(c, strconv.FormatFloat(args[0].Float(), format, int(precision), int(bits)), args[0])
}

func spellQuoted(quote func(string) string) func(*exec.Call, []exec.Value) exec.Text {
	return func(c *exec.Call, args []exec.Value) exec.Text {
		c.Spend(args[0].Len())
		c.Reserve(4 * int64(args[0].Len()))
		t := c.TextOf(args[0])
		quoted := quote(t.S)
		if len(quoted) != len(t.S)+2 {
			return spelled(c, quoted, args[0])
		}
		return c.Join(exec.Text{S: `"`}, t, exec.Text{S: `"`})
	}
}
