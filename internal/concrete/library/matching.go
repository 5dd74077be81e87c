package library

import (
	"math"
	"reflect"
	"strings"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
)

// A regexpCall is a call that applies a pattern. The text, if there is one, is its second argument.
type regexpCall struct {
	*exec.Call
	pattern *hostPattern
}

// regexpMethods returns the methods of a Regexp that need its compiled form.
func regexpMethods() map[string]func(regexpCall) {
	methods := map[string]func(regexpCall){
		"NumSubexp": func(c regexpCall) { c.Return(exec.Int(c.pattern.re.NumSubexp())) },
		"SubexpIndex": func(c regexpCall) {
			c.Spend(c.pattern.re.NumSubexp())
			c.Return(exec.Int(c.pattern.re.SubexpIndex(c.Args[1].Text())))
		},
		"LiteralPrefix": func(c regexpCall) {
			prefix, complete := c.pattern.re.LiteralPrefix()
			c.Return(c.String(prefix), exec.Bool(complete))
		},
		"Split": regexpCall.split,
	}
	for _, text := range []string{"", "String"} {
		methods["Match"+text] = regexpCall.match
		methods["Expand"+text] = regexpCall.expand
		methods["ReplaceAll"+text] = regexpCall.replaceByTemplate
		methods["ReplaceAllLiteral"+text] = regexpCall.replaceByLiteral
		methods["ReplaceAll"+text+"Func"] = regexpCall.replaceByFunc
		for _, suffix := range []string{"", "Index", "Submatch", "SubmatchIndex"} {
			groups := strings.HasPrefix(suffix, "Submatch")
			methods["Find"+text+suffix] = func(c regexpCall) { c.findFirst(groups) }
			methods["FindAll"+text+suffix] = func(c regexpCall) { c.findAll(groups) }
		}
	}
	return methods
}

// subject returns the text, and charges for some searches through all of it.
func (c regexpCall) subject(searches int) string {
	perByte := c.pattern.size * (1 + c.pattern.re.NumSubexp()/16)
	spendProduct(c.Call, int(min(int64(c.Args[1].Len()+1)*int64(searches), math.MaxInt32)), perByte, 8)
	return readText(c.Call, c.Args[1])
}

// matched returns whether the text matched, and wishes for the samples that match in other ways.
func (c regexpCall) matched(ok bool) exec.Value {
	samples := c.pattern.samples
	if len(samples) == 0 {
		return exec.Bool(ok)
	}
	if ok {
		for i, sample := range samples {
			wishText(c.Call, c.Args[1], sample, 2+i)
		}
	}
	return c.Ask(term.Accepts, c.Args[1], samples[0], term.Truth(ok))
}

func (c regexpCall) match() { c.Return(c.matched(c.pattern.re.MatchString(c.subject(1)))) }

// matches returns the bounds of up to limit matches, with their groups, and whether there is any.
// Each search may read on to the end of the text, so the charge grows with the square of its length.
func (c regexpCall) matches(limit int64) ([][]int, exec.Value) {
	n := c.Args[1].Len()
	if limit < 0 || limit > int64(n) {
		limit = int64(n) + 1
	}
	text := c.subject(1 + int(limit)/64)
	c.Reserve(limit * int64(2+c.pattern.re.NumSubexp()))
	all := c.pattern.re.FindAllStringSubmatchIndex(text, int(limit))
	c.Spend(len(all) * (4 + c.pattern.re.NumSubexp()))
	if limit == 0 {
		return nil, exec.Value{}
	}
	found := c.matched(all != nil)
	c.Test(found, 1)
	return all, found
}

func (c regexpCall) findFirst(groups bool) {
	find := c.pattern.re.FindStringIndex
	if groups {
		find = c.pattern.re.FindStringSubmatchIndex
	}
	bounds := find(c.subject(1))
	found := c.matched(bounds != nil)
	if !c.Test(found, 1) {
		c.Return(exec.Value{Sym: found.Sym}) // the length is 0, as found is
		return
	}
	t := c.Func.Sig.Out[0]
	v := c.describe(t, bounds)
	if t.Kind == reflect.Slice && !t.Bytes() {
		v.Sym = c.Compute(term.Mul, found, exec.Int(v.Len())).Sym
	}
	c.Return(v)
}

func (c regexpCall) findAll(groups bool) {
	all, found := c.matches(c.Args[2].N)
	elem := c.Func.Sig.Out[0].Elem
	var list exec.Value
	if all != nil {
		const firstCapacity = 10
		list = c.MakeSlice(elem, 0, firstCapacity)
	}
	for _, bounds := range all {
		if !groups {
			bounds = bounds[:2]
		}
		list = c.Append(elem, list, c.NewSlice(elem, c.describe(elem, bounds)))
	}
	list.Sym = c.Compute(term.Mul, found, exec.Int(max(len(all), 1))).Sym
	c.Return(list)
}

