package cli

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/driver/suite"
)

func runHelp(args []string, stdout, _ io.Writer) error {
	if len(args) > 1 {
		return errors.New("usage: absvet help [CHECK]")
	}
	if len(args) == 0 {
		return writeHelp(stdout)
	}
	var names []string
	for _, c := range suite.Catalogue() {
		if c.Name == args[0] {
			_, err := fmt.Fprintf(stdout, "%s %s\n\nTo silence one finding: //absvet:ignore %[1]s REASON\n", c.Name, c.Doc)
			return err
		}
		names = append(names, c.Name)
	}
	for _, c := range commands() {
		if c.name == args[0] {
			_, err := fmt.Fprintf(stdout, "absvet %s %s\n    %s\n", c.name, c.args, c.summary)
			return err
		}
	}
	return fmt.Errorf("there is no check %q; the checks are %s", args[0], strings.Join(names, ", "))
}

func writeHelp(w io.Writer) error {
	var b strings.Builder
	item := func(term, text string) {
		const indent, width = 26, 100
		line := fmt.Sprintf("  %-*s", indent-3, term)
		if len(line) >= indent {
			b.WriteString(line + "\n")
			line = strings.Repeat(" ", indent-1)
		}
		for word := range strings.FieldsSeq(text) {
			if len(line)+len(word) >= width {
				b.WriteString(line + "\n")
				line = strings.Repeat(" ", indent-1)
			}
			line += " " + word
		}
		b.WriteString(line + "\n")
	}
	flagItem := func(f *flag.Flag) {
		value, usage := flag.UnquoteUsage(f)
		item(strings.TrimSpace("-"+f.Name+" "+value), usage)
	}

	b.WriteString("absvet reports where Go code will panic, and proves the rest safe.\n\nUsage:\n")
	item("absvet [flags] [packages]", "check packages; exit 0 for no finding, 1 for findings, 2 for an error")
	for _, c := range commands() {
		item(strings.TrimSpace("absvet "+c.name+" "+c.args), c.summary)
	}
	item("go vet -vettool=PATH/absvet [flags] [packages]", "check packages under go vet")

	b.WriteString("\nChecks (-NAME runs only those named, -NAME=false all but those):\n")
	catalogue := suite.Catalogue()
	for _, c := range catalogue {
		summary := strings.TrimPrefix(c.Summary(), "reports ")
		if c.Optional {
			summary += " (only when named)"
		}
		item(c.Name, summary)
	}

	b.WriteString("\nFlags under every driver:\n")
	suite.New().Flags.VisitAll(func(f *flag.Flag) {
		if !slices.ContainsFunc(catalogue, func(c suite.Check) bool { return c.Name == f.Name }) {
			flagItem(f)
		}
	})

	b.WriteString("\nFlags of the absvet command, besides -C, -tags and the other flags of go build:\n")
	output := flag.NewFlagSet("", flag.ContinueOnError)
	new(outputFlags).register(output)
	output.VisitAll(flagItem)
	_, err := io.WriteString(w, b.String())
	return err
}

func runVersion(args []string, stdout, _ io.Writer) error {
	if len(args) > 0 {
		return errors.New("usage: absvet version")
	}
	_, err := fmt.Fprintf(stdout, "absvet %s, built with %s for %s/%s\n", version(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	return err
}

// version returns the version that the go command stamped on this binary.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
