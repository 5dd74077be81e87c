// Package uninit finds variables that only some paths assign.
package uninit

import (
	"fmt"
	"go/ast"
	"go/types"

	"golang.org/x/tools/go/ast/inspector"

	"github.com/absvet/absvet/internal/abstract/dataflow"
	"github.com/absvet/absvet/internal/abstract/suspect"
	"github.com/absvet/absvet/internal/verdict"
)

// A variable is one that is declared without a value, and read where it may or may not have been assigned.
type variable struct {
	*types.Var
	info   *types.Info
	reads  []inspector.Cursor // all of them
	writes []inspector.Cursor
	early  []inspector.Cursor // the reads that may see the zero value
}

// Judge returns the verdicts of the check.
func Judge(q *suspect.Inquiry) (found []verdict.Verdict) {
	prog := q.Program
	cursors := make(map[ast.Node]inspector.Cursor)
	for c := range inspector.New(q.Program.Files).Root().Preorder((*ast.FuncDecl)(nil), (*ast.FuncLit)(nil), (*ast.RangeStmt)(nil)) {
		cursors[c.Node()] = c
	}
	for fn, g := range dataflow.Graphs(prog, q.Dataflow()) {
		for _, v := range partlyAssigned(g, cursors[fn.Syntax], q.Program.Info) {
			if v.reliesOnZero() {
				continue
			}
			read, level, why := v.assess()
			found = append(found, verdict.Verdict{
				Level: level, Evidence: "dataflow", Func: fn.Short, Pos: read.Pos(), End: read.End(),
				Message: fmt.Sprintf("%s is not assigned on every path, and may still be %s", v.Name(), zeroName(v.Type())),
				Trace:   []verdict.Step{{Pos: v.Pos(), Text: v.Name() + " is declared without a value"}, why},
			})
		}
	}
	return found
}

// partlyAssigned returns the variables of a var declaration, other than running
// totals, that some read may find either assigned or not.
func partlyAssigned(g *dataflow.Graph, fn inspector.Cursor, info *types.Info) (found []*variable) {
	vars := make([]*variable, len(g.Vars))
	for _, s := range g.Steps {
		if _, ok := s.Stmt.(*ast.ValueSpec); ok && s.Kind == dataflow.Declare {
			vars[s.Var] = &variable{Var: g.Vars[s.Var], info: info}
		}
	}
	cursors := make(map[ast.Node]inspector.Cursor)
	for c := range fn.Preorder((*ast.Ident)(nil)) {
		cursors[c.Node()] = c
	}
	assigned := dataflow.InitialisedVariables(g)
	for i, s := range g.Steps {
		v, before := vars[s.Var], assigned.Before[i]
		always := before.Second.Of.Has(s.Var)
		switch {
		case v == nil:
		case s.Kind == dataflow.Write && s.Update && !always:
			vars[s.Var] = nil
		case s.Kind == dataflow.Write:
			v.writes = append(v.writes, cursors[s.Node])
		case s.Kind == dataflow.Read:
			v.reads = append(v.reads, cursors[s.Node])
			if before.First.Has(s.Var) && !always {
				v.early = append(v.early, cursors[s.Node])
			}
		}
	}
	for _, v := range vars {
		if v != nil && len(v.early) > 0 {
			inSourceOrder(v.early)
			inSourceOrder(v.writes)
			found = append(found, v)
		}
	}
	return found
}

func zeroName(t types.Type) string {
	switch t := t.Underlying().(type) {
	case *types.Basic:
		if t.Info()&types.IsString != 0 {
			return "empty"
		}
		return "0"
	case *types.Struct, *types.Array:
		return "its zero value"
	}
	return "nil"
}
