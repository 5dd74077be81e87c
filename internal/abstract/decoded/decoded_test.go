package decoded_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/absvet/absvet/internal/abstract/decoded"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/lower/lowertest"
)

func TestFind(t *testing.T) {
	prog := lowertest.Source(t, `package p

		type Decoder interface{ Decode(v any) error }

		type Node struct {
			Size     int
			Children map[string][]*Node
			Skipped  int "json:\"-\""
			hidden   int
			base
		}

		type base struct{ Version int }

		type Reply struct{ Code int }

		type Cycle []Cycle

		func Encode(v any)

		func Load(d Decoder) (all []Node, err error) { return all, d.Decode(&all) }

		func Answer(d Decoder) *Reply {
			d.Decode(new(Cycle))
			Encode(&Reply{})
			return nil
		}`)
	fields := decoded.Find(prog, func(*ir.Func) bool { return false })
	var names []string
	for field := range fields {
		names = append(names, field.Name())
	}
	if slices.Sort(names); strings.Join(names, " ") != "Children Size Version base" {
		t.Errorf("the decoded fields are %v", names)
	}
	if !fields.Returns(lowertest.Func(prog, "Load").Object) || fields.Returns(lowertest.Func(prog, "Answer").Object) {
		t.Error("Load, and Load alone, returns decoded data")
	}
}
