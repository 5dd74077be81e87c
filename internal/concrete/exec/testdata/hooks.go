// The parser reaches the scanner through a variable of a third package, which the scanner's init function sets.
package main

import (
	"go/parser"
	"go/token"
)

func main() {
	_, err := parser.ParseFile(token.NewFileSet(), "input.go", "`", 0)
	println(err.Error())
}
