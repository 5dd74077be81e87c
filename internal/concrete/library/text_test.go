package library_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/absvet/absvet/internal/concrete/concretetest"
	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
)

func TestTextAgreesWithCompiledCode(t *testing.T) { concretetest.AgreeOn(t, "testdata/text/*.go") }

// textRunner loads conditions on a string s, and returns a function that branches on one with s as input.
func textRunner(t *testing.T, conditions []string) func(i int, input string) (*term.Trace, exec.End) {
	t.Helper()
	var src strings.Builder
	src.WriteString(`package p
import ("bytes"; "encoding/hex"; "net/url"; "regexp"; "strconv"; "strings"; "unicode"; "unicode/utf8")
var _, _, _, _, _, _, _, _ = bytes.Cut, hex.Dump, url.Parse, regexp.Match, strconv.Itoa, strings.Cut, unicode.Is, utf8.Valid
func first[T, U any](v T, _ U) T { return v }
`)
	for i, cond := range conditions {
		fmt.Fprintf(&src, "func F%d(s string) { if %s { println() } }\n", i, cond)
	}
	p, err := concretetest.Load(src.String())
	if err != nil {
		t.Fatal(err)
	}
	m := p.Machine(new(strings.Builder))
	return func(i int, input string) (*term.Trace, exec.End) {
		return &m.Trace, m.Run(exec.Limits{Steps: 1_000_000, Cells: 1_000_000, Depth: 100}, func() {
			m.Trace.Reset()
			v, length := m.Trace.Declare(term.Domain{Hi: 100, Text: true}, term.Int64, int64(len(input)))
			text := exec.Text{S: input, Length: length}
			for at := range len(input) {
				text.Terms = append(text.Terms, m.Trace.Byte(v, at, input[at]))
			}
			m.Call(m.Find(p.Unit.Path, fmt.Sprint("F", i)), m.NewString(text))
		})
	}
}

// askedBy lists the questions and the bytes on which a term depends.
func askedBy(trace *term.Trace, id term.ID) []string {
	switch x := trace.Terms[id]; {
	case x.Op == term.Byte:
		return []string{fmt.Sprintf("Byte[%d]", x.Y)}
	case x.Op.Asks():
		q, name := trace.Questions[x.X], map[term.Op]string{
			term.Length: "Length", term.Is: "Is", term.Index: "Index", term.Last: "Last",
			term.Count: "Count", term.Words: "Words", term.Decimal: "Decimal", term.Accepts: "Accepts",
		}[x.Op]
		return []string{fmt.Sprintf("%s[%d:%d](%s)=%d", name, q.From, q.To, q.Text, x.Value)}
	case x.Op.Computed():
		return append(askedBy(trace, x.X), askedBy(trace, x.Y)...)
	}
	return nil
}

