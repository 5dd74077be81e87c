package dataflow

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/cfg"
)

// NewGraph returns the graph of an *ast.FuncDecl or *ast.FuncLit, and nil for
// any other node or a function without a body. A nested literal is not part of it.
func NewGraph(fn ast.Node, config Config) *Graph {
	var receiver *ast.FieldList
	var sig *ast.FuncType
	var body *ast.BlockStmt
	switch fn := fn.(type) {
	case *ast.FuncDecl:
		receiver, sig, body = fn.Recv, fn.Type, fn.Body
	case *ast.FuncLit:
		sig, body = fn.Type, fn.Body
	}
	if body == nil {
		return nil
	}
	b := &builder{
		Config: config, results: sig.Results,
		exprs: make(map[string]int), later: make(map[ast.Node]bool),
		graph: &Graph{Steps: []Step{entry: {}, exit: {}}},
	}
	b.graph.Vars, b.vars = trackedVars(fn, sig, config.Info)
	b.fields(Write, receiver)
	b.fields(Write, sig.Params)
	b.fields(Declare, sig.Results)
	b.blocks(cfg.New(body, b.mayReturn).Blocks)
	return b.graph
}

type builder struct {
	Config
	graph   *Graph
	results *ast.FieldList
	vars    map[types.Object]int
	exprs   map[string]int
	// later holds the targets of range and select statements. go/cfg lists them
	// before the statement, though they are assigned on entry to a body.
	later    map[ast.Node]bool
	last     int // the step that the next one follows
	start    int // the first step of the current statement
	optional bool
}

func (b *builder) mayReturn(call *ast.CallExpr) bool {
	return b.builtin(call) != "panic" && (b.NoReturn == nil || !b.NoReturn(call))
}

func (b *builder) add(s Step) {
	s.Optional = b.optional
	b.graph.Steps = append(b.graph.Steps, s)
	b.link(b.last, len(b.graph.Steps)-1)
	b.last = len(b.graph.Steps) - 1
}

func (b *builder) link(from, to int) {
	b.graph.Steps[from].Succs = append(b.graph.Steps[from].Succs, to)
}

func (b *builder) fields(kind Kind, list *ast.FieldList) {
	if list == nil {
		return
	}
	for _, field := range list.List {
		for _, name := range field.Names {
			b.store(name, Step{Kind: kind, Stmt: field})
		}
	}
}

func (b *builder) blocks(blocks []*cfg.Block) {
	first := len(b.graph.Steps) // block i starts at step first+i
	b.graph.Steps = append(b.graph.Steps, make([]Step, len(blocks))...)
	b.link(b.last, first)
	for _, block := range blocks {
		_, targets := implicitAssignment(block)
		for _, target := range targets {
			b.later[target] = true
		}
	}
	for i, block := range blocks {
		if !block.Live {
			continue
		}
		b.last = first + i
		b.start = len(b.graph.Steps)
		b.begin(block)
		for _, n := range block.Nodes {
			b.start = len(b.graph.Steps)
			b.statement(n)
		}
		for _, succ := range block.Succs {
			b.link(b.last, first+int(succ.Index))
		}
		if len(block.Succs) == 0 {
			b.link(b.last, exit)
		}
	}
}

// implicitAssignment returns what is assigned on entry to block, and by which statement.
func implicitAssignment(block *cfg.Block) (ast.Stmt, []ast.Expr) {
	switch s := block.Stmt.(type) {
	case *ast.RangeStmt:
		if block.Kind == cfg.KindRangeBody {
			return s, []ast.Expr{s.Key, s.Value}
		}
	case *ast.CommClause:
		if receive, ok := s.Comm.(*ast.AssignStmt); ok && block.Kind == cfg.KindSelectCaseBody {
			return receive, receive.Lhs
		}
	}
	return nil, nil
}

