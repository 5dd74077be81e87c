package library

import (
	"encoding/binary"
	"hash/crc32"
	"hash/fnv"
	"reflect"

	"github.com/absvet/absvet/internal/concrete/exec"
)

// addHashing adds the hashes that the runtime computes, and the commonest checksum.
// A program cannot count on the values of the former, so any hash will do.
func (l *Library) addHashing() {
	l.natives["hash/crc32.ChecksumIEEE"] = func(c *exec.Call) {
		c.Return(exec.Value{N: int64(crc32.ChecksumIEEE([]byte(readText(c, c.Args[0]))))})
	}
	ofText := func(c *exec.Call) { c.Return(seededHash(c.Args[1].N, readText(c, c.Args[0]))) }
	l.natives["hash/maphash.rthash"], l.natives["hash/maphash.rthashString"] = ofText, ofText
	l.natives["hash/maphash.comparableHash"] = hashComparable
	l.natives["internal/abi.EscapeNonString"] = func(*exec.Call) {}
}

func seededHash(seed int64, text string) exec.Value {
	if text == "" {
		return exec.Value{N: seed}
	}
	h := fnv.New64a()
	h.Write(append(binary.LittleEndian.AppendUint64(nil, uint64(seed)), text...))
	return exec.Value{N: int64(h.Sum64())}
}

// hashComparable tells apart strings, integers and pointers. All values of another type collide.
func hashComparable(c *exec.Call) {
	v, seed := c.Args[0], c.Field(c.Args[1], c.Func.Sig.In[1], 0).N
	var word uint64
	switch t := c.Func.Sig.In[0]; {
	case t.Kind == reflect.String:
		c.Return(seededHash(seed, readText(c, v)))
		return
	case t.Kind == reflect.Pointer:
		word = v.Address()
	case t.Integer():
		word = uint64(v.N)
	}
	c.Return(seededHash(seed, string(binary.LittleEndian.AppendUint64(nil, word))))
}
