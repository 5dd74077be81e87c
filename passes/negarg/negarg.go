package negarg

import (
	_ "embed"

	"github.com/absvet/absvet/internal/engine/check"
)

//go:embed doc.go
var doc string

// Analyzer is the negarg check with the default options.
var Analyzer = check.New("negarg", doc)
