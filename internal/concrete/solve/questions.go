package solve

import (
	"strconv"
	"strings"

	"github.com/absvet/absvet/internal/concrete/term"
)

func base(q term.Question) int {
	n, _ := strconv.Atoi(q.Text)
	if n < 2 || n > 36 {
		return 10
	}
	return n
}

// answer asks a question again, of the text as it is drafted.
func (s *Solver) answer(t *term.Term) (int64, bool) {
	q := s.Trace.Questions[t.X]
	d := s.draftOf(q.Var)
	if d == nil || q.From < 0 || q.To > len(d.old) || q.From > q.To {
		return t.Value, true
	}
	from := d.moved(q.From, false)
	text := d.text[from:max(from, d.moved(q.To, true))]
	if text == d.old[q.From:q.To] {
		return t.Value, true
	}
	switch t.Op {
	case term.Length:
		return int64(len(text)), true
	case term.Is:
		return term.Truth(text == q.Text), true
	case term.Index:
		return int64(strings.Index(text, q.Text)), true
	case term.Last:
		return int64(strings.LastIndex(text, q.Text)), true
	case term.Count:
		return int64(strings.Count(text, q.Text)), true
	case term.Words:
		return int64(len(strings.Fields(text))), true
	case term.Decimal:
		n, err := strconv.ParseInt(text, base(q), 64)
		return n, err == nil
	}
	return 1, text == q.Text
}

// rewrite edits a span so that a question about it gets the answer n.
func (s *Solver) rewrite(t *term.Term, n int64) bool {
	q := s.Trace.Questions[t.X]
	whole, _ := s.Input.Text(q.Var)
	if q.From < 0 || q.To > len(whole) || q.From > q.To || n > s.Trace.Domains[q.Var].Hi && t.Op != term.Decimal {
		return false
	}
	text := whole[q.From:q.To]
	put := func(from, to int, text string) bool { return s.replace(q.Var, q.From+from, q.From+to, text) }
	switch t.Op {
	case term.Length:
		now, _ := s.answer(t)
		return s.resize(q.Span, n-now)
	case term.Is, term.Accepts:
		if n != 0 {
			return n == 1 && put(0, len(text), q.Text)
		}
		return put(0, len(text), [...]string{"?", "", text + "?", "a"}[s.choose(4)])
	case term.Decimal:
		return put(0, len(text), strconv.FormatInt(n, base(q)))
	case term.Words:
		return s.rewriteWords(text, int(n), put)
	case term.Count:
		return s.rewriteCount(text, q.Text, int(n), put)
	}
	switch at := int(t.Value); {
	case n < -1:
		return false
	case n == -1:
		return s.rewriteCount(text, q.Text, 0, put)
	case at >= 0 && at <= len(text):
		return s.resize(term.Span{Var: q.Var, From: q.From, To: q.From + at}, n-t.Value)
	case int(n) <= len(text):
		return put(int(n), int(n), q.Text)
	}
	return put(len(text), len(text), strings.Repeat("a", int(n)-len(text))+q.Text)
}

func (s *Solver) rewriteCount(text, sep string, n int, put func(from, to int, text string) bool) bool {
	have := strings.Count(text, sep)
	switch {
	case n < 0 || sep == "":
		return false
	case n >= have:
		return put(len(text), len(text), strings.Repeat(sep+[...]string{"1", "a", ""}[s.choose(3)], n-have))
	}
	// Either all from the first one too many goes, or just those too many.
	parts := strings.SplitN(text, sep, n+2)
	from := len(text) - len(parts[n+1]) - len(sep)
	return put(from, len(text), [...]string{"", strings.ReplaceAll(parts[n+1], sep, "")}[s.choose(2)])
}

func (s *Solver) rewriteWords(text string, n int, put func(from, to int, text string) bool) bool {
	words := strings.Fields(text)
	switch {
	case n < 0:
		return false
	case n >= len(words):
		return put(len(text), len(text), strings.Repeat(" 1", n-len(words)))
	}
	end := 0
	for _, w := range words[:n] {
		end += strings.Index(text[end:], w) + len(w)
	}
	if n == 0 {
		return put(0, len(text), [...]string{" ", ""}[s.choose(2)])
	}
	return put(end, len(text), [...]string{"", " "}[s.choose(2)])
}
