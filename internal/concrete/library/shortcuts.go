package library

import (
	"strings"
	"time"

	"github.com/absvet/absvet/internal/concrete/exec"
)

// addShortcuts adds functions that programs call often, and whose bodies cost much or are missing.
func (l *Library) addShortcuts() {
	l.define("", map[string]exec.Native{
		"net/textproto.CanonicalMIMEHeaderKey": canonicalHeader,
		"time.Time.Format":                     func(c *exec.Call) { c.Return(formatTime(c, c.Args[1])) },
		"time.Time.AppendFormat": func(c *exec.Call) {
			c.Return(c.Append(c.Func.Sig.Out[0].Elem, c.Args[1], formatTime(c, c.Args[2])))
		},
		"mime.init":               initialiseMIME,
		"crypto/tls.Config.Clone": cloneConfig,
	})
	// Each routine in assembly has a twin in Go.
	for _, name := range []string{"addVV", "subVV", "addVW", "subVW", "lshVU", "rshVU", "shlVU", "shrVU", "mulAddVWW", "addMulVVW", "addMulVVWW"} {
		l.natives["math/big."+name] = func(c *exec.Call) {
			if twin := c.Find("math/big", name+"_g"); twin != nil {
				c.Return(c.Call(twin, c.Args...)...)
			} else {
				c.Decline()
			}
		}
	}
}

// canonicalHeader takes the keys that are made of letters, digits and hyphens and do not depend on the input.
func canonicalHeader(c *exec.Call) {
	key := c.TextOf(c.Args[0])
	c.Spend(len(key.S) / 4)
	unusual := func(r rune) bool {
		return r != '-' && (r < '0' || r > '9') && (r < 'a' || r > 'z') && (r < 'A' || r > 'Z')
	}
	if key.Terms != nil || key.Length != 0 || strings.ContainsFunc(key.S, unusual) {
		c.Decline()
		return
	}
	words := strings.Split(strings.ToLower(key.S), "-")
	for i, word := range words {
		if word != "" {
			words[i] = strings.ToUpper(word[:1]) + word[1:]
		}
	}
	c.Return(c.String(strings.Join(words, "-")))
}

// formatTime asks the receiver for its instant and its zone, and has the host format those.
func formatTime(c *exec.Call, layout exec.Value) exec.Value {
	ask := func(method string) []exec.Value { return callNamed(c.Machine, "time", "Time."+method, c.Args[0]) }
	zone := ask("Zone")
	c.Spend(layout.Len() * (1 + zone[0].Len()/32))
	t := time.Unix(ask("Unix")[0].N, ask("Nanosecond")[0].N).In(time.FixedZone(zone[0].Text(), int(zone[1].N)))
	return c.String(t.Format(layout.Text()))
}

// initialiseMIME builds the table of extensions once, and not in every run. The system adds nothing to it.
func initialiseMIME(c *exec.Call) {
	hook, sig := c.Variable("mime", "osInitMime")
	if sig == nil {
		c.Decline()
		return
	}
	c.Set(hook, c.NewFunc("mime.osInitMime", sig, func(*exec.Call) {}).Value())
	callNamed(c.Machine, "mime", "TypeByExtension", c.String(".html"))
}

func cloneConfig(c *exec.Call) {
	if t := c.Func.Recv; !c.Test(c.Equal(t, c.Args[0], exec.Value{}), 0) {
		clone := c.New(t.Elem)
		c.Store(clone, t.Elem, c.Args[0])
		c.Return(clone)
	}
}
