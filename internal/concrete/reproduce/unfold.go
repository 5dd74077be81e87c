package reproduce

import (
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
)

// width is the length from which a composite literal gets a line for each element.
const width = 80

// unfold breaks the long literals of a statement into lines, which gofmt then indents.
func unfold(statement string) string {
	const head = "package p; func _() { "
	src := head + statement + " }"
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "", src, parser.SkipObjectResolution)
	if err != nil {
		return statement
	}
	type insertion struct {
		at   int
		text string
	}
	var insertions []insertion
	insert := func(pos token.Pos, text string) {
		insertions = append(insertions, insertion{fset.Position(pos).Offset - len(head), text})
	}
	for n := range ast.Preorder(file) {
		if lit, ok := n.(*ast.CompositeLit); ok && lit.Rbrace-lit.Lbrace > width {
			for _, element := range lit.Elts {
				insert(element.Pos(), "\n")
			}
			insert(lit.Rbrace, ",\n")
		}
	}
	slices.SortFunc(insertions, func(a, b insertion) int { return b.at - a.at })
	for _, in := range insertions {
		statement = statement[:in.at] + in.text + statement[in.at:]
	}
	return statement
}
