package dataflow

import "github.com/absvet/absvet/internal/abstract/lattice"

type (
	// May is a set of things that each hold on some path.
	May = lattice.Set
	// Must is a set of things that each hold on every path.
	Must = lattice.Dual[lattice.Set]
	// Definitions gives each variable the steps that may have assigned its value.
	Definitions = lattice.Map[May]
	// Assigned is the variables that have been assigned since their declaration,
	// First on some path and Second on every path.
	Assigned = lattice.Product[May, Must]
)

// LiveVariables finds the variables whose value may yet be read.
func LiveVariables(g *Graph) Solution[May] {
	return backward(g, func(i int, live May) May {
		switch s := &g.Steps[i]; s.Kind {
		case Read:
			return live.Join(lattice.SetOf(s.Var))
		case Write, Declare:
			return live.Minus(lattice.SetOf(s.Var))
		}
		return live
	})
}

// ReachingDefinitions finds the assignments that may have given each variable its value.
func ReachingDefinitions(g *Graph) Solution[Definitions] {
	return forward(g, func(i int, defs Definitions) Definitions {
		switch s := &g.Steps[i]; {
		case s.Kind == Declare:
			return defs.With(s.Var, May{})
		case s.Kind == Write && s.Var == Memory: // it changes only a part
			return defs.With(Memory, defs.At(Memory).Join(lattice.SetOf(i)))
		case s.Kind == Write:
			return defs.With(s.Var, lattice.SetOf(i))
		}
		return defs
	})
}

// InitialisedVariables finds the variables that may have been assigned, and those that must have been.
func InitialisedVariables(g *Graph) Solution[Assigned] {
	return forward(g, func(i int, a Assigned) Assigned {
		switch s := &g.Steps[i]; s.Kind {
		case Declare:
			v := lattice.SetOf(s.Var)
			a.First, a.Second.Of = a.First.Minus(v), a.Second.Of.Minus(v)
		case Write:
			v := lattice.SetOf(s.Var)
			a.First, a.Second.Of = a.First.Join(v), a.Second.Of.Join(v)
		}
		return a
	})
}

// AvailableExpressions finds the expressions whose current value has been computed on every path.
func AvailableExpressions(g *Graph) Solution[Must] { return forward(g, evaluated(g)) }

// VeryBusyExpressions finds the expressions that every path will compute before their value changes.
func VeryBusyExpressions(g *Graph) Solution[Must] { return backward(g, evaluated(g)) }

// evaluated adds an expression where it is certainly evaluated, and removes it where an operand changes.
func evaluated(g *Graph) transfer[Must] {
	users := make([]lattice.Set, len(g.Vars))
	for i, e := range g.Exprs {
		for v := range e.Operands.All() {
			users[v] = users[v].Join(lattice.SetOf(i))
		}
	}
	return func(i int, exprs Must) Must {
		switch s := &g.Steps[i]; {
		case s.Kind == Eval && !s.Optional:
			exprs.Of = exprs.Of.Join(lattice.SetOf(s.Expr))
		case s.Kind == Write || s.Kind == Declare:
			exprs.Of = exprs.Of.Minus(users[s.Var])
		}
		return exprs
	}
}