// begin adds the steps that come before the statements of block.
func (b *builder) begin(block *cfg.Block) {
	if s, ok := block.Stmt.(*ast.RangeStmt); ok && block.Kind == cfg.KindRangeLoop {
		switch b.Info.TypeOf(s.X).Underlying().(type) {
		case *types.Chan, *types.Signature, *types.Interface: // other code runs; the last is a type parameter
			b.clobber(s)
		}
	}
	stmt, targets := implicitAssignment(block)
	for _, target := range targets {
		if target != nil {
			b.address(target)
			b.store(target, Step{Kind: Write, Stmt: stmt})
		}
	}
	if block.Kind == cfg.KindForBody || block.Kind == cfg.KindRangeBody {
		b.add(Step{Kind: Enter, Node: block.Stmt})
	}
}

func (b *builder) statement(n ast.Node) {
	if b.later[n] {
		return
	}
	switch n := n.(type) {
	case ast.Expr:
		b.expr(n)
	case *ast.ExprStmt:
		b.expr(n.X)
	case *ast.SendStmt:
		b.all(n.Chan, n.Value)
		b.clobber(n)
	case *ast.GoStmt:
		b.launch(n.Call)
	case *ast.DeferStmt:
		b.launch(n.Call)
	case *ast.IncDecStmt:
		b.expr(n.X)
		b.store(n.X, Step{Kind: Write, Stmt: n})
	case *ast.AssignStmt:
		switch {
		case b.later[n.Lhs[0]]:
			b.all(n.Rhs...)
		case n.Tok == token.ASSIGN || n.Tok == token.DEFINE:
			b.assign(n, n.Lhs, n.Rhs)
		default:
			b.all(n.Lhs[0], n.Rhs[0])
			b.store(n.Lhs[0], Step{Kind: Write, Stmt: n})
		}
	case *ast.ValueSpec:
		names := make([]ast.Expr, len(n.Names))
		for i, name := range n.Names {
			names[i] = name
		}
		b.assign(n, names, n.Values)
	case *ast.ReturnStmt:
		b.all(n.Results...)
		if len(n.Results) == 0 {
			b.readResults(n)
		}
	}
}

// launch evaluates the operands of a call that runs elsewhere or later.
func (b *builder) launch(call *ast.CallExpr) {
	b.expr(call.Fun)
	b.all(call.Args...)
	b.clobber(call)
}

func (b *builder) readResults(ret *ast.ReturnStmt) {
	if b.results == nil {
		return
	}
	for _, field := range b.results.List {
		for _, name := range field.Names {
			if v := b.variable(name); v != Memory {
				b.add(Step{Kind: Read, Var: v, Node: ret})
			}
		}
	}
}

// assign evaluates all operands before it stores to any target, as Go does.
func (b *builder) assign(stmt ast.Node, targets, values []ast.Expr) {
	for _, target := range targets {
		b.address(target)
	}
	b.all(values...)
	for i, target := range targets {
		step := Step{Kind: Write, Stmt: stmt}
		switch len(values) {
		case 0:
			step.Kind = Declare
		case len(targets):
			step.Value = values[i]
		}
		b.store(target, step)
	}
}

// address evaluates the operands of an assignment's target.
func (b *builder) address(target ast.Expr) {
	if _, ok := ast.Unparen(target).(*ast.Ident); !ok {
		b.operands(ast.Unparen(target))
	}
}

func (b *builder) store(target ast.Expr, step Step) {
	name, _ := ast.Unparen(target).(*ast.Ident)
	if name != nil && name.Name == "_" {
		return
	}
	if step.Var, step.Node = b.variable(name), name; step.Var == Memory {
		b.clobber(target)
		return
	}
	step.Update = slices.ContainsFunc(b.graph.Steps[b.start:], func(s Step) bool { return s.Kind == Read && s.Var == step.Var })
	b.add(step)
}

func (b *builder) clobber(cause ast.Node) { b.add(Step{Kind: Write, Var: Memory, Node: cause}) }

// variable returns the index of what name denotes: Memory unless it is tracked.
func (b *builder) variable(name *ast.Ident) int { return b.vars[b.Info.ObjectOf(name)] }
