package library

import (
	"math/rand"
	"reflect"

	"github.com/absvet/absvet/internal/concrete/exec"
)

// An entropy is the source of all that is random. Every run draws the same numbers.
type entropy struct {
	initialising, running uint64 // how many have been drawn
	reader                *exec.Type
}

func (e *entropy) draw(m *exec.Machine) uint64 {
	if m.Initialising() {
		e.initialising++
		return scramble(^e.initialising)
	}
	if e.running++; e.running == 1 {
		m.AfterRun(func() { e.running = 0 })
	}
	return scramble(e.running)
}

// scramble is the output function of SplitMix64.
func scramble(x uint64) uint64 {
	x *= 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// read fills the byte slice that is the last argument.
func (e *entropy) read(c *exec.Call) {
	b := c.Args[len(c.Args)-1]
	c.Spend(b.Len() / 2)
	for i := range int32(b.Len()) {
		c.Set(b.At(i), exec.Int(int(byte(e.draw(c.Machine)))))
	}
	c.Return(b.Length())
}

// newReader returns the value of crypto/rand.Reader.
func (e *entropy) newReader(m *exec.Machine) exec.Value {
	if e.reader == nil {
		e.reader = m.NewType("crypto/rand", "reader", m.Literal(exec.Structure{Kind: reflect.Struct}))
		m.AddMethod(e.reader, "Read", transferType(m), e.read)
	}
	return m.Box(e.reader, exec.Value{})
}

// transferType returns the signature of Read and Write.
func transferType(m *exec.Machine) *exec.Type {
	return m.FuncOf([]*exec.Type{m.SliceOf(m.Basic(reflect.Uint8))}, m.Basic(reflect.Int), m.Error)
}

func (l *Library) addRandom() {
	e := &l.entropy
	word := func(c *exec.Call) { c.Return(exec.Value{N: c.Func.Sig.Out[0].Shape.Wrap(int64(e.draw(c.Machine)))}) }
	l.natives["hash/maphash.runtime_rand"] = word
	for _, pkg := range []string{"math/rand", "math/rand/v2", "net", "os"} {
		l.natives[pkg+".runtime_rand"] = word
	}
	l.define("", map[string]exec.Native{
		"math/rand.rngSource.Seed": seedSource,
		"crypto/rand.Read":         e.read,
		"crypto/rand.Int":          e.bigInt,
		"crypto/rand.Text": func(c *exec.Call) {
			const base32 = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567"
			var text [26]byte
			for i := range text {
				text[i] = base32[e.draw(c.Machine)%32]
			}
			c.Return(c.String(string(text[:])))
		},
	})
}

// seedSource gives a source of math/rand the state that its seed would. The generator adds one
// word of its state to another and returns the sum, so a full round of the host's output is
// a later state, from which subtraction leads back to the first.
func seedSource(c *exec.Call) {
	const words, lag = 607, 273
	c.Spend(200)
	host := rand.New(rand.NewSource(c.Args[1].N))
	var state [words]uint64
	fed := func(step int) int { return (2*words - lag - 1 - step) % words }
	for step := range words {
		state[fed(step)] = host.Uint64()
	}
	for step := words - 1; step >= 0; step-- {
		state[fed(step)] -= state[words-1-step]
	}
	vec := receiverStructure(c).set("tap", exec.Int(0)).set("feed", exec.Int(words-lag)).field("vec")
	for i := words - 1; i >= 0; i-- {
		c.Set(vec.p.At(int32(i)), exec.Value{N: int64(state[i])})
	}
}

func (e *entropy) bigInt(c *exec.Call) {
	m, limit := c.Machine, c.Args[1]
	if callNamed(m, "math/big", "Int.Sign", limit)[0].N <= 0 {
		m.PanicText("crypto/rand: argument to Int is <= 0")
	}
	if t, _ := m.Unbox(c.Args[0]); t == nil || t != e.reader {
		m.Stop(exec.Unsupported, c.Func.Name)
	}
	n := e.draw(m)
	if callNamed(m, "math/big", "Int.IsUint64", limit)[0].N != 0 {
		n %= uint64(callNamed(m, "math/big", "Int.Uint64", limit)[0].N)
	}
	c.Return(callNamed(m, "math/big", "Int.SetUint64", m.New(c.Func.Sig.Out[0].Elem), exec.Value{N: int64(n)})[0])
}
