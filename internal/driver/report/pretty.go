package report

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/absvet/absvet/internal/engine/check"
	"github.com/absvet/absvet/internal/verdict"
)

// A style is the parameter of an ANSI graphics sequence.
type style string

const (
	bold  style = "1"
	faint style = "2"
	cyan  style = "36"
)

func levelStyle(l verdict.Level) style {
	return [...]style{
		verdict.Proved: "1;32", verdict.Unproven: "1;34", verdict.Possible: "1;33", verdict.Likely: "1;31", verdict.Sure: "1;35",
	}[l]
}

// A terminal writes for a person.
type terminal struct {
	*bufio.Writer
	r      *Report
	colour bool
}

func (t terminal) paint(s style, text string) string {
	if !t.colour {
		return text
	}
	return "\x1b[" + string(s) + "m" + text + "\x1b[0m"
}

// WritePretty writes each finding with its source line and trace, and then the closing line.
func (r *Report) WritePretty(w io.Writer, colour bool) error {
	t := terminal{bufio.NewWriter(w), r, colour}
	for i := range r.Findings {
		t.finding(&r.Findings[i])
		fmt.Fprintln(t)
	}
	fmt.Fprintln(t, t.paint(bold, r.Summary()))
	return t.Flush()
}

func (t terminal) finding(f *Finding) {
	fmt.Fprintf(t, "%s %s%s\n", t.paint(bold, t.r.where(f.Pos)+":"), printable(f.Message), t.paint(faint, check.Suffix(f.Check)))
	t.excerpt(f)
	shown := f.Pos
	for _, step := range f.Trace {
		fmt.Fprintf(t, "    %s %s\n", t.paint(cyan, t.r.where(step.Pos)+":"), printable(step.Text))
		if step.Pos.File != shown.File || step.Pos.Line != shown.Line {
			t.quote(step.Pos)
		}
		shown = step.Pos
	}
	if f.Fix != nil {
		fmt.Fprintf(t, "    %s %s\n", t.paint(cyan, "fix:"), printable(f.Fix.Message))
	}
}

// margin is how many characters of a long line are shown on each side of the operation.
const margin = 60

func show(text string) []rune { return []rune(printable(strings.ReplaceAll(text, "\t", "    "))) }

// head returns the first n characters of some source.
func head(source string, n int) string {
	text := show(source)
	if len(text) > n {
		return string(text[:n]) + "..."
	}
	return string(text)
}

// tail returns the last characters of the start of a line, without its indentation.
func tail(source string) string {
	text := show(strings.TrimLeft(source, " \t"))
	if len(text) > margin {
		return "..." + string(text[len(text)-margin:])
	}
	return string(text)
}

// quote writes the line of a step of a trace.
func (t terminal) quote(p Position) {
	before, after := t.r.split(p)
	if strings.TrimSpace(before) == "" {
		after = strings.TrimLeft(after, " \t")
	}
	if text := tail(before) + head(after, 2*margin); text != "" {
		fmt.Fprintf(t, "    %s %s\n", t.paint(faint, fmt.Sprintf("%6d |", p.Line)), text)
	}
}

// excerpt writes the line of f with its operation underlined.
func (t terminal) excerpt(f *Finding) {
	before, operation, after := t.r.span(f)
	if before+operation+after == "" {
		return
	}
	left := tail(before)
	operation = head(operation, margin)

	number := fmt.Sprintf("%6d", f.Pos.Line)
	fmt.Fprintf(t, "%s %s%s%s\n", t.paint(faint, number+" |"), left, t.paint(bold, operation), head(after, margin))
	underline := strings.Repeat("^", max(width(operation), 1)) + " " + f.Level.String()
	fmt.Fprintf(t, "%s %s%s\n", t.paint(faint, strings.Repeat(" ", len(number))+" |"),
		strings.Repeat(" ", width(left)), t.paint(levelStyle(f.Level), underline))
}

// width estimates how many cells of a terminal text takes.
func width(text string) int {
	cells := 0
	for _, c := range text {
		switch {
		case unicode.In(c, unicode.Mn, unicode.Me):
		case unicode.In(c, unicode.Han, unicode.Hangul), 0x3000 <= c && c <= 0x30ff, 0xff01 <= c && c <= 0xff60, 0x1f300 <= c && c <= 0x1faff:
			cells += 2 // ideographs, kana, full-width forms and emoji
		default:
			cells++
		}
	}
	return cells
}
