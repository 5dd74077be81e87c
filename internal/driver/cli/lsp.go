package cli

import (
	"errors"
	"io"
	"os"

	"github.com/absvet/absvet/internal/driver/lsp"
	"github.com/absvet/absvet/internal/driver/report"
)

func runLSP(args []string, stdout, stderr io.Writer) error {
	s := newSession(stdout, stderr)
	var flags filterFlags
	flags.register(s.flags)
	s.flags.Bool("stdio", true, "") // some editors pass it
	operands, err := s.parse(args)
	if err != nil {
		return err
	}
	if len(operands) > 0 {
		return errors.New("usage: absvet lsp [flags]")
	}
	s.runner.Detail = true
	return lsp.Serve(os.Stdin, stdout, lsp.Config{Version: version(), Log: stderr, Analyse: func(file string) (*report.Report, error) {
		filter, err := s.newFilter(&flags) // anew, since a baseline or a branch may change while the editor is open
		if err != nil {
			return nil, err
		}
		r, err := s.analyseFile(file)
		if err != nil {
			return nil, err
		}
		return r, filter.apply(r)
	}})
}