// describe returns a match as a value of type t: its text, its bounds, or the texts of its groups.
func (c regexpCall) describe(t *exec.Type, bounds []int) exec.Value {
	switch {
	case t.Kind == reflect.String || t.Bytes():
		if bounds[0] < 0 {
			return exec.Value{}
		}
		return clipped(c.Cut(c.Args[1], bounds[0], bounds[1]))
	case t.Elem.Integer():
		v := c.MakeSlice(t.Elem, len(bounds), cap(bounds))
		for i, at := range bounds {
			c.Set(v.Element(t.Elem, i), exec.Int(at))
		}
		return v
	}
	v := c.MakeSlice(t.Elem, len(bounds)/2, len(bounds)/2)
	for i := range v.Len() {
		c.Set(v.Element(t.Elem, i), c.describe(t.Elem, bounds[2*i:]))
	}
	return v
}

// split returns the gaps between matches. An empty match at either end of the text makes no gap.
func (c regexpCall) split() {
	s, limit, elem := c.Args[1], c.Args[2].N, c.Basic(reflect.String)
	if limit == 0 {
		return
	}
	all, _ := c.matches(limit)
	if s.Len() == 0 && c.pattern.re.String() != "" {
		c.Return(c.NewSlice(elem, s))
		return
	}
	parts, from, to := c.MakeSlice(elem, 0, len(all)), 0, 0
	for _, bounds := range all {
		if int64(parts.Len()) == limit-1 && limit > 0 {
			break
		}
		if to = bounds[0]; bounds[1] > 0 {
			parts = c.Append(elem, parts, c.NewSlice(elem, c.Cut(s, from, to)))
		}
		from = bounds[1]
	}
	if to < s.Len() {
		parts = c.Append(elem, parts, c.NewSlice(elem, c.Cut(s, from, s.Len())))
	}
	c.Return(parts)
}

// replace puts what with returns in the place of each match.
func (c regexpCall) replace(with func(bounds []int) exec.Value) {
	s, elem := c.Args[1], c.Basic(reflect.Uint8)
	all, _ := c.matches(-1)
	var result exec.Value
	from := 0
	for _, bounds := range all {
		result = c.Append(elem, result, c.Cut(s, from, bounds[0]))
		result, from = c.Append(elem, result, with(bounds)), bounds[1]
	}
	if result = c.Append(elem, result, c.Cut(s, from, s.Len())); !onBytes(c.Call) {
		result = c.NewString(c.TextOf(result))
	}
	c.Return(result)
}

func (c regexpCall) replaceByLiteral() { c.replace(func([]int) exec.Value { return c.Args[2] }) }

func (c regexpCall) replaceByFunc() {
	c.replace(func(bounds []int) exec.Value {
		return c.CallValue(c.Args[2], c.Cut(c.Args[1], bounds[0], bounds[1]))[0]
	})
}

func (c regexpCall) replaceByTemplate() {
	text, template := c.TextOf(c.Args[1]).S, readText(c.Call, c.Args[2])
	if !strings.Contains(template, "$") {
		c.replaceByLiteral()
		return
	}
	c.replace(func(bounds []int) exec.Value { return c.expanded(template, text, bounds, bounds[1]-bounds[0]) })
}

// expanded fills in a template from groups of at most longest bytes.
func (c regexpCall) expanded(template, text string, bounds []int, longest int) exec.Value {
	references := strings.Count(template, "$")
	c.Spend(len(template) / 4)
	spendProduct(c.Call, references, len(bounds), 4)
	c.Reserve(int64(len(template)) + int64(references)*int64(longest))
	return c.String(string(c.pattern.re.ExpandString(nil, template, text, bounds)))
}

func (c regexpCall) expand() {
	template, text := readText(c.Call, c.Args[2]), readText(c.Call, c.Args[3])
	var bounds []int
	for _, v := range c.Elements(c.Args[4], c.Basic(reflect.Int)) {
		bounds = append(bounds, int(v.N))
	}
	for i := 0; i+1 < len(bounds); i += 2 {
		if bounds[i] >= 0 && (bounds[i] > bounds[i+1] || bounds[i+1] > len(text)) {
			// Whether this panics depends on the groups that the template names.
			c.Stop(exec.Unsupported, "a match of another text")
		}
	}
	c.Return(c.Append(c.Basic(reflect.Uint8), c.Args[1], c.expanded(template, text, bounds, len(text))))
}
