package library

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/absvet/absvet/internal/concrete/exec"
)

// maxWidth is the greatest width or precision that fmt takes.
const maxWidth = 1_000_000

// A directive is what stands between a percent sign and its verb.
type directive struct {
	flags                  string
	width, precision       int
	hasWidth, hasPrecision bool
	goSyntax, fieldNames   bool // it is %#v, %+v; then flags lacks that sign
}

func (d directive) has(flag byte) bool { return strings.IndexByte(d.flags, flag) >= 0 }

func (d directive) without(flags string) directive {
	for _, flag := range flags {
		d.flags = strings.ReplaceAll(d.flags, string(flag), "")
	}
	return d
}

// spell returns the directive for the host's fmt.
func (d directive) spell(verb rune) string {
	s := "%" + d.flags
	if d.goSyntax && verb == 'v' {
		s += "#"
	}
	if d.width > 0 {
		s += strconv.Itoa(d.width)
	}
	if d.hasPrecision {
		s += "." + strconv.Itoa(d.precision)
	}
	return s + string(verb)
}

// A formatReader reads a format, and keeps track of which operand is next.
type formatReader struct {
	*printer
	rest     string
	operands []exec.Value
	next     int
	indexed  bool // some directive has named its operand
	badIndex bool // this one has, wrongly
}

func (p *printer) printf(format exec.Text, operands []exec.Value) {
	r := formatReader{printer: p, rest: format.S, operands: operands}
	p.Spend(len(format.S) / 16)
	for r.rest != "" {
		literal, rest, found := strings.Cut(r.rest, "%")
		text := exec.Text{S: literal}
		if format.Terms != nil && literal != "" {
			text.Terms = format.Terms[len(format.S)-len(r.rest):][:len(literal)]
		}
		if len(literal) == len(format.S) {
			text.Length = format.Length
		}
		p.writeText(text)
		if r.rest = rest; found {
			r.readDirective()
			r.readVerb()
		}
	}
	if p.directive = (directive{}); r.indexed || r.next >= len(operands) {
		return
	}
	separator := "%!(EXTRA "
	for _, v := range operands[r.next:] {
		p.write(separator)
		if t, _ := p.Unbox(v); t != nil {
			p.write(typeString(t) + "=")
		}
		p.printOperand(v, 'v')
		separator = ", "
	}
	p.write(")")
}

func (r *formatReader) accept(prefix string) (found bool) {
	r.rest, found = strings.CutPrefix(r.rest, prefix)
	return found
}

func (r *formatReader) readDirective() {
	r.Spend(2)
	rest := strings.TrimLeft(r.rest, "#0+- ")
	r.directive, r.rest, r.badIndex = directive{flags: r.rest[:len(r.rest)-len(rest)]}, rest, false
	d := &r.directive
	indexed := r.readIndex()
	if r.accept("*") {
		if d.width, d.hasWidth = r.numberOperand(); !d.hasWidth {
			r.write("%!(BADWIDTH)")
		} else if d.width < 0 {
			d.width, d.flags = -d.width, d.without("0").flags+"-"
		}
		indexed = false
	} else if d.width, d.hasWidth, r.rest = leadingNumber(r.rest); indexed && d.hasWidth {
		r.badIndex = true
	}
	if len(r.rest) > 1 && r.accept(".") {
		r.badIndex = r.badIndex || indexed
		if indexed = r.readIndex(); r.accept("*") {
			if d.precision, d.hasPrecision = r.numberOperand(); !d.hasPrecision || d.precision < 0 {
				d.precision, d.hasPrecision = 0, false
				r.write("%!(BADPREC)")
			}
			indexed = false
		} else {
			d.precision, _, r.rest = leadingNumber(r.rest)
			d.hasPrecision = true
		}
	}
	if !indexed {
		r.readIndex()
	}
}

// leadingNumber cuts the digits from the start of s. A number that is far too large takes all of s with it.
func leadingNumber(s string) (n int, found bool, rest string) {
	for ; s != "" && s[0] >= '0' && s[0] <= '9'; s = s[1:] {
		if n > maxWidth {
			return 0, false, ""
		}
		n, found = n*10+int(s[0]-'0'), true
	}
	return n, found, s
}

// readIndex reads the number of an operand in brackets, and reports whether there was one.
func (r *formatReader) readIndex() bool {
	if !r.accept("[") {
		return false
	}
	r.indexed = true
	r.Spend(len(r.rest) / 64)
	inside, rest, closed := strings.Cut(r.rest, "]")
	if !closed || len(r.rest) < 2 {
		r.badIndex = true
		return false
	}
	r.rest = rest
	n, found, junk := leadingNumber(inside)
	if found = found && junk == ""; found && n >= 1 && n <= len(r.operands) {
		r.next = n - 1
	} else {
		r.badIndex = true
	}
	return found
}

// numberOperand takes the operand of a star.
func (r *formatReader) numberOperand() (int, bool) {
	if r.next >= len(r.operands) {
		return 0, false
	}
	t, v := r.Unbox(r.operands[r.next])
	r.next++
	if t == nil || !t.Integer() || v.N > maxWidth || v.N < -maxWidth || v.N < 0 && !t.Shape.Signed {
		return 0, false
	}
	return int(v.N), true
}

func (r *formatReader) readVerb() {
	verb, size := utf8.DecodeRuneInString(r.rest)
	switch r.rest = r.rest[size:]; {
	case size == 0:
		r.write("%!(NOVERB)")
	case verb == '%':
		r.write("%")
	case r.badIndex:
		r.write("%!" + string(verb) + "(BADINDEX)")
	case r.next >= len(r.operands):
		r.write("%!" + string(verb) + "(MISSING)")
	default:
		if verb == 'w' {
			r.wrapped = append(r.wrapped, r.next)
		}
		if verb == 'v' || verb == 'w' {
			r.goSyntax, r.fieldNames = r.has('#'), r.has('+')
			r.directive = r.without("#+")
		}
		r.printOperand(r.operands[r.next], verb)
		r.next++
	}
}
