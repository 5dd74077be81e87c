package whole

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/absvet/absvet/internal/abstract/callgraph"
	"github.com/absvet/absvet/internal/abstract/pointsto"
	"github.com/absvet/absvet/internal/ir/lower"
)

const pointstoUsage = `usage: absvet pointsto [flags] FILE:LINE:COL [FILE:LINE:COL]

Prints the allocation sites that the expression at a position may point to.
Given two positions, it also says whether they may alias, and whether the
structures that they reach are disjoint.
`

// answers are the output of "absvet pointsto".
type answers struct {
	Queries  []answer `json:"queries"`
	MayAlias *bool    `json:"may_alias,omitempty"`
	Disjoint *bool    `json:"disjoint,omitempty"`
}

type answer struct {
	position
	Expr      string `json:"expr"`
	Type      string `json:"type"`
	Reachable bool   `json:"reachable"`
	PointsTo  []site `json:"points_to"`
}

// PointsTo runs "absvet pointsto" on the arguments after the command's name,
// and returns the exit code: 2 after any error.
func PointsTo(args []string, stdout, stderr io.Writer) int {
	c := newCommand("pointsto", pointstoUsage, stdout, stderr)
	c.options.RegisterPointsTo(c.flags, "pointsto")
	scope := c.flags.String("scope", "", "comma-separated `packages` where the program starts (default: those of the files)")
	return c.run(args, func(operands []string) error {
		if len(operands) < 1 || len(operands) > 2 {
			return usageError{errors.New("want one or two positions, after any flags")}
		}
		queries := make([]*query, len(operands))
		for i, operand := range operands {
			var err error
			if queries[i], err = parseQuery(operand); err != nil {
				return err
			}
		}
		out, err := c.answer(queries, *scope)
		if err != nil {
			return err
		}
		if c.json {
			return c.printJSON(out)
		}
		out.print(c.stdout, c.stderr)
		return nil
	})
}

// loadAround loads the program that has the files of queries, and finds their expressions.
func (c *command) loadAround(queries []*query, scope string) (*lower.WholeProgram, pointsto.Roots, error) {
	var patterns []string
	tests := false
	for _, q := range queries {
		patterns = append(patterns, filepath.Dir(q.path))
		tests = tests || strings.HasSuffix(q.path, "_test.go")
	}
	if scope != "" {
		patterns = strings.Split(scope, ",")
	}
	pkgs, err := c.load(patterns, tests)
	if err != nil {
		return nil, pointsto.Roots{}, err
	}
	var queried []*packages.Package
	for _, q := range queries {
		if err := q.locate(pkgs); err != nil {
			return nil, pointsto.Roots{}, fmt.Errorf("%s: %w", q.text, err)
		}
		for _, m := range q.matches {
			queried = append(queried, m.pkg)
		}
	}
	prog, err := lower.Whole(slices.Concat(pkgs, queried), true)
	if err != nil {
		return nil, pointsto.Roots{}, err
	}
	return prog, callgraph.Roots(prog, entryPackages(pkgs)), nil
}

func (c *command) answer(queries []*query, scope string) (*answers, error) {
	prog, roots, err := c.loadAround(queries, scope)
	if err != nil {
		return nil, err
	}
	result := pointsto.Whole(prog.Program, roots, c.config())
	out := new(answers)
	var values [][]pointsto.Expr
	for _, q := range queries {
		exprs := q.values(prog, result)
		values = append(values, exprs)
		m := q.matches[0]
		d := describer{c, prog.Fset, m.pkg.Types, m.expr.Pos()}
		ans := answer{c.position(prog.Fset, m.expr.Pos()), m.text(), d.typeName(m.typ()), len(exprs) > 0, []site{}}
		for _, t := range result.PointsTo(exprs) {
			ans.PointsTo = append(ans.PointsTo, d.site(t))
		}
		slices.SortStableFunc(ans.PointsTo, func(x, y site) int {
			return cmp.Or(x.compare(y.position), cmp.Compare(x.Description, y.Description))
		})
		ans.PointsTo = slices.Compact(ans.PointsTo)
		out.Queries = append(out.Queries, ans)
	}
	if len(values) == 2 {
		out.MayAlias = new(result.Overlap(values[0], values[1]))
		out.Disjoint = new(result.Disjoint(values[0], values[1]))
	}
	return out, nil
}

// print writes the sites of a single query and nothing else to stdout, for editors to read.
func (a *answers) print(stdout, stderr io.Writer) {
	pair := len(a.Queries) == 2
	notes := stderr
	if pair {
		notes = stdout
	}
	for _, q := range a.Queries {
		switch {
		case !q.Reachable:
			fmt.Fprintf(notes, "%s is in code that the program never runs\n", q.Expr)
		case len(q.PointsTo) == 0:
			fmt.Fprintf(notes, "%s points to nothing\n", q.Expr)
		case pair:
			fmt.Fprintf(notes, "%s may point to:\n", q.Expr)
		}
		for _, s := range q.PointsTo {
			fmt.Fprintln(stdout, s.line())
		}
		if pair {
			fmt.Fprintln(stdout)
		}
	}
	if pair {
		alias, reach := "do not alias", "may overlap"
		if *a.MayAlias {
			alias = "may alias"
		}
		if *a.Disjoint {
			reach = "are disjoint"
		}
		fmt.Fprintf(stdout, "%s and %s %s\nthe structures that they reach %s\n", a.Queries[0].Expr, a.Queries[1].Expr, alias, reach)
	}
}