func TestTextRecordsQuestions(t *testing.T) {
	cases := []struct{ cond, input, want string }{
		{`strings.Contains(s, "=")`, "ab", "Index[0:2](=)=-1"},
		{`strings.Contains("<" + s, "=")`, "a=", "Index[0:2](=)=1"},
		{`bytes.LastIndexByte([]byte(s), '.') > 0`, "a.b.", "Last[0:4](.)=3"},
		{`strings.IndexAny(s, ",;") > 0`, "a;", "Index[0:2](;)=1"},
		{`strings.IndexByte("xyz", s[1]) >= 0`, "ab", "Is[1:2](x)=0"},
		{`strings.HasPrefix(s, "--")`, "abc", "Is[0:2](--)=0"},
		{`strings.HasSuffix(s, ".go")`, "", "Is[0:0](.go)=0"},
		{`len(strings.TrimPrefix(s, "v")) > 1`, "v12", "Length[1:3]()=2"},
		{`len(strings.Split(s, ",")) == 3`, "a,b", "Count[0:3](,)=1"},
		{`strings.SplitN(s, ",", 2)[1] == "x"`, "a,b,c", "Is[2:5](x)=0"},
		{`len(bytes.Fields([]byte(s))) > 0`, " a b", "Words[0:4]()=2"},
		{`strings.TrimSpace(s) == "x"`, "ab", "Is[0:2]( )=0"},
		{`strings.ToLower(s) == "on"`, "AB", "Is[0:2](on)=0"},
		{`strings.ReplaceAll(s, "-", "")[1] == 'x'`, "a-b", "Byte[2]"},
		{`strings.EqualFold("on", s)`, "ON", "Is[0:2](on)=1"},
		{`strings.Compare(s, "m") == 0`, "a", "Is[0:1](m)=0"},
		{`unicode.IsDigit(first(utf8.DecodeRuneInString(s)))`, "ab", "Byte[0]"},
		{`first(strconv.Atoi(s)) > 0`, "x", "Accepts[0:1](1)=0"},
		{`first(strconv.ParseUint(s[1:], 16, 8)) > 0`, "#1f", "Decimal[1:3](16)=31"},
		{`first(strconv.ParseFloat(s, 64)) > 0`, "2.5", "Decimal[0:3]()=2"},
		{`strings.Repeat("a", first(strconv.Atoi(s))) == ""`, "2", "Decimal[0:1]()=2"},
		{`first(url.Parse(s)) == nil`, "%", "Accepts[0:1](http://a/b)=0"},
		{`len(first(hex.DecodeString(s[1:]))) > 3`, "#00", "Accepts[1:3](00)=1"},
		{`regexp.MustCompile("^v[0-9]{2}(-[a-z]+)?$").MatchString(s)`, "x", "Accepts[0:1](v11)=0"},
		{`len(regexp.MustCompile("v(-[a-z]+)?").FindStringSubmatch(s)) > 0`, "v", "Is[0:1](v-a)=0"},
		{`regexp.MustCompile("=(.*)").FindStringSubmatch(s)[1] == "x"`, "a=bc", "Is[2:4](x)=0"},
	}
	var conditions []string
	for _, c := range cases {
		conditions = append(conditions, c.cond)
	}
	run := textRunner(t, conditions)
	for i, c := range cases {
		trace, end := run(i, c.input)
		var asked []string
		for _, d := range trace.Path {
			asked = append(asked, askedBy(trace, d.Cond)...)
		}
		if end.Why != exec.Returned || !slices.Contains(asked, c.want) || len(trace.Path) > 8 {
			t.Errorf("%s on %q: %v with %d decisions on %q, want a few, one on %s", c.cond, c.input, end.Why, len(trace.Path), asked, c.want)
		}
	}
}

func TestTextKeepsWithinLimits(t *testing.T) {
	conditions := []string{
		`strings.Repeat(s, 1<<40) == ""`,
		`strings.ReplaceAll(strings.Repeat(s, 1<<16), s, strings.Repeat(s, 1<<16)) == ""`,
		`strings.Join(make([]string, 1<<14), strings.Repeat(s, 1<<18)) == ""`,
		`strings.IndexAny(strings.Repeat("é", 1<<18), strings.Repeat("ü", 1<<18)) > 0`,
		`strconv.FormatFloat(1, 'f', 1<<40, 64) == ""`,
		`regexp.MustCompile(strings.Repeat("a{1000}", 1000)) == nil`,
		`regexp.MustCompile("(?i)" + strings.Repeat("[B-\\x{1E942}]", 1000)) == nil`,
		`regexp.MustCompile("(a?){1000}b").MatchString(strings.Repeat(s, 1<<16))`,
		`regexp.MustCompile("a*b|a").FindAllString(strings.Repeat(s, 1<<16), -1) == nil`,
		`regexp.MustCompile("a+").ReplaceAllString(strings.Repeat(s, 1<<11), strings.Repeat("$0", 1<<16)) == ""`,
	}
	run := textRunner(t, conditions)
	for i, cond := range conditions {
		if _, end := run(i, "a"); !slices.Contains([]exec.Why{exec.OutOfSteps, exec.OutOfMemory, exec.Unsupported}, end.Why) {
			t.Errorf("%s: the run ended: %v %s", cond, end.Why, end.Detail)
		}
	}
}
