package model

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
)

// split yields every function that a file of contracts names, with its entry.
// Blank lines separate the entries, and comment lines may stand before one.
func split(text string) iter.Seq2[key, string] {
	return func(yield func(key, string) bool) {
		var paths []string
		for entry := range strings.SplitSeq(strings.ReplaceAll(text, "\r", ""), "\n\n") {
			for strings.HasPrefix(entry, "#") {
				_, entry, _ = strings.Cut(entry, "\n")
			}
			if list, ok := strings.CutPrefix(entry, "package "); ok {
				paths = strings.Fields(list)
				continue
			}
			names, _, _ := strings.Cut(entry, "(")
			for name := range strings.FieldsSeq(names) {
				k := key{name: name}
				if recv, method, ok := strings.Cut(name, "."); ok {
					k = key{recv: recv, name: method}
				}
				for _, k.path = range paths {
					if !yield(k, entry) {
						return
					}
				}
			}
		}
	}
}

// A scope holds the names that the heading of one entry declares.
type scope struct {
	args, results []string
}

// parse builds the contract that an entry describes.
func parse(entry string) (*Contract, error) {
	_, entry, _ = strings.Cut(entry, "(")
	args, entry, _ := strings.Cut(entry, ") (")
	results, entry, ok := strings.Cut(entry, ")")
	if !ok {
		return nil, errors.New("the heading lacks (arguments) (results)")
	}
	s := scope{strings.Split(args, ", "), strings.Split(results, ", ")}
	effect, body, _ := strings.Cut(entry, "\n")

	c := new(Contract)
	switch effect = strings.TrimSpace(effect); effect {
	case "":
	case "pure":
		c.Effect, c.Repeatable = Pure, true
	case "reads":
		c.Effect = Reads
	case "elements":
		c.Effect = Elements
	case "never":
		return c, nil
	default:
		return nil, fmt.Errorf("unknown effect %q", effect)
	}

	var always Case
	for line := range strings.Lines(body) {
		if err := s.clause(c, &always, strings.TrimSpace(line)); err != nil {
			return nil, fmt.Errorf("%q: %w", line, err)
		}
	}
	if len(c.Cases) == 0 {
		c.Cases = []Case{{}}
	}
	for i := range c.Cases {
		c.Cases[i].Conds = append(c.Cases[i].Conds, always.Conds...)
	}
	return c, nil
}

// clause adds one line of an entry's body to c, or to the conditions that always hold.
func (s scope) clause(c *Contract, always *Case, line string) error {
	keyword, rest, _ := strings.Cut(line, " ")
	var one Case
	switch keyword {
	case "sentinel":
		c.Sentinel = true
		return nil
	case "always":
		return s.conds(always, rest)
	case "case":
		err := s.conds(&one, rest)
		c.Cases = append(c.Cases, one)
		return err
	case "negarg", "bounds", "nilderef", "divzero":
		err := s.conds(&one, rest)
		for _, cond := range one.Conds {
			c.Requires = append(c.Requires, Requirement{keyword, cond})
		}
		return err
	case "fallible":
		return errors.Join(
			s.clause(c, always, fmt.Sprintf(`case err != nil; %s == nil strong "returns nil with an error"`, rest)),
			s.clause(c, always, fmt.Sprintf(`case err == nil; %s != nil`, rest)))
	}
	return errors.New("unknown keyword")
}

// conds adds conditions, separated by semicolons, to a case.
func (s scope) conds(c *Case, list string) error {
	for text := range strings.SplitSeq(list, "; ") {
		if i := slices.Index([]string{"absent", "present", "prefix", "suffix"}, text); i >= 0 {
			c.Match = Absent + Match(i)
			continue
		}
		cond, err := s.cond(text)
		if err != nil {
			return err
		}
		c.Conds = append(c.Conds, cond)
	}
	return nil
}

// cond parses: operand [+ operand] relation value [strength "note"].
func (s scope) cond(text string) (c Cond, err error) {
	text, note, marked := strings.Cut(text, ` "`)
	words := strings.Fields(text)
	if len(words) < 3 {
		return c, fmt.Errorf("%q is no comparison", text)
	}
	if marked {
		last := len(words) - 1
		i := slices.Index([]string{"weak", "strong", "parsed"}, words[last])
		if i < 0 {
			return c, errors.New("a note must follow a strength")
		}
		c.Evidence, c.Note, words = Weak+Strength(i), s.note(note), words[:last]
	}
	if c.X, err = s.operand(words[0]); err != nil {
		return c, err
	}
	if words[1] == "+" && len(words) > 3 {
		if c.Plus, err = s.operand(words[2]); err != nil {
			return c, err
		}
		words = words[2:]
	}
	err = s.compare(&c, words[1], words[2:])
	return c, err
}

// compare sets the relation and the right side of c.
func (s scope) compare(c *Cond, rel string, right []string) (err error) {
	switch value := strings.Join(right, " "); value {
	case "nil":
		rel += " nil"
	case "false":
	case "true":
		c.Off = 1
	default:
		if c.Off, err = strconv.ParseInt(value, 0, 64); err == nil {
			break
		}
		name, offset, _ := strings.Cut(value, " ")
		if c.Y, err = s.operand(name); err == nil && offset != "" {
			c.Off, err = strconv.ParseInt(strings.ReplaceAll(offset, " ", ""), 0, 64)
		}
	}
	switch rel {
	case "<":
		c.Rel, c.Off = LessEq, c.Off-1
	case "<=":
		c.Rel = LessEq
	case ">=":
		c.Rel = GreaterEq
	case "==":
		c.Rel = Equal
	case "!=":
		c.Rel = NotEqual
	case "== nil":
		c.Rel = Nil
	case "!= nil":
		c.Rel = NonNil
	default:
		return fmt.Errorf("unknown relation %q", rel)
	}
	return err
}

// operand parses name, len(name) or cap(name).
func (s scope) operand(text string) (Operand, error) {
	name, measure := text, Value
	if inner, ok := strings.CutPrefix(text, "len("); ok {
		name, measure = strings.TrimSuffix(inner, ")"), Len
	} else if inner, ok := strings.CutPrefix(text, "cap("); ok {
		name, measure = strings.TrimSuffix(inner, ")"), Cap
	}
	if i := slices.Index(s.args, name); i >= 0 {
		return Operand{Arg, i, measure}, nil
	}
	if i := slices.Index(s.results, name); i >= 0 {
		return Operand{Result, i, measure}, nil
	}
	return Operand{}, fmt.Errorf("%q is not in the heading", name)
}

// note numbers the arguments that a note names, and drops its closing quote.
func (s scope) note(text string) string {
	for i, name := range s.args {
		text = strings.ReplaceAll(text, "{"+name+"}", "{"+strconv.Itoa(i)+"}")
	}
	return strings.TrimSuffix(text, `"`)
}
