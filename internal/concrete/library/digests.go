package library

import (
	"crypto"
	"crypto/hmac"
	_ "crypto/md5" // these register their algorithms
	_ "crypto/sha1"
	_ "crypto/sha256"
	_ "crypto/sha512"
	"hash"
	"hash/crc32"
	"reflect"

	"github.com/absvet/absvet/internal/concrete/exec"
)

// The cells of a hash.Hash. It keeps all that is written to it, and the host computes each sum.
const (
	digestInput = iota
	digestAlgorithm
	digestKeyed // it is an HMAC
	digestKey
)

// addDigests adds the common cryptographic hashes and the tables of CRC-32.
func (l *Library) addDigests() {
	for _, d := range []struct {
		algorithm   crypto.Hash
		pkg, suffix string // of New and Sum
	}{
		{crypto.MD5, "md5", ""}, {crypto.SHA1, "sha1", ""}, {crypto.SHA224, "sha256", "224"}, {crypto.SHA256, "sha256", "256"},
		{crypto.SHA384, "sha512", "384"}, {crypto.SHA512, "sha512", "512"},
	} {
		constructor := "New"
		if d.pkg != "sha"+d.suffix {
			constructor += d.suffix
		}
		l.define("crypto/"+d.pkg+".", map[string]exec.Native{
			constructor:      func(c *exec.Call) { c.Return(l.newDigest(c.Machine, d.algorithm, false, exec.Value{})) },
			"Sum" + d.suffix: func(c *exec.Call) { c.Return(sumOf(c, d.algorithm.New(), c.Args[0]).At(0)) },
		})
	}
	l.ignore("crypto.", "RegisterHash")
	l.define("crypto", map[string]exec.Native{
		".Hash.HashFunc":  func(c *exec.Call) { c.Return(c.Args[0]) },
		".Hash.String":    func(c *exec.Call) { c.Return(c.String(crypto.Hash(c.Args[0].N).String())) },
		".Hash.Size":      func(c *exec.Call) { c.Return(exec.Int(knownAlgorithm(c).Size())) },
		".Hash.Available": func(c *exec.Call) { c.Return(exec.Bool(c.Args[0].N != 0 && knownAlgorithm(c).Available())) },
		".Hash.New":       func(c *exec.Call) { c.Return(l.newDigest(c.Machine, knownAlgorithm(c), false, exec.Value{})) },
		"/hmac.Equal":     func(c *exec.Call) { c.Return(c.SameText(c.Args[0], c.Args[1])) },
		"/hmac.New": func(c *exec.Call) {
			t, inner := c.Unbox(c.CallValue(c.Args[0])[0])
			if t == nil || t != l.digest || c.Get(inner.At(digestKeyed)).N != 0 {
				c.Stop(exec.Unsupported, c.Func.Name)
			}
			c.Return(l.newDigest(c.Machine, crypto.Hash(c.Get(inner.At(digestAlgorithm)).N), true, c.String(readText(c, c.Args[1]))))
		},
	})
	l.define("hash/crc32.", map[string]exec.Native{
		"simpleMakeTable": makeCRCTable, "slicingMakeTable": makeCRCTable, "simpleUpdate": updateCRC, "slicingUpdate": updateCRC,
	})
}

// knownAlgorithm returns the receiver, a crypto.Hash.
func knownAlgorithm(c *exec.Call) crypto.Hash {
	if n := c.Args[0].N; n < int64(crypto.MD5) || n > int64(crypto.SHA512) {
		c.Stop(exec.Unsupported, c.Func.Name)
	}
	return crypto.Hash(c.Args[0].N)
}

func sumOf(c *exec.Call, h hash.Hash, input exec.Value) exec.Value {
	c.Spend(20)
	h.Write([]byte(readText(c, input)))
	return c.NewBytes(exec.Text{S: string(h.Sum(nil))})
}

func (l *Library) newDigest(m *exec.Machine, algorithm crypto.Hash, keyed bool, key exec.Value) exec.Value {
	if l.digest == nil {
		l.digest = newDigestType(m)
	}
	return m.Box(l.digest, m.Record(exec.Value{}, exec.Int(int(algorithm)), exec.Bool(keyed), key))
}

func newDigestType(m *exec.Machine) *exec.Type {
	integer, octet := m.Basic(reflect.Int), m.Basic(reflect.Uint8)
	octets := m.SliceOf(octet)
	t := m.NewType("crypto", "digest", m.PointerTo(m.Literal(exec.Structure{Kind: reflect.Struct})))
	host := func(c *exec.Call) hash.Hash {
		c.Spend(10)
		algorithm := crypto.Hash(m.Get(c.Args[0].At(digestAlgorithm)).N)
		if m.Get(c.Args[0].At(digestKeyed)).N == 0 {
			return algorithm.New()
		}
		return hmac.New(algorithm.New, []byte(readText(c, m.Get(c.Args[0].At(digestKey)))))
	}
	m.AddMethod(t, "Write", transferType(m), func(c *exec.Call) {
		input := c.Args[0].At(digestInput)
		m.Set(input, m.Append(octet, m.Get(input), c.Args[1]))
		c.Return(c.Args[1].Length())
	})
	m.AddMethod(t, "Sum", m.FuncOf([]*exec.Type{octets}, octets), func(c *exec.Call) {
		c.Return(m.Append(octet, c.Args[1], sumOf(c, host(c), m.Get(c.Args[0].At(digestInput)))))
	})
	m.AddMethod(t, "Reset", m.FuncOf(nil), func(c *exec.Call) { m.Set(c.Args[0].At(digestInput), exec.Value{}) })
	m.AddMethod(t, "Size", m.FuncOf(nil, integer), func(c *exec.Call) { c.Return(exec.Int(host(c).Size())) })
	m.AddMethod(t, "BlockSize", m.FuncOf(nil, integer), func(c *exec.Call) { c.Return(exec.Int(host(c).BlockSize())) })

	// A real hash has these too, so an assertion to their interfaces has to hold.
	unsupported := func(c *exec.Call) { m.Stop(exec.Unsupported, "the state of a hash") }
	m.AddMethod(t, "MarshalBinary", m.FuncOf(nil, octets, m.Error), unsupported)
	m.AddMethod(t, "AppendBinary", m.FuncOf([]*exec.Type{octets}, octets, m.Error), unsupported)
	m.AddMethod(t, "UnmarshalBinary", m.FuncOf([]*exec.Type{octets}, m.Error), unsupported)
	m.AddMethod(t, "Clone", m.FuncOf(nil, m.Named("hash", "Cloner"), m.Error), unsupported)
	return t
}

// makeCRCTable fills in the table for one byte at a time, which is all that updateCRC reads.
func makeCRCTable(c *exec.Call) {
	c.Spend(100)
	table := c.New(c.Func.Sig.Out[0].Elem)
	for i, entry := range crc32.MakeTable(uint32(c.Args[0].N)) {
		c.Set(table.At(int32(i)), exec.Value{N: int64(entry)})
	}
	c.Return(table)
}

func updateCRC(c *exec.Call) {
	sum, table := ^uint32(c.Args[0].N), c.Args[1]
	for _, b := range []byte(readText(c, c.Args[2])) {
		c.Dereference(table)
		sum = sum>>8 ^ uint32(c.Get(table.At(int32(b^byte(sum)))).N)
	}
	c.Return(exec.Value{N: int64(^sum)})
}
