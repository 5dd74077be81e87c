package library

import (
	"reflect"
	"slices"
	"time"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
)

// A textFormat describes a parser that runs from its body. The body's branches, several for each
// byte, are replaced by one on whether the text is well-formed, and by wishes for telling texts.
type textFormat struct {
	arg    int      // the text
	sample string   // is well-formed
	others []string // have another shape, or are ill-formed where junk is not
	// A decoder yields this many bytes for that many of text.
	decoded, encoded int
}

// addFormats adds the parsers of addresses, times and encodings.
func (l *Library) addFormats() {
	const fullURL = "http://u:p@a:1/b/c?k=v#f"
	for name, f := range map[string]textFormat{
		"time.ParseDuration":      {sample: "1s", others: []string{"0", "-1s", "1ns"}},
		"net.ParseIP":             {sample: "1.2.3.4", others: []string{"::1"}},
		"net.ParseCIDR":           {sample: "10.0.0.0/8", others: []string{"::/0", "1.2.3.4/32"}},
		"net.ParseMAC":            {sample: "00:11:22:33:44:55", others: []string{"00:11:22:33:44:55:66:77"}},
		"net.SplitHostPort":       {sample: "a:1", others: []string{":", "[::1]:1"}},
		"net/netip.ParseAddr":     {sample: "1.2.3.4", others: []string{"::1"}},
		"net/netip.ParseAddrPort": {sample: "1.2.3.4:1", others: []string{"[::1]:1"}},
		"net/netip.ParsePrefix":   {sample: "10.0.0.0/8", others: []string{"::/0", "1.2.3.4/32"}},
		"net/url.Parse":           {sample: "http://a/b", others: []string{"%", "a", "http://a", fullURL}},
		"net/url.ParseRequestURI": {sample: "/a", others: []string{"http://a", fullURL}},
		"net/url.ParseQuery":      {sample: "k=v", others: []string{"%", "k=v", "k"}},
		"net/url.QueryUnescape":   {sample: "a", others: []string{"%"}},
		"net/url.PathUnescape":    {sample: "a", others: []string{"%"}},
		"net/mail.ParseAddress":   {sample: "a@b.c", others: []string{"A <a@b.c>"}},
		"mime.ParseMediaType":     {sample: "a/b", others: []string{"a", "a/b; k=v"}},

		"encoding/hex.DecodeString":             {sample: "00", others: []string{""}, decoded: 1, encoded: 2},
		"encoding/base32.Encoding.DecodeString": {arg: 1, sample: "AAAAAAAA", others: []string{""}, decoded: 5, encoded: 8},
		"encoding/base64.Encoding.DecodeString": {arg: 1, sample: "AAAA", others: []string{"", "YTpi"}, decoded: 3, encoded: 4}, // "a:b"
	} {
		l.natives[name] = f.parse
	}
	l.natives["time.Parse"], l.natives["time.ParseInLocation"] = parseByLayout, parseByLayout
}

func parseByLayout(c *exec.Call) {
	layout := c.Args[0]
	c.Spend(layout.Len())
	sample := time.Date(2001, time.February, 3, 4, 5, 6, 0, time.UTC).Format(layout.Text())
	textFormat{arg: 1, sample: sample}.parse(c)
}

func (f textFormat) parse(c *exec.Call) {
	text, start := c.Args[f.arg], len(c.Trace.Path)
	results, ok := c.Body()
	if !ok {
		c.Decline()
		return
	}
	if _, ok := c.Span(text); ok {
		kept := slices.DeleteFunc(c.Trace.Path[start:], func(d term.Decision) bool { return d.Role != term.Pick })
		c.Trace.Path = c.Trace.Path[:start+len(kept)]

		// The last result is an error, or else it is nil on failure.
		last := len(results) - 1
		if wellFormed(c, text, f.sample, results[last].Nil() == (c.Func.Sig.Out[last].Kind == reflect.Interface)) && f.encoded > 0 {
			results[0].Sym = f.decodedLength(c, text, results[0].Len()).Sym
		}
		for i, other := range f.others {
			wishText(c, text, other, 1+i)
		}
	}
	c.Return(results...)
}

// decodedLength returns n as a term in the length of the text, for as long as the padding stays.
func (f textFormat) decodedLength(c *exec.Call, text exec.Value, n int) exec.Value {
	groups := c.Compute(term.Quo, text.Length(), exec.Int(f.encoded))
	full := c.Compute(term.Mul, groups, exec.Int(f.decoded))
	return c.Compute(term.Add, full, exec.Value{N: int64(n) - full.N})
}
