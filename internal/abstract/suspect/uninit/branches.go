package uninit

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/inspector"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// gap looks for a switch, or a chain of if statements, in which several
// branches assign v, and returns the way through it that does not. It also says
// whether that way looks overlooked, and not impossible or intended.
func (v *variable) gap() (gap *verdict.Step, overlooked bool) {
	for c := range v.writes[0].Enclosing((*ast.IfStmt)(nil), (*ast.SwitchStmt)(nil), (*ast.TypeSwitchStmt)(nil)) {
		if c.Node().Pos() < v.Pos() {
			break
		}
		arms, complete := branches(c.Node())
		idle := slices.DeleteFunc(slices.Clone(arms), v.assignedIn)
		if len(arms)-len(idle) < 2 {
			continue
		}
		switch idle = slices.DeleteFunc(idle, leaves); {
		case len(idle) == 1:
			text := "this branch does not assign " + v.Name() + ", though the others do"
			return &verdict.Step{Pos: idle[0].Pos(), Text: text}, v.breaksPattern(idle[0], arms)
		case len(idle) == 0 && !complete:
			text := v.Name() + " is not assigned when no branch of this statement is taken"
			return &verdict.Step{Pos: c.Node().Pos(), Text: text}, v.isOpen(c)
		}
	}
	return nil, false
}

// breaksPattern reports whether the idle arm is shorter than those that assign
// v, and yet sets a variable, other than an error, that goes with v in them all.
func (v *variable) breaksPattern(idle ast.Stmt, arms []ast.Stmt) bool {
	own := v.targets(idle)
	return slices.ContainsFunc(own, func(companion types.Object) bool {
		return !ir.IsError(companion.Type()) && !slices.ContainsFunc(arms, func(arm ast.Stmt) bool {
			others := v.targets(arm)
			return v.assignedIn(arm) && (len(others) <= len(own) || !slices.Contains(others, companion))
		})
	})
}

// targets returns the variables that the statements of arm assign directly.
func (v *variable) targets(arm ast.Stmt) (vars []types.Object) {
	for _, s := range statements(arm) {
		if s, ok := s.(*ast.AssignStmt); ok {
			for _, target := range s.Lhs {
				if name, ok := target.(*ast.Ident); ok && v.info.Uses[name] != nil {
					vars = append(vars, v.info.Uses[name])
				}
			}
		}
	}
	return vars
}

// isOpen reports whether nothing restricts what a branching statement decides
// on. That must be a parameter which the function has not looked at before,
// and be free text, come from other packages, or have a constant with no case.
// Fields and computed values were usually validated or masked elsewhere.
func (v *variable) isOpen(stmt inspector.Cursor) bool {
	var subject *types.Var
	for c := range stmt.Preorder((*ast.Ident)(nil)) {
		if used, ok := v.info.Uses[c.Node().(*ast.Ident)].(*types.Var); ok {
			if _, selected := c.Parent().Node().(*ast.SelectorExpr); !selected {
				subject = used
			}
			break
		}
	}
	if subject == nil || subject.Kind() != types.ParamVar && subject.Kind() != types.RecvVar {
		return false
	}
	exported := false
	for fn := range stmt.Enclosing((*ast.FuncDecl)(nil)) {
		exported = fn.Node().(*ast.FuncDecl).Name.IsExported()
		for c := range fn.Preorder((*ast.Ident)(nil)) {
			if name := c.Node().(*ast.Ident); name.Pos() < stmt.Node().Pos() && v.info.Uses[name] == subject {
				return false
			}
		}
	}
	if constants := constantsOf(subject.Type()); len(constants) > 0 {
		return v.omitsConstant(stmt, constants)
	}
	s, ok := stmt.Node().(*ast.SwitchStmt)
	if ok && s.Tag != nil {
		_, plain := s.Tag.(*ast.Ident)
		return (exported && plain) || zeroName(v.info.TypeOf(s.Tag)) == "empty"
	}
	return zeroName(subject.Type()) == "empty"
}

// omitsConstant reports whether stmt fails to mention one of the constants. Zero often means "invalid", and does not count.
func (v *variable) omitsConstant(stmt inspector.Cursor, constants []*types.Const) bool {
	listed := map[string]bool{"0": true}
	for c := range stmt.Preorder((*ast.Ident)(nil)) {
		if used, ok := v.info.Uses[c.Node().(*ast.Ident)].(*types.Const); ok && types.Identical(used.Type(), constants[0].Type()) {
			listed[used.Val().ExactString()] = true
		}
	}
	return slices.ContainsFunc(constants, func(c *types.Const) bool { return !listed[c.Val().ExactString()] })
}

func (v *variable) assignedIn(arm ast.Stmt) bool {
	return slices.ContainsFunc(v.writes, func(w inspector.Cursor) bool {
		return arm.Pos() <= w.Node().Pos() && w.Node().End() <= arm.End()
	})
}

// branches returns the arms of a switch or if statement, and whether one of them is always taken.
func branches(stmt ast.Node) (arms []ast.Stmt, complete bool) {
	switch s := stmt.(type) {
	case *ast.IfStmt:
		arms, complete = branches(s.Else)
		return append([]ast.Stmt{s.Body}, arms...), complete
	case *ast.BlockStmt:
		return []ast.Stmt{s}, true
	case *ast.SwitchStmt:
		arms = s.Body.List
	case *ast.TypeSwitchStmt:
		arms = s.Body.List
	}
	return arms, slices.ContainsFunc(arms, func(arm ast.Stmt) bool { return arm.(*ast.CaseClause).List == nil })
}

func statements(arm ast.Stmt) []ast.Stmt {
	if clause, ok := arm.(*ast.CaseClause); ok {
		return clause.Body
	}
	return arm.(*ast.BlockStmt).List
}

// leaves reports whether arm ends in a jump or a panic.
func leaves(arm ast.Stmt) bool {
	list := statements(arm)
	if len(list) == 0 {
		return false
	}
	switch last := list[len(list)-1].(type) {
	case *ast.ReturnStmt, *ast.BranchStmt:
		return true
	case *ast.ExprStmt:
		call, ok := last.X.(*ast.CallExpr)
		return ok && types.ExprString(call.Fun) == "panic"
	}
	return false
}

// isEnum reports whether t has a named constant for zero, which then reads as the default choice.
func isEnum(t types.Type) bool {
	return slices.ContainsFunc(constantsOf(t), func(c *types.Const) bool { return c.Val().ExactString() == "0" })
}

// constantsOf returns the constants of type t that its package declares.
func constantsOf(t types.Type) (all []*types.Const) {
	named, ok := types.Unalias(t).(*types.Named)
	if !ok || named.Obj().Pkg() == nil {
		return nil
	}
	scope := named.Obj().Pkg().Scope()
	for _, name := range scope.Names() {
		if c, ok := scope.Lookup(name).(*types.Const); ok && types.Identical(c.Type(), t) {
			all = append(all, c)
		}
	}
	return all
}
