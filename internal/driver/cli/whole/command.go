// Package whole has the commands that analyse a whole program:
// "absvet pointsto" and "absvet callgraph".
package whole

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"go/token"
	"io"
	"os"
	"path/filepath"

	"github.com/absvet/absvet/internal/abstract/pointsto"
	"github.com/absvet/absvet/internal/config"
)

// A command holds the flags and the output that both commands have.
type command struct {
	flags   *flag.FlagSet
	usage   string
	options config.Options
	json    bool
	tags    string

	stdout *bufio.Writer
	stderr io.Writer
	dir    string // file names are printed relative to it
}

func newCommand(name, usage string, stdout, stderr io.Writer) *command {
	c := &command{
		flags: flag.NewFlagSet("absvet "+name, flag.ContinueOnError), usage: usage,
		options: config.Default(), stdout: bufio.NewWriter(stdout), stderr: stderr,
	}
	c.dir, _ = os.Getwd() // without it, names are absolute
	c.flags.SetOutput(io.Discard)
	c.flags.BoolVar(&c.json, "json", false, "print JSON")
	c.flags.StringVar(&c.tags, "tags", "", "comma-separated build `tags`")
	return c
}

// A usageError says that the command line is wrong.
type usageError struct{ error }

// run parses args, calls body on the operands, and returns the exit code.
func (c *command) run(args []string, body func(operands []string) error) int {
	err := c.flags.Parse(args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprintf(c.stdout, "%s\nFlags:\n", c.usage)
		c.flags.SetOutput(c.stdout)
		c.flags.PrintDefaults()
		err = nil
	case err != nil:
		err = usageError{err}
	default:
		err = body(c.flags.Args())
	}
	if err = errors.Join(err, c.stdout.Flush()); err == nil {
		return 0
	}
	fmt.Fprintf(c.stderr, "%s: %v\n", c.flags.Name(), err)
	if errors.As(err, new(usageError)) {
		fmt.Fprintf(c.stderr, "Run '%s -h' for usage.\n", c.flags.Name())
	}
	return 2
}

func (c *command) config() pointsto.Config {
	return pointsto.Config{Algorithm: c.options.PointsTo, Fields: c.options.Fields}
}

func (c *command) printJSON(v any) error {
	enc := json.NewEncoder(c.stdout)
	enc.SetIndent("", "\t")
	enc.SetEscapeHTML(false)
	return enc.Encode(v)
}

// A position is a place in the source. The zero position prints as "-".
type position struct {
	File   string `json:"file,omitempty"`
	Line   int    `json:"line,omitempty"`
	Column int    `json:"column,omitempty"`
}

func (p position) String() string {
	return token.Position{Filename: p.File, Line: p.Line, Column: p.Column}.String()
}

func (p position) compare(q position) int {
	return cmp.Or(cmp.Compare(p.File, q.File), cmp.Compare(p.Line, q.Line), cmp.Compare(p.Column, q.Column))
}

func (c *command) position(fset *token.FileSet, pos token.Pos) position {
	p := fset.Position(pos)
	if rel, err := filepath.Rel(c.dir, p.Filename); err == nil && filepath.IsLocal(rel) {
		p.Filename = rel
	}
	return position{p.Filename, p.Line, p.Column}
}
