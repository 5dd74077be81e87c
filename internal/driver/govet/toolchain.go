package govet

import (
	"fmt"
	"go/version"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/driver/vettool"
)

var goLine = regexp.MustCompile(`(?m)^\s*go\s+(\d\S*)`)

// toolchain returns the release of the go command that serves t, such as go1.26, or "" if it is none.
// It refuses source and toolchains that are newer than this program.
func (t Target) toolchain() (string, error) {
	// The module comes first, or the go command would download a toolchain in vain.
	if dir, err := filepath.Abs(t.Dir); err == nil {
		mod, _ := os.ReadFile(filepath.Join(config.ModuleRoot(dir), "go.mod"))
		if m := goLine.FindSubmatch(mod); m != nil {
			if err := vettool.CheckToolchain("go" + string(m[1])); err != nil {
				return "", err
			}
		}
	}
	out, err := output(t.command("env", "GOVERSION"))
	if err != nil {
		return "", fmt.Errorf("cannot run the go command: %w", err)
	}
	inUse, _, _ := strings.Cut(strings.TrimSpace(string(out)), " ")
	return version.Lang(inUse), vettool.CheckToolchain(inUse)
}

// A Build is what selects the files of a package.
type Build struct {
	Platform string // "linux/amd64", or "linux/amd64/nocgo"
	Tags     []string
}

// Build returns the configuration that the flags and the environment give.
func (run *Runner) Build(t Target) (Build, error) {
	const format = `{{with context}}{{.GOOS}}/{{.GOARCH}}{{if not .CgoEnabled}}/nocgo{{end}} {{join .BuildTags " "}}{{end}}`
	t.Patterns = []string{"unsafe"}
	out, err := output(run.command(t, "list", "-f", format))
	if err != nil {
		return Build{}, err
	}
	platform, tags, _ := strings.Cut(string(out), " ")
	return Build{platform, strings.Fields(tags)}, nil
}
