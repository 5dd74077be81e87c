package suite

import (
	"golang.org/x/tools/go/analysis"

	"github.com/absvet/absvet/passes/bounds"
	"github.com/absvet/absvet/passes/constcond"
	"github.com/absvet/absvet/passes/deadstore"
	"github.com/absvet/absvet/passes/divzero"
	"github.com/absvet/absvet/passes/negarg"
	"github.com/absvet/absvet/passes/nilderef"
	"github.com/absvet/absvet/passes/overflow"
	"github.com/absvet/absvet/passes/poolescape"
	"github.com/absvet/absvet/passes/recompute"
	"github.com/absvet/absvet/passes/typeassert"
	"github.com/absvet/absvet/passes/typestate"
	"github.com/absvet/absvet/passes/uninit"
)

// A Check is an entry of the catalogue.
type Check struct {
	*analysis.Analyzer
	Optional bool // it runs only when named
}

// Catalogue returns all checks, in the order in which users see them.
func Catalogue() []Check {
	return []Check{
		{Analyzer: nilderef.Analyzer},
		{Analyzer: bounds.Analyzer},
		{Analyzer: divzero.Analyzer},
		{Analyzer: negarg.Analyzer},
		{Analyzer: overflow.Analyzer},
		{Analyzer: typeassert.Analyzer},
		{Analyzer: constcond.Analyzer},
		{Analyzer: typestate.Analyzer},
		{Analyzer: poolescape.Analyzer},
		{Analyzer: deadstore.Analyzer, Optional: true},
		{Analyzer: uninit.Analyzer, Optional: true},
		{Analyzer: recompute.Analyzer, Optional: true},
	}
}
