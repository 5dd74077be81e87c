package library

import (
	"strconv"
	"unicode"
	"unicode/utf8"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
)

// A runeClass is a predicate, with an ASCII rune that satisfies it if any does.
type runeClass struct {
	has    func(rune) bool
	sample rune
}

// addRunes adds what would otherwise need the tables of unicode, or branch on every byte.
func (l *Library) addRunes() {
	for name, class := range map[string]runeClass{
		"unicode.IsControl": {unicode.IsControl, '\n'},
		"unicode.IsDigit":   {unicode.IsDigit, '0'},
		"unicode.IsGraphic": {unicode.IsGraphic, 'a'},
		"unicode.IsLetter":  {unicode.IsLetter, 'a'},
		"unicode.IsLower":   {unicode.IsLower, 'a'},
		"unicode.IsMark":    {unicode.IsMark, '\u0301'},
		"unicode.IsNumber":  {unicode.IsNumber, '0'},
		"unicode.IsPrint":   {unicode.IsPrint, 'a'},
		"unicode.IsPunct":   {unicode.IsPunct, '.'},
		"unicode.IsSpace":   {unicode.IsSpace, ' '},
		"unicode.IsSymbol":  {unicode.IsSymbol, '+'},
		"unicode.IsTitle":   {unicode.IsTitle, '\u01c5'},
		"unicode.IsUpper":   {unicode.IsUpper, 'A'},
		"strconv.IsGraphic": {strconv.IsGraphic, 'a'},
		"strconv.IsPrint":   {strconv.IsPrint, 'a'},
	} {
		l.natives[name] = class.test
	}
	for name, convert := range map[string]func(rune) rune{
		"ToLower": unicode.ToLower, "ToUpper": unicode.ToUpper, "ToTitle": unicode.ToTitle, "SimpleFold": unicode.SimpleFold,
	} {
		l.natives["unicode."+name] = func(c *exec.Call) {
			r := c.Args[0]
			if shift := int64(convert(rune(r.N))) - r.N; shift != 0 {
				r = c.Compute(term.Add, r, exec.Value{N: shift})
			}
			c.Return(r)
		}
	}
	for _, names := range []struct {
		bytes, text string
		native      exec.Native
	}{
		{"DecodeRune", "DecodeRuneInString", decodeFirst},
		{"DecodeLastRune", "DecodeLastRuneInString", decodeLast},
		{"RuneCount", "RuneCountInString", func(c *exec.Call) { c.Return(countRunes(c, c.Args[0])) }},
		{"Valid", "ValidString", validText},
	} {
		l.natives["unicode/utf8."+names.bytes], l.natives["unicode/utf8."+names.text] = names.native, names.native
	}
}

// test answers with the term of a range test: for the range of the class that the rune is in, or else the sample's.
func (class runeClass) test(c *exec.Call) {
	r := c.Args[0]
	answer := exec.Bool(class.has(rune(r.N)))
	if r.Sym > 0 {
		lo := class.sample
		if answer.N != 0 {
			lo = rune(r.N)
		}
		hi := lo
		for lo > 0 && lo < utf8.RuneSelf && class.has(lo-1) {
			lo--
		}
		for hi < utf8.RuneSelf-1 && class.has(hi+1) {
			hi++
		}
		if lo == hi {
			answer = c.Compute(term.Equal, r, exec.Int(int(lo)))
		} else {
			// Without a sign, one comparison tests both ends.
			offset := c.Compute(term.Sub, r, exec.Int(int(lo)))
			answer.Sym = c.Trace.Binary(term.Less, term.Shape{}, offset.Sym, offset.N, 0, int64(hi-lo+1))
		}
	}
	c.Return(answer)
}

// wideRune is what the search tries where code may take a rune for a byte.
const wideRune = "é"

func decodeFirst(c *exec.Call) {
	s := c.Args[0]
	r, width := utf8.DecodeRuneInString(c.TextOf(textWindow(s, 0, min(s.Len(), utf8.UTFMax))).S)
	returnRune(c, r, textWindow(s, 0, width))
}

func decodeLast(c *exec.Call) {
	s := c.Args[0]
	r, width := utf8.DecodeLastRuneInString(c.TextOf(textWindow(s, max(s.Len()-utf8.UTFMax, 0), s.Len())).S)
	returnRune(c, r, textWindow(s, s.Len()-width, s.Len()))
}

// returnRune returns a rune and the length of its encoding.
func returnRune(c *exec.Call, r rune, encoding exec.Value) {
	result := exec.Int(int(r))
	if calledByOwn(c) {
		c.Test(c.Compute(term.Equal, c.Args[0].Length(), exec.Int(0)), 0)
	}
	if r < utf8.RuneSelf {
		if terms := c.TextOf(encoding).Terms; terms != nil {
			result.Sym = terms[0]
			wishText(c, encoding, wideRune, 1)
			wishText(c, encoding, "\xff", 2)
		}
	}
	c.Return(result, exec.Int(encoding.Len()))
}

func countRunes(c *exec.Call, s exec.Value) exec.Value {
	n := utf8.RuneCountInString(readText(c, s))
	if n != s.Len() {
		return linkedInt(c, int64(n), s.Sym)
	}
	if n > 0 {
		wishText(c, textWindow(s, 0, 1), wideRune, 3)
	}
	return s.Length()
}

// validText asks whether a valid text lacks a certain invalid byte, since junk may well be valid.
func validText(c *exec.Call) {
	if s := c.Args[0]; utf8.ValidString(readText(c, s)) {
		c.Return(negated(c, notNegative(c, c.Ask(term.Index, s, "\xff", -1))))
	} else {
		c.Return(c.Ask(term.Accepts, s, "a", 0))
	}
}
