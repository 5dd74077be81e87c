package library

import (
	"errors"
	"reflect"
	"regexp"
	"regexp/syntax"
	"strconv"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
)

// The fields of a Regexp that the natives use. No body reads them.
const (
	regexpExpr    = "expr"
	regexpNames   = "subexpNames"
	regexpLongest = "longest"
	regexpPOSIX   = "prefixComplete" // borrowed, since the real one forgets its syntax
)

// addRegexp adds package regexp, but for the methods that take an io.RuneReader.
func (l *Library) addRegexp() {
	cache := new(patternCache)
	for name, native := range map[string]exec.Native{
		"Compile":          func(c *exec.Call) { c.Return(cache.newRegexp(c, c.Args[0], false)) },
		"CompilePOSIX":     func(c *exec.Call) { c.Return(cache.newRegexp(c, c.Args[0], true)) },
		"MustCompile":      func(c *exec.Call) { cache.mustCompile(c, "Compile", false) },
		"MustCompilePOSIX": func(c *exec.Call) { cache.mustCompile(c, "CompilePOSIX", true) },
		"Match":            cache.matchOnce,
		"MatchString":      cache.matchOnce,
		"QuoteMeta":        quoteMeta,

		"Regexp.String":      func(c *exec.Call) { c.Return(c.Get(regexpField(c, c.Args[0], regexpExpr))) },
		"Regexp.SubexpNames": func(c *exec.Call) { c.Return(c.Get(regexpField(c, c.Args[0], regexpNames))) },
		"Regexp.Longest":     func(c *exec.Call) { c.Set(regexpField(c, c.Args[0], regexpLongest), exec.Bool(true)) },
		"Regexp.Copy": func(c *exec.Call) {
			c.Dereference(c.Args[0])
			c.Return(c.Load(c.Args[0], c.Func.Recv.Elem))
		},
		"Regexp.MarshalText": func(c *exec.Call) {
			c.Return(c.Append(c.Basic(reflect.Uint8), exec.Value{}, c.Get(regexpField(c, c.Args[0], regexpExpr))))
		},
		"Regexp.AppendText": func(c *exec.Call) {
			c.Return(c.Append(c.Basic(reflect.Uint8), c.Args[1], c.Get(regexpField(c, c.Args[0], regexpExpr))))
		},
		"Regexp.UnmarshalText": func(c *exec.Call) {
			re, err := cache.newRegexp(c, c.NewString(c.TextOf(c.Args[1])), false)
			if err.Nil() {
				c.Dereference(c.Args[0])
				c.Store(c.Args[0], c.Func.Recv.Elem, re)
			}
			c.Return(err)
		},
	} {
		l.natives["regexp."+name] = native
	}
	for name, method := range regexpMethods() {
		l.natives["regexp.Regexp."+name] = func(c *exec.Call) { method(regexpCall{c, cache.receiver(c)}) }
	}
}

// regexpField returns the address of a field of the Regexp that p points to.
func regexpField(c *exec.Call, p exec.Value, name string) exec.Value {
	t := c.Named("regexp", "Regexp")
	i := t.FieldIndex(name)
	if i < 0 {
		c.Stop(exec.Unsupported, "a type of regexp")
	}
	c.Dereference(p)
	return p.At(t.Offset(i))
}

// receiver returns the pattern of the Regexp whose method is running.
func (cache *patternCache) receiver(c *exec.Call) *hostPattern {
	re := c.Args[0]
	names := c.Get(regexpField(c, re, regexpNames))
	re.Sym = 0 // it has been checked
	key := patternKey{
		expr:    c.Get(regexpField(c, re, regexpExpr)).Text(),
		posix:   c.Get(regexpField(c, re, regexpPOSIX)).N != 0,
		longest: c.Get(regexpField(c, re, regexpLongest)).N != 0,
	}
	if names.Len() > 0 && len(key.expr) <= maxPatternBytes {
		c.Spend(len(key.expr) / 32)
		if p := cache.get(c, key); p.err == nil {
			return p
		}
	}
	c.Stop(exec.Unsupported, "a Regexp that was not compiled")
	return nil
}

// validPattern returns whether expr compiled. It asks how a valid one could be spoilt, since most junk is valid.
func validPattern(c *exec.Call, expr exec.Value, p *hostPattern) exec.Value {
	if p.err != nil {
		return c.Ask(term.Accepts, expr, "a", 0)
	}
	const unclosed = "(["
	return negated(c, notNegative(c, askInside(c, term.Index, expr, unclosed, -1, func(_, _ string) int { return -1 })))
}

func (cache *patternCache) newRegexp(c *exec.Call, expr exec.Value, posix bool) (re, err exec.Value) {
	p := cache.compile(c, patternKey{expr.Text(), posix, posix})
	if !c.Test(validPattern(c, expr, p), 0) {
		return exec.Value{}, patternError(c, p.err)
	}
	return regexpObject(c, expr, posix, p), exec.Value{}
}

func (cache *patternCache) mustCompile(c *exec.Call, name string, posix bool) {
	expr := c.Args[0]
	p, message := cache.compile(c, patternKey{expr.Text(), posix, posix}), ""
	if p.err != nil {
		quoted := "`" + expr.Text() + "`"
		if !strconv.CanBackquote(expr.Text()) {
			quoted = strconv.Quote(expr.Text())
		}
		message = "regexp: " + name + "(" + quoted + "): " + p.err.Error()
	}
	c.Require(validPattern(c, expr, p), message)
	c.Return(regexpObject(c, expr, posix, p))
}

func regexpObject(c *exec.Call, expr exec.Value, posix bool, p *hostPattern) exec.Value {
	var names []exec.Value
	for _, name := range p.re.SubexpNames() {
		names = append(names, c.String(name))
	}
	re := c.New(c.Named("regexp", "Regexp"))
	c.Set(regexpField(c, re, regexpExpr), expr)
	c.Set(regexpField(c, re, regexpNames), c.NewSlice(c.Basic(reflect.String), names...))
	c.Set(regexpField(c, re, regexpPOSIX), exec.Bool(posix))
	c.Set(regexpField(c, re, regexpLongest), exec.Bool(posix))
	return re
}

// patternError returns err as a *syntax.Error of the program.
func patternError(c *exec.Call, err error) exec.Value {
	t := c.Named("regexp/syntax", "Error")
	if e, ok := errors.AsType[*syntax.Error](err); ok && len(t.Fields) == 2 {
		return c.Box(c.PointerTo(t), c.Record(c.String(string(e.Code)), c.String(e.Expr)))
	}
	return NewError(c.Machine, err.Error())
}

func (cache *patternCache) matchOnce(c *exec.Call) {
	p := cache.compile(c, patternKey{expr: c.Args[0].Text()})
	if !c.Test(validPattern(c, c.Args[0], p), 0) {
		c.Return(exec.Value{}, patternError(c, p.err))
		return
	}
	regexpCall{c, p}.match()
}

// quoteMeta drops the terms, or the search would try to spoil a pattern that cannot be invalid.
func quoteMeta(c *exec.Call) {
	c.Reserve(2 * int64(c.Args[0].Len()))
	c.Return(c.String(regexp.QuoteMeta(readText(c, c.Args[0]))))
}
