package govet

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
)

// A listed is what go list says of a package.
type listed struct {
	ImportPath, Dir                              string
	GoFiles, CgoFiles, TestGoFiles, XTestGoFiles []string
	IgnoredGoFiles                               []string // excluded by build constraints
	Module                                       struct {
		Path, Dir string
		Main      bool
	}
}

func (run *Runner) list(t Target) ([]listed, error) {
	out, err := output(run.command(t, "list", "-e", "-find", "-json=ImportPath,Dir,GoFiles,CgoFiles,TestGoFiles,XTestGoFiles,IgnoredGoFiles,Module"))
	if err != nil {
		return nil, err
	}
	var packages []listed
	for dec := json.NewDecoder(bytes.NewReader(out)); dec.More(); {
		var p listed
		if err := dec.Decode(&p); err != nil {
			return nil, fmt.Errorf("reading the output of go list: %w", err)
		}
		packages = append(packages, p)
	}
	return packages, nil
}

// units returns the IDs under which go vet analyses the package: itself and its external tests.
func (p *listed) units() []string {
	var ids []string
	if len(p.GoFiles)+len(p.CgoFiles)+len(p.TestGoFiles) > 0 && p.ImportPath != "unsafe" {
		ids = append(ids, p.ImportPath)
	}
	if len(p.XTestGoFiles) > 0 {
		ids = append(ids, p.ImportPath+"_test")
	}
	return ids
}

// files returns the least number of files that a unit has when it is asked for. As a dependency it lacks its tests.
func (p *listed) files(id string) int {
	if id != p.ImportPath {
		return len(p.XTestGoFiles)
	}
	return len(p.GoFiles) + len(p.CgoFiles) + len(p.TestGoFiles)
}

// output runs a go command. Its message becomes the error.
func output(cmd *exec.Cmd) ([]byte, error) {
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && len(exit.Stderr) > 0 {
		err = errors.New(string(bytes.TrimSpace(exit.Stderr)))
	}
	return out, err
}
